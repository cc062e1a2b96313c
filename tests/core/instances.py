"""Walking through the environments of an instance."""

from dataclasses import replace

import numpy as np

from gmpb_adapters import Benchmark


def landscapes(scenario, seed=1):
    """Every environment's landscape, in order."""
    benchmark = Benchmark(replace(scenario, change_frequency=1), seed)
    while not benchmark.finished:
        yield benchmark.landscape
        benchmark.evaluate(np.zeros(benchmark.dimension))


def history(scenario, key, subfunction=0, seed=1):
    """One array of one sub-function, stacked over the environments."""
    return np.array([each.to_dict()["subfunctions"][subfunction][key] for each in landscapes(scenario, seed)])


def fingerprint(scenario, seed):
    """The optimum and the values at three fixed points, in the first and in the last environment."""
    d = scenario.dimension
    points = 45 * np.sin(np.outer([1, 2, 3], np.arange(1, d + 1)))
    values = [[each.optimum_value, *each.evaluate(points).tolist()] for each in landscapes(scenario, seed)]
    return [values[0], values[-1]]
