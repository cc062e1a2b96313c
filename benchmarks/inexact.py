"""Problems with noisy or rounded values."""

import numpy as np


class Inexact:
    """A problem whose values pass through `distortion`. The score still comes from the exact ones."""

    def __init__(self, problem, distortion):
        self._problem, self._distortion, self._rng = problem, distortion, np.random.default_rng(0)
        self.lower, self.upper = problem.lower, problem.upper

    environment = property(lambda self: self._problem.environment)
    finished = property(lambda self: self._problem.finished)

    def evaluate(self, points):
        return self._distortion(self._problem.evaluate_until_change(points), self._rng)


def in_single_precision(values, rng):
    return values.astype(np.float32)


def with_noise(deviation):
    return lambda values, rng: values + rng.normal(0, deviation, len(values))
