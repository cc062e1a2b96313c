"""Adapters with one fault each. test_suite.py runs pytest on this file, and expects each to be caught."""

import numpy as np

from gmpb_adapters import Benchmark
from gmpb_adapters.testing import AdapterContract, Driver


class Sound(Driver):
    sign = -1

    def __init__(self, scenario, seed):
        self.benchmark = Benchmark(scenario, seed)

    def call(self, points):
        return [-self.benchmark.evaluate_to_end(point) for point in np.asarray(points, dtype=float)]

    def box(self):
        return self.benchmark.lower, self.benchmark.upper


class FlipsTheSign(Sound):
    def call(self, points):
        return self.benchmark.evaluate(points)


class SkipsTheCount(Sound):
    def call(self, points):
        return -self.benchmark.landscape.evaluate(points)


class CountsRepeatsOnce(Sound):
    def call(self, points):
        known = vars(self).setdefault("known", {})
        for point in map(tuple, points):
            if point not in known:
                (known[point],) = super().call([point])
        return [known[tuple(point)] for point in points]


class ProbesAtTheStart(Sound):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed)
        self.call([self.benchmark.lower])


class NarrowsThePoints(Sound):
    def call(self, points):
        return super().call(np.float32(points))


class RoundsTheValues(Sound):
    def call(self, points):
        return np.round(super().call(points), 12)


class ShiftsTheSeed(Sound):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed + 1)


class TakesZeroForNoSeed(Sound):
    def __init__(self, scenario, seed):
        super().__init__(scenario, seed or 1)


class AssumesTheStandardBox(Sound):
    def box(self):
        return np.full(self.benchmark.dimension, -50), np.full(self.benchmark.dimension, 50)


class AssumesACube(Sound):
    def box(self):
        return self.benchmark.lower.min(), self.benchmark.upper.max()


class Clips(Sound):
    def call(self, points):
        return super().call(np.clip(points, *self.box()))


class RaisesAtTheEnd(Sound):
    def call(self, points):
        return [-self.benchmark.evaluate(point) for point in points]


class SharesItsClockWithCopies(Sound):
    def __init__(self, scenario, seed):
        self.benchmark = benchmark = Benchmark(scenario, seed)
        self.call = lambda points: -benchmark.evaluate(points)


for each in (Sound, *Sound.__subclasses__()):
    globals()[f"Test{each.__name__}"] = type(f"Test{each.__name__}", (AdapterContract,), {"driver": each})
