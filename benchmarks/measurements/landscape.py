"""Counted evaluation against plain NumPy and against PyPI's `gmpb`."""

import importlib.util
from collections.abc import Callable, Iterator
from functools import partial
from statistics import geometric_mean

import numpy as np

from gmpb_adapters import Benchmark, Landscape, get_scenario
from gmpb_core.arrays import Array
from gmpb_core.catalog import LARGE_SCALE
from measurements.plain import PlainEvaluator
from measurements.timing import Row, side_by_side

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
    "batches of 100 uniform points": (uniform, "10, none under 4; aim 20"),
    "batches of 100 near the optimum": (near, "30; aim 100"),
    "one point per call, near the optimum": (single, "60; aim 200"),
    "batches of 100 that differ in one group": (one_group, "100; aim 300"),
}


def evaluate_all(evaluate: Callable[[Array], Array], calls: list[Array]) -> list[Array]:
    return [evaluate(points) for points in calls]


def against_plain_numpy() -> Iterator[Row]:
    for work, (draw, target) in WORKLOADS.items():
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
        measured = (
            f"{geometric_mean(ratios.values()):.0f} times plain NumPy, least {ratios[slowest]:.0f} "
            f"on {slowest} ({geometric_mean(microseconds):.2g} µs a point)"
        )
        yield Row(work, measured, target)


def against_pypi_gmpb() -> Iterator[Row]:
    from gmpb import GMPB, GMPBConfig

    def pair(name: str, change_frequency: int) -> tuple[GMPB, Benchmark]:
        scenario = get_scenario(name, peaks=10, change_frequency=change_frequency, environments=1000)
        config = GMPBConfig(d=scenario.dimension, m=10, change_frequency=NEVER)
        return GMPB(config, seed=1), Benchmark(scenario, seed=1)

    for name in ("f5", "f10", "f15"):
        peer, benchmark = pair(name, NEVER)
        points = uniform(benchmark.landscape, np.random.default_rng(0))[0]
        batch = side_by_side(partial(peer.evaluate_batch, points), partial(benchmark.evaluate, points))
        alone = side_by_side(partial(peer.evaluate, points[0]), partial(benchmark.evaluate, points[0]))
        ratios = f"{batch[0] / batch[1]:.0f} and {alone[0] / alone[1]:.0f} times PyPI `gmpb`"
        yield Row(f"{name} with 10 peaks, uniform points in batches and alone", ratios)

    peer, benchmark = pair("f15", 1)
    theirs, ours = side_by_side(peer.step_environment, partial(benchmark.evaluate, benchmark.lower), turns=3)
    measured = f"{theirs / ours:.0f} times PyPI `gmpb` ({1e3 * ours:.0f} ms)"
    yield Row("one change on f15 with 10 peaks", measured, "30; aim 100")


def measure() -> Iterator[Row]:
    yield from against_plain_numpy()
    if importlib.util.find_spec("gmpb"):
        yield from against_pypi_gmpb()
    else:
        yield Row("against PyPI `gmpb`", "not measured: that package is not installed")
