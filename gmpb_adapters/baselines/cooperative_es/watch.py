"""Noticing a change before a late signal does, such as that of sentinels."""

import numpy as np

from gmpb_adapters.baselines.objective import ChangeNoticed, Objective, Problem
from gmpb_core.basics.arrays import Array

INTERVAL, TRIALS = 16, 2
"""The best point is checked after so many others: in TRIALS environments, and for good if that ever paid."""


class WatchedObjective(Objective):
    """After an alarm it waits for the signal, so noisy values cause one reaction for each signal too."""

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

    def _first_values(self, rows: Array) -> Array:
        check = (self._late or 0 < self.changes <= TRIALS) and not self._waiting and self._value > -np.inf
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
