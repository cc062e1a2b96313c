"""Cooperation of stock optimizers: one for each group, and turns allotted by size and by gain."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from gmpb_adapters.baselines.coevolution.context import Context, CooperativeOptimizer
from gmpb_core.adapting.reactions import NamedReaction, counters
from gmpb_core.basics.arrays import Array

SMOOTHING = 0.3
"""The weight of a group's last turn in the running mean of its gain."""


class Subproblem:
    """The problem of one group, as its optimizer sees it.

    Attributes:
        size: the number of variables in the group.
        evaluations: the number of candidates scored so far.
    """

    def __init__(self, context: Context, group: int) -> None:
        self._context = context
        self._group = group
        self._variables = context.variables[context.first_variable[group] : context.first_variable[group + 1]]
        self.size = len(self._variables)
        self.evaluations = 0

    @property
    def bounds(self) -> tuple[Array, Array]:
        """The lower and the upper bound of each variable."""
        objective = self._context.objective
        return objective.lower[self._variables], objective.upper[self._variables]

    @property
    def best(self) -> Array:
        """The group's part of the context vector."""
        return self._context.vector[self._variables]

    def pad(self, dimension: int) -> None:
        """Show further variables, which have no effect, to an optimizer that cannot work with fewer."""
        self._variables = np.resize(self._variables, max(dimension, self.size))

    def losses(self, points: Array) -> Array:
        """A value to minimise for each row."""
        self.evaluations += len(points)
        coordinates = np.array(points[:, : self.size], dtype=np.float64).ravel()
        return -self._context.score(np.full(len(points), self._group), coordinates)


class Member(ABC):
    """A stock optimizer at work on one `Subproblem`.

    Attributes:
        reaction_restarts: how often a reaction started it afresh.
        revivals: how often it had to be started again because it had stopped by itself.
        reproducible: whether a seed fixes its path.
    """

    reaction_restarts = 0
    revivals = 0
    reproducible = True

    @abstractmethod
    def take_turn(self) -> None:
        """Make a generation, or a few evaluations; at least one."""

    @abstractmethod
    def react(self) -> None:
        """Answer a change."""

    def close(self) -> None:  # noqa: B027
        """Release whatever would outlast the run."""


class Cooperation(CooperativeOptimizer):
    """Half of the evaluations go to all groups by their size, and half to the group that is gaining most."""

    def __init__(
        self, context: Context, new_member: Callable[[Subproblem], Member], reaction: str = "none"
    ) -> None:
        self._options = NamedReaction.parse(reaction).options
        self._context = context
        count = len(context.sizes)
        self._subproblems = [Subproblem(context, group) for group in range(count)]
        self._members = [new_member(subproblem) for subproblem in self._subproblems]
        self._answered = np.zeros(count, dtype=np.int64)
        self._gains = np.zeros(count)
        self._spent_by_size = np.zeros(count)
        self._spent_by_gain = 0

    @property
    def details(self) -> dict[str, Any]:
        reaction_restarts = sum(member.reaction_restarts for member in self._members)
        revivals = sum(member.revivals for member in self._members)
        details = counters(self._context.objective.changes, reaction_restarts, revivals) | self._options
        if not all(member.reproducible for member in self._members):
            details["reproducible"] = False
        return details

    def iterate(self) -> None:
        if self._spent_by_gain < self._spent_by_size.sum():
            if self._gains.any():
                self._spent_by_gain += self._give_turn(int(self._gains.argmax()))
                return
            self._spent_by_gain = int(self._spent_by_size.sum())  # What nobody earns is not saved up.
        group = int((self._spent_by_size / self._context.sizes).argmin())
        self._spent_by_size[group] += self._give_turn(group)

    def close(self) -> None:
        for member in self._members:
            member.close()

    def _give_turn(self, group: int) -> int:
        subproblem, member, changes = (
            self._subproblems[group],
            self._members[group],
            self._context.objective.changes,
        )
        evaluations, score = subproblem.evaluations, self._context.scores[group]
        # Each reacts at its own next turn, so that many reactions cannot use up a short environment.
        if evaluations and self._answered[group] < changes:
            member.react()
        self._answered[group] = changes
        member.take_turn()
        spent = subproblem.evaluations - evaluations
        gain = (self._context.scores[group] - score) / spent
        self._gains[group] += SMOOTHING * (gain - self._gains[group])
        return spent
