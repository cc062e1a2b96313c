"""A run on a user's own function, which counts nothing and keeps no records by itself."""

import contextlib
import math
from collections.abc import Callable
from typing import Any, Self

import numpy as np

from gmpb_core.adapting.stretches import Stretches
from gmpb_core.basics.arrays import Array
from gmpb_nevergrad.wrapper import checked_loss


class OwnRun(Stretches):
    """Counts each ask as an evaluation. It has the members through which a `CountedFunction` keeps count.

    Attributes:
        overhead: the evaluations that sentinels and reactions have made.
        extends_budget: whether those come on top of the budget, because the optimizer does not count them.
    """

    def __init__(self) -> None:
        super().__init__()
        self.overhead = 0
        self.extends_budget = False

    @property
    def benchmark(self) -> Self:
        """What has the count and the records."""
        return self

    def adopt(self) -> None:
        """Do nothing, because a user's function may run in any process."""

    def count_ask(self) -> None:
        """Count the candidate that is being handed out."""
        if self.finished and self.extends_budget:  # The user's loop has gone past the optimizer's budget.
            self.budget = math.inf
        self.evaluations += not self.finished

    def paid_losses(self, candidates: list[Any], objective: Callable[..., Any]) -> Array:
        """Evaluate candidates during an ask. Those that would leave it no evaluation get NaN."""
        losses = np.full(len(candidates), np.nan)
        for row, candidate in enumerate(candidates):
            if self.extends_budget:
                self.budget += 1
            elif self.evaluations + 1 >= self.budget:
                break
            self.evaluations, self.overhead = self.evaluations + 1, self.overhead + 1
            losses[row] = checked_loss(objective(*candidate.args, **candidate.kwargs))
        return losses

    def _paying_overhead(self) -> contextlib.AbstractContextManager[None]:
        return contextlib.nullcontext()

    def _require_unused(self, known: int = 0) -> None:
        """Refuse nothing, because a user's function has no score that an earlier run could spoil."""
