"""The records of a run on a user's own problem, of which neither the optimum nor the schedule is known."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, eq=False)
class Stretch:
    """What was found between two noticed changes.

    Sentinels notice a change late, so the last evaluations of a stretch may have come after the change.

    Examples:
        >>> from gmpb_adapters import track
        >>> found = track("baseline:random", lambda x: x[0], [2], [3], budget=500, seed=1)
        >>> stretch = found.records[0]
        >>> stretch.index, stretch.start, stretch.end, round(stretch.best_loss, 1)
        (0, 0, 500, 2.0)

    Attributes:
        index: its place in the run, from 0.
        start: the count of evaluations when it began.
        end: the count of evaluations when it ended.
        best_loss: the lowest loss of a feasible point. It is infinite if no such point had a loss.
        best_position: the first point that had this loss, or None if there was none.
    """

    index: int
    start: int
    end: int
    best_loss: float
    best_position: Any


class Stretches:
    """Counts a run's evaluations, and keeps the best point since the last noticed change.

    Attributes:
        budget: the count at which the run is over. It is infinite while that is not known.
        evaluations: the count so far. Whoever evaluates keeps it up to date.
        records: the stretches that have ended.
        best_loss: the lowest loss in the present stretch.
    """

    def __init__(self, budget: float = math.inf) -> None:
        self.budget: Any = budget
        self.evaluations = 0
        self.records: list[Stretch] = []
        self.best_loss = math.inf
        self._best_position: Any = None

    @property
    def finished(self) -> bool:
        """Whether the budget is used."""
        return bool(self.evaluations >= self.budget)

    def offer(self, position: Any, loss: float) -> None:
        """Keep a feasible point if it is the best of the present stretch."""
        if loss < self.best_loss:
            self.best_loss, self._best_position = float(loss), copy.deepcopy(position)

    def end_stretch(self) -> None:
        """Record the present stretch, unless it has had no evaluation, and begin the next."""
        start = self.records[-1].end if self.records else 0
        if self.evaluations > start:
            stretch = Stretch(len(self.records), start, self.evaluations, self.best_loss, self._best_position)
            self.records.append(stretch)
            self.best_loss, self._best_position = math.inf, None

    def _call_hook(self, hook: Callable[[Stretch], object], record: Stretch) -> None:
        hook(record)
