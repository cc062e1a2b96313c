"""A driver for each way of reaching a benchmark that the package ships."""

from gmpb_adapters import Benchmark
from gmpb_adapters.nevergrad import GMPBFunction
from gmpb_adapters.pymoo import GMPBProblem
from gmpb_adapters.testing import Driver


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
        self.benchmark = self.problem.benchmark

    def call(self, points):
        return self.problem.evaluate(points)

    def box(self):
        return self.problem.bounds()


class NevergradDriver(Driver):
    sign = -1

    def __init__(self, scenario, seed):
        self.function = GMPBFunction(scenario, seed)
        self.benchmark = self.function.benchmark

    def call(self, points):
        return [self.function(point) for point in points]

    def box(self):
        return self.function.parametrization.bounds
