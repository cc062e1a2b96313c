"""All that a baseline sees of a benchmark: the box, values, and the signal of a change."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable

from gmpb_core.arrays import Array
from gmpb_core.blackbox import BlackBox
from gmpb_core.errors import BudgetExhaustedError


class ChangeNoticed(Exception):
    """The landscape has changed. The values of the batch under way are lost."""


class Objective:
    """A function to maximise that interrupts its caller at a change.

    Args:
        problem: gives the values.
        changed: says whether a change has been noticed since it was last asked.
        informed: whether the signal comes at once, so that the rest of a batch is not evaluated.

    Attributes:
        changes: how many have been noticed.
    """

    def __init__(self, problem: BlackBox, changed: Callable[[], bool], informed: bool) -> None:
        self.lower, self.upper, self.dimension = problem.lower, problem.upper, problem.dimension
        self.changes = 0
        self._problem = problem
        self._changed = changed
        self._informed = informed
        changed()  # Sentinels take their first values.

    def evaluate(self, points: Array) -> Array:
        """The values of an array of points, in its shape without the last axis.

        Raises:
            ChangeNoticed: in place of the values, if the landscape has changed.
            BudgetExhaustedError: if the run is over.
        """
        problem, rows = self._problem, points.reshape(-1, self.dimension)
        if self._informed:
            # A large batch then costs no more at a change than the same points one by one.
            rows = rows[: problem.change_frequency - problem.evaluations % problem.change_frequency]
        values: Array = problem.evaluate(rows)
        if problem.finished:
            raise BudgetExhaustedError("the run is over")
        if self._changed():
            self.changes += 1
            raise ChangeNoticed
        return values.reshape(points.shape[:-1])


class Tracker(ABC):
    """An optimizer that follows a changing optimum. A change may interrupt either step at any evaluation."""

    @abstractmethod
    def iterate(self) -> None:
        """Search on."""

    @abstractmethod
    def react(self) -> None:
        """Answer a change."""

    def run(self) -> None:
        """Use the rest of the budget."""
        step = self.iterate
        with contextlib.suppress(BudgetExhaustedError):
            while True:
                try:
                    step()
                    step = self.iterate
                except ChangeNoticed:
                    step = self.react
