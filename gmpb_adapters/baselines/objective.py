"""All that a baseline sees of a benchmark: the box, values, and the signal of a change."""

import contextlib
from abc import ABC, abstractmethod
from typing import Any, Protocol

import numpy as np

from gmpb_adapters.baselines.box import checked_box, checked_values
from gmpb_core.adapting.blackbox import BlackBox
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadTypeError, BudgetExhaustedError

MEMBERS = ("lower", "upper", "evaluate", "environment", "finished")


class Problem(Protocol):
    """What a baseline needs of a problem. A `BlackBox` has all of it."""

    @property
    def lower(self) -> Any:
        """The lower bound of each variable."""

    @property
    def upper(self) -> Any:
        """The upper bound of each variable."""

    @property
    def environment(self) -> Any:
        """It takes another value at each change."""

    @property
    def finished(self) -> bool:
        """Whether to stop. It is read after each batch."""

    def evaluate(self, x: Any, /) -> Any:
        """A value for each row of an array. Higher is better."""


class ChangeNoticed(Exception):
    """The landscape has changed. The values of the batch under way are lost."""


class Objective:
    """A problem as a function that interrupts its caller at a change.

    Attributes:
        changes: how many have been noticed.
    """

    def __init__(self, problem: Problem) -> None:
        if missing := [name for name in MEMBERS if not hasattr(problem, name)]:
            raise BadTypeError(
                f"a problem needs {', '.join(MEMBERS)}, but this one lacks {', '.join(missing)}"
            )
        for name in ("environment", "finished"):
            if callable(getattr(problem, name)):
                raise BadTypeError(f"a problem's {name} must be an attribute or a property, not a method")
        self.lower, self.upper = checked_box(problem.lower, problem.upper)
        self.dimension = len(self.lower)
        self.changes = 0
        self._problem, self._environment = problem, problem.environment

    def evaluate(self, points: Array) -> Array:
        """The values of an array of points, in its shape without the last axis.

        Raises:
            ChangeNoticed: in place of the values, if the landscape has changed.
            BudgetExhaustedError: if the run is over.
        """
        problem, rows = self._problem, points.reshape(-1, self.dimension)
        if isinstance(problem, BlackBox):
            # A large batch then costs no more at a change than the same points one by one.
            values = problem.evaluate_until_change(rows)
        elif not problem.finished:
            values = problem.evaluate(np.array(rows))  # A copy, which the problem may keep or change.
        if problem.finished:
            raise BudgetExhaustedError("the run is over")
        if (environment := problem.environment) != self._environment:
            self.changes, self._environment = self.changes + 1, environment
            raise ChangeNoticed
        if not isinstance(problem, BlackBox):
            values = checked_values(values, len(rows))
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
