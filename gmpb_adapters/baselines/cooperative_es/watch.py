"""Noticing a change before a late signal does, such as that of sentinels."""

import numpy as np

from gmpb_adapters.baselines.objective import ChangeNoticed, Objective, Problem
from gmpb_core.basics.arrays import Array

INTERVAL = 16
"""The best point is evaluated again after this many other points."""
TRIALS = 2
"""These checks are tried in this many environments. They go on for good once one comes before the signal."""


class WatchedObjective(Objective):
    """Raises an alarm when the best point changes its value.

    After an alarm it waits for the signal, so even noisy values cause only one reaction for each signal.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._best, self._value = self.lower[None], -np.inf
        self._late = self._waiting = False

    def evaluate(self, points: Array) -> Array:
        rows = points.reshape(-1, self.dimension)
        values = self._first_values(rows)
        while len(values) < len(rows):
            values = np.concatenate((values, self._first_values(rows[len(values) :])))
        return values.reshape(points.shape[:-1])

    def _is_checking(self) -> bool:
        return (self._late or 0 < self.changes <= TRIALS) and not self._waiting and self._value > -np.inf

    def _first_values(self, rows: Array) -> Array:
        """Evaluate the rows up to the next check of the best point, and return their values."""
        check = self._is_checking()
        try:
            values = super().evaluate(np.concatenate((rows[:INTERVAL], self._best)) if check else rows)
        except ChangeNoticed:
            if not self._waiting:
                self._value = -np.inf
                raise
            self.changes, self._waiting = self.changes - 1, False  # It has been counted already.
            return np.empty(0)
        if check and values[-1] != self._value:
            self.changes, self._value, self._late, self._waiting = self.changes + 1, -np.inf, True, True
            raise ChangeNoticed
        if values[top := values.argmax()] > self._value:
            self._best, self._value = rows[top, None].copy(), values[top]
        return values[:-1] if check else values
