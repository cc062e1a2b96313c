"""A module that holds a benchmark, which every worker that imports it makes again."""

from gmpb_adapters import Benchmark
from tests.core.benchmark.pool_work import SCENARIO

benchmark = Benchmark(SCENARIO, 5)


def evaluate(point):
    return benchmark.evaluate(point)
