"""GMPB for SciPy's differential_evolution."""

import numpy as np
from scipy.optimize import Bounds, differential_evolution

from gmpb_adapters import Benchmark


class GMPBObjective:
    """The function that SciPy minimises."""

    def __init__(self, scenario, seed):
        self.benchmark = Benchmark(scenario, seed)
        self.bounds = Bounds(self.benchmark.lower, self.benchmark.upper)

    def __call__(self, x):
        # With vectorized=True, SciPy passes one column for each point.
        return -self.benchmark.evaluate_to_end(np.transpose(x))


def solve(objective, seed, size=30):
    """Use the whole budget. After each change, SciPy evaluates its last population again and goes on."""
    benchmark, rng = objective.benchmark, np.random.default_rng(seed)
    population = rng.uniform(benchmark.lower, benchmark.upper, (size, benchmark.dimension))

    def stop(intermediate_result):
        return benchmark.finished or benchmark.environment != environment

    settings = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 0, "callback": stop}
    while not benchmark.finished:
        environment = benchmark.environment
        found = differential_evolution(objective, objective.bounds, init=population, rng=rng, **settings)
        population = found.population
    return benchmark.result()
