"""How far peaks move at a change."""

import statistics
from collections import deque

FIRST_GUESS = 0.02
MEMORY = 15
SHORTEST = 1e-4
"""Peaks that stand still would otherwise leave no step to search with."""


class Shift:
    """How far one group's summits move: the median of the latest distances, or at first a guess."""

    def __init__(self) -> None:
        self.length = FIRST_GUESS
        self._distances: deque[float] = deque(maxlen=MEMORY)

    def record(self, distance: float) -> None:
        self._distances.append(distance)
        self.length = max(statistics.median(self._distances), SHORTEST)
