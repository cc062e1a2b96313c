"""One face for each way of reaching a benchmark, so that one suite can test them all.

To test another adapter, write a `Driver` for it and add it to `DRIVERS`.
"""

import numpy as np

from gmpb_adapters import Benchmark
from gmpb_adapters.nevergrad import GMPBFunction
from gmpb_adapters.pymoo import GMPBProblem


class Driver:
    """Made from a scenario and a seed. It has a `benchmark`, and the `sign` that its framework gives F."""

    def call(self, points):
        """What the framework gets for these rows, as a flat array."""
        raise NotImplementedError

    def box(self):
        """The lower and upper bounds, as the framework sees them."""
        raise NotImplementedError

    def evaluate(self, points):
        """F at these rows."""
        return self.sign * self.call(points)


class CoreDriver(Driver):
    sign = 1

    def __init__(self, scenario, seed):
        self.benchmark = Benchmark(scenario, seed)

    def call(self, points):
        return self.benchmark.evaluate(points)

    def box(self):
        return self.benchmark.lower, self.benchmark.upper


class PymooDriver(Driver):
    sign = -1

    def __init__(self, scenario, seed):
        self.problem = GMPBProblem(scenario, seed)

    @property
    def benchmark(self):
        return self.problem.benchmark

    def call(self, points):
        return self.problem.evaluate(points).ravel()

    def box(self):
        return self.problem.bounds()


class NevergradDriver(Driver):
    sign = -1

    def __init__(self, scenario, seed):
        self.function = GMPBFunction(scenario, seed)

    @property
    def benchmark(self):
        return self.function.benchmark

    def call(self, points):
        return np.array([self.function(point) for point in points])

    def box(self):
        return self.function.parametrization.bounds


DRIVERS = {"core": CoreDriver, "pymoo": PymooDriver, "nevergrad": NevergradDriver}
