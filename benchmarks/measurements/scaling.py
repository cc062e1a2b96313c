"""Growth with size, and the distance to the machine's limits."""

import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.measurements.timing import side_by_side
from benchmarks.reference.markdown import Table
from gmpb_adapters import Benchmark, Scenario, get_scenario


def uniform(rows: int, dimension: int) -> np.ndarray:
    return np.random.default_rng(0).uniform(-50, 50, (rows, dimension))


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


def growth() -> Table:
    base = get_scenario("f11", peaks=10, change_frequency=2000, environments=3)
    larger = {
        "variables": replace(base, groups=base.groups * 10, separable=base.separable * 10),
        "peaks": replace(base, peaks=100),
        "environments": replace(base, environments=30),
    }
    yield "ten times the", "time", "memory"
    for what, scenario in larger.items():
        small, large = side_by_side(partial(whole_run, base), partial(whole_run, scenario), turns=3)
        memory = peak_bytes(scenario) / peak_bytes(base)
        yield what, f"{large / small:.1f}", f"{memory:.1f}"


def limits() -> Table:
    """With one peak nothing is skipped, so the work is known. Our times are those of whole evaluations."""

    def one_peak(points: np.ndarray, **fields: object) -> partial:
        return partial(Benchmark(Scenario(peaks=1, **fields), seed=1).landscape.evaluate, points)

    yield "work", "the kernel", "BLAS or NumPy"
    points, matrix = uniform(1024, 200), uniform(200, 200)
    ours, blas = side_by_side(one_peak(points, groups=(200,)), partial(np.matmul, points, matrix))
    work = 2 * 1024 * 200**2 / 1e9
    yield "matrix product, 200 variables", *(f"{work / time:.0f} GFLOP/s" for time in (ours, blas))

    point, matrix = uniform(1, 1000)[0], uniform(1000, 1000)
    ours, blas = side_by_side(one_peak(point, groups=(1000,)), partial(np.matmul, matrix, point))
    work = matrix.nbytes / 1e9
    yield "matrix-vector product, 1,000 variables", *(f"{work / time:.0f} GB/s" for time in (ours, blas))

    def four_functions() -> None:
        logarithm = np.log(np.abs(points))
        np.exp(np.sin(7 * logarithm) + np.sin(11 * logarithm))

    times = side_by_side(one_peak(points, separable=200), four_functions)
    yield "ln, two sines and exp", *(f"{1e9 * time / points.size:.1f} ns" for time in times)
