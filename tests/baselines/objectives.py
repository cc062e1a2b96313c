"""Plain functions as objectives, so that a test knows the right answer without the benchmark."""

import numpy as np

from gmpb_adapters import BlackBox
from gmpb_adapters.baselines.objective import ChangeNoticed, Objective


def new_objective(benchmark, detection):
    return Objective(BlackBox(benchmark, detection))


class Plain:
    """`function` takes a batch. The call after `change()` is interrupted, and `batches` keeps them all."""

    def __init__(self, function, dimension):
        self.function, self.dimension = function, dimension
        self.lower, self.upper = np.full(dimension, -50.0), np.full(dimension, 50.0)
        self.changes, self.batches, self._pending = 0, [], False

    def change(self, function):
        self.function, self._pending = function, True

    def evaluate(self, points):
        rows = points.reshape(-1, self.dimension)
        self.batches.append(rows.copy())
        if self._pending:
            self.changes, self._pending = self.changes + 1, False
            raise ChangeNoticed
        return self.function(rows).reshape(points.shape[:-1])

    @property
    def evaluations(self):
        return sum(map(len, self.batches))


def cones(centers, heights):
    """The highest of some cones of slope 1."""
    centers = np.array(centers, dtype=float)
    return lambda rows: (heights - np.linalg.norm(rows[:, None] - centers, axis=2)).max(axis=1)


def repeat(step, times):
    for _ in range(times):
        step()
