"""Counted evaluation against plain NumPy and against PyPI's `gmpb`, and the cost of a call."""

import importlib.util
import multiprocessing
import pickle
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean

import numpy as np

from benchmarks.measurements.plain import PlainEvaluator
from benchmarks.measurements.timing import side_by_side
from benchmarks.reference.markdown import Table
from gmpb_adapters import Benchmark, Landscape, Scenario, get_scenario
from gmpb_core.basics.arrays import Array
from gmpb_core.scenario.catalog import LARGE_SCALE

NEVER = 10**12  # a change frequency that no measurement reaches


def uniform(landscape: Landscape, rng: np.random.Generator) -> list[Array]:
    return [rng.uniform(-50, 50, (100, landscape.dimension)) for _ in range(4)]


def near(landscape: Landscape, rng: np.random.Generator) -> list[Array]:
    return [rng.normal(landscape.optimum_position, 2, (100, landscape.dimension)) for _ in range(4)]


def single(landscape: Landscape, rng: np.random.Generator) -> list[Array]:
    return list(near(landscape, rng)[0][:20])


def one_group(landscape: Landscape, rng: np.random.Generator) -> list[Array]:
    """Batches near the optimum whose rows differ in one group, which is that of a random variable."""
    batches = near(landscape, rng)
    for batch in batches:
        variable = rng.integers(landscape.dimension)
        fixed = [j for group in landscape.groups if variable not in group for j in group]
        batch[:, fixed] = batch[0, fixed]
    return batches


WORKLOADS = {
    "uniform batches": uniform,
    "batches near the optimum": near,
    "single points near the optimum": single,
    "batches that vary one group": one_group,
}


def evaluate_all(evaluate: Callable[[Array], Array], calls: list[Array]) -> list[Array]:
    return [evaluate(points) for points in calls]


def against_plain_numpy() -> Table:
    yield "points", "µs for each", "speed-up over NumPy", "smallest speed-up"
    for work, draw in WORKLOADS.items():
        ratios, microseconds = {}, []
        for name in LARGE_SCALE:
            benchmark = Benchmark(get_scenario(name, change_frequency=NEVER), seed=1)
            if draw is one_group and len(benchmark.landscape.groups) == 1:
                continue
            calls = draw(benchmark.landscape, np.random.default_rng(0))
            evaluators = (PlainEvaluator(benchmark.landscape), benchmark)
            sides = [partial(evaluate_all, evaluator.evaluate, calls) for evaluator in evaluators]
            np.testing.assert_allclose(*(np.ravel(side()) for side in sides), rtol=1e-9, atol=1e-9)
            plain, ours = side_by_side(*sides, turns=5)
            ratios[name] = plain / ours
            microseconds.append(1e6 * ours * benchmark.dimension / np.size(calls))
        slowest = min(ratios, key=ratios.get)
        time, ratio = geometric_mean(microseconds), geometric_mean(ratios.values())
        yield work, f"{time:.2g}", f"{ratio:.0f}", f"{ratios[slowest]:.0f} ({slowest})"


def against_pypi_gmpb() -> Table:
    if not importlib.util.find_spec("gmpb"):
        yield ("not measured, because `gmpb` was not installed",)
        return
    from gmpb import GMPB, GMPBConfig

    def pair(name: str, change_frequency: int) -> tuple[GMPB, Benchmark]:
        scenario = get_scenario(name, peaks=10, change_frequency=change_frequency, environments=1000)
        config = GMPBConfig(d=scenario.dimension, m=10, change_frequency=NEVER)
        return GMPB(config, seed=1), Benchmark(scenario, seed=1)

    def speed_ups(name: str) -> list[str]:
        peer, benchmark = pair(name, NEVER)
        points = uniform(benchmark.landscape, np.random.default_rng(0))[0]
        batch = side_by_side(partial(peer.evaluate_batch, points), partial(benchmark.evaluate, points))
        alone = side_by_side(partial(peer.evaluate, points[0]), partial(benchmark.evaluate, points[0]))
        peer, benchmark = pair(name, 1)
        change = side_by_side(peer.step_environment, partial(benchmark.evaluate, benchmark.lower), turns=3)
        return [f"{theirs / ours:.0f}" for theirs, ours in (batch, alone, change)]

    yield "speed-up over `gmpb`", "batches", "single points", "a change"
    for name in ("f5", "f10", "f15"):
        yield name, *speed_ups(name)


def one_round(benchmark: Benchmark) -> None:
    """Go round an optimizer's loop once. After a copy, a loop that never evaluates is ended as stuck."""
    if not benchmark.finished:
        benchmark.evaluate(benchmark.lower)


def call_costs() -> Table:
    """What a call costs when there is next to nothing to compute."""
    tiny = partial(Benchmark, Scenario(separable=1, peaks=1, change_frequency=NEVER), seed=1)
    forked = tiny()
    child = multiprocessing.get_context("fork").Process()
    child.start()
    child.join()
    plain, pickled = tiny(), tiny()
    pickle.dumps(pickled)
    sides = {
        "`evaluate`, with one variable and one peak": partial(plain.evaluate, plain.lower),
        "`finished`": lambda: plain.finished,
        "both in a loop": partial(one_round, plain),
        "both after a pickle": partial(one_round, pickled),
        "both after a fork": partial(one_round, forked),
    }
    yield "call", "µs"
    for call, time in zip(sides, side_by_side(*sides.values()), strict=True):
        yield call, f"{1e6 * time:.2f}"
