"""Uniform random search: the score that any optimizer should beat."""

import numpy as np

from gmpb_adapters.baselines.objective import Objective, Tracker

BATCH = 100


class RandomSearch(Tracker):
    """Evaluates points drawn uniformly from the box."""

    def __init__(self, objective: Objective, rng: np.random.Generator) -> None:
        self._objective = objective
        self._rng = rng

    def iterate(self) -> None:
        objective = self._objective
        shares = self._rng.random((BATCH, objective.dimension))
        objective.evaluate(objective.lower + (objective.upper - objective.lower) * shares)

    def react(self) -> None:
        """It remembers nothing, so nothing has gone stale."""
