"""Timing on a noisy machine: the sides of a comparison take turns, and the median counts."""

import statistics
import time
from collections.abc import Callable

Work = Callable[[], object]

TURNS = 9
SECONDS_PER_TURN = 0.01


def seconds(work: Work, calls: int = 1) -> float:
    """The time of one call."""
    start = time.perf_counter()
    for _ in range(calls):
        work()
    return (time.perf_counter() - start) / calls


def side_by_side(*sides: Work, turns: int = TURNS) -> list[float]:
    """The median time of one call of each side."""
    for side in sides:
        side()  # Compile, and fill the caches.
    calls = [max(1, int(SECONDS_PER_TURN / seconds(side))) for side in sides]
    times = [[seconds(side, count) for side, count in zip(sides, calls, strict=True)] for _ in range(turns)]
    return [statistics.median(column) for column in zip(*times, strict=True)]
