"""Threads, growth with size, and the distance to the machine's limits."""

import tracemalloc
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from gmpb_adapters import Benchmark, Scenario, get_scenario
from measurements.timing import Row, side_by_side


def uniform(rows: int, dimension: int) -> np.ndarray:
    return np.random.default_rng(0).uniform(-50, 50, (rows, dimension))


def threads() -> Row:
    evaluate, halves = Benchmark("f13", seed=1).landscape.evaluate, np.split(uniform(20_000, 200), 2)
    with ThreadPoolExecutor(2) as pool:
        one, two = side_by_side(lambda: list(map(evaluate, halves)), lambda: list(pool.map(evaluate, halves)))
    return Row("two threads on 20,000 uncounted points of f13", f"{one / two:.2f} times as fast as one")


def whole_run(scenario: Scenario) -> None:
    benchmark, points = Benchmark(scenario, seed=1), uniform(100, scenario.dimension)
    while not benchmark.finished:
        benchmark.evaluate(points)


def peak_bytes(scenario: Scenario) -> int:
    tracemalloc.start()
    whole_run(scenario)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth() -> Iterator[Row]:
    base = get_scenario("f11", peaks=10, change_frequency=2000, environments=3)
    larger = {
        "variables (2,000)": replace(base, groups=base.groups * 10, separable=base.separable * 10),
        "peaks (100)": replace(base, peaks=100),
        "environments (30)": replace(base, environments=30),
    }
    for what, scenario in larger.items():
        small, large = side_by_side(partial(whole_run, base), partial(whole_run, scenario), turns=3)
        memory = peak_bytes(scenario) / peak_bytes(base)
        yield Row(
            f"f11 with ten times the {what}", f"{large / small:.1f} times the time, {memory:.1f} the memory"
        )


def limits() -> Iterator[Row]:
    """With one peak nothing is skipped, so the work is known. Our times are those of whole evaluations."""

    def one_peak(points: np.ndarray, **fields: object) -> partial:
        return partial(Benchmark(Scenario(peaks=1, **fields), seed=1).landscape.evaluate, points)

    points, matrix = uniform(1024, 200), uniform(200, 200)
    ours, blas = side_by_side(one_peak(points, groups=(200,)), partial(np.matmul, points, matrix))
    work = 2 * 1024 * 200**2 / 1e9
    yield Row(
        "arithmetic, one peak of 200 variables", f"{work / ours:.0f} GFLOP/s; BLAS alone {work / blas:.0f}"
    )

    point, matrix = uniform(1, 1000)[0], uniform(1000, 1000)
    ours, blas = side_by_side(one_peak(point, groups=(1000,)), partial(np.matmul, matrix, point))
    work = matrix.nbytes / 1e9
    yield Row(
        "memory traffic, one point, 1,000 variables", f"{work / ours:.0f} GB/s; BLAS alone {work / blas:.0f}"
    )

    def four_functions() -> None:
        logarithm = np.log(np.abs(points))
        np.exp(np.sin(7 * logarithm) + np.sin(11 * logarithm))

    times = side_by_side(one_peak(points, separable=200), four_functions)
    ours, plain = (1e9 * time / points.size for time in times)
    yield Row(
        "a transformed element, separable", f"{ours:.1f} ns; NumPy's ln, two sines and exp alone {plain:.0f}"
    )


def measure() -> Iterator[Row]:
    yield threads()
    yield from growth()
    yield from limits()
