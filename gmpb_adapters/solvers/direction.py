"""Noticing an optimizer that minimises, which is the commonest mistake in wrapping a library."""

from typing import Any

import numpy as np

from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.scenario.scenario import Scenario

EARLY, LATE, RANDOM = 8, 16, 64
"""How many values are compared: from the run's start, from late in its first environment, and at random."""
SHORTEST = 50
"""In an environment of fewer evaluations, nothing can be told."""


class Direction:
    """Samples the values of the first environment.

    Attributes:
        watching: whether it still wants values.
    """

    def __init__(self, change_frequency: int) -> None:
        late = np.linspace(0.6 * change_frequency, 0.9 * change_frequency, LATE).astype(int).tolist()
        self._due = [*range(EARLY), *late] if change_frequency >= SHORTEST else []
        self._seen = 0
        self._values: dict[int, float] = {}
        self._next = 0
        self.watching = bool(self._due)

    def note(self, values: Any) -> None:
        """Take the values of one call. Threads may lose a sample here, which does no harm."""
        first = self._seen
        self._seen = last = first + (1 if isinstance(values, float) else len(values))
        if last > self._next:
            self._values |= {k: float(np.ravel(values)[k - first]) for k in self._due if first <= k < last}
            self._next = next((k for k in self._due if k >= last), 0)
            self.watching = self._next > 0

    def is_downhill(self, scenario: Scenario, seed: int) -> bool:
        """Return whether the values fell steadily, to below those of most random points."""
        early = [value for k, value in self._values.items() if k < EARLY]
        late = [value for k, value in self._values.items() if k >= EARLY]
        if not (early and late) or np.median(late) >= min(early):
            return False
        start = Benchmark(scenario, seed)
        points = np.random.default_rng(0).uniform(start.lower, start.upper, (RANDOM, start.dimension))
        return bool(np.quantile(late, 0.75) < np.quantile(start.landscape.evaluate(points), 0.25))
