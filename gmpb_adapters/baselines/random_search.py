"""Uniform random search: the score that any optimizer should beat."""

import numpy as np

from gmpb_adapters.baselines.declaration import Details, baseline
from gmpb_adapters.baselines.objective import Objective, Problem, Tracker

BATCH = 100


@baseline("random")
def random_search(problem: Problem, seed: int) -> Details:
    """Evaluate uniform points until the problem is finished, and return the number of changes noticed.

    Examples:
        >>> from gmpb_adapters import Benchmark, BlackBox, get_scenario
        >>> from gmpb_adapters.baselines import random_search
        >>> benchmark = Benchmark(get_scenario("f1", environments=3, change_frequency=2000), seed=1)
        >>> random_search(BlackBox(benchmark), seed=1)["detections"]
        2

    Args:
        problem: any object with `lower`, `upper`, `evaluate`, `environment` and `finished`.
        seed: for its own random numbers.
    """
    objective = Objective(problem)
    RandomSearch(objective, np.random.default_rng(seed)).run()
    return {"detections": objective.changes}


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
        """Do nothing, because random search remembers no value."""
