"""Differential grouping: which variables interact (DG2; Omidvar, Yang, Mei, Li and Yao 2017)."""

from collections.abc import Callable, Iterable
from typing import Any, SupportsInt

import numpy as np
from numpy.typing import ArrayLike

from gmpb_adapters.baselines.box import checked_box, checked_values
from gmpb_core.adapting.problem import WORST_LOSS
from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.basics.errors import BadTypeError, BadValueError

Groups = tuple[tuple[int, ...], ...]

TOLERANCE = 1e-12


def dg2(
    function: Callable[[Array], Any],
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    vectorized: bool = False,
    tolerance: float = TOLERANCE,
) -> Groups:
    """Split the variables into groups such that `function` is a sum of one term for each group.

    It takes at most n(n+1)/2 + 1 evaluations for n variables, and the function must not change meanwhile.

    Examples:
        >>> from gmpb_adapters import dg2
        >>> dg2(lambda x: x[0] * x[2] - x[1] ** 2, lower=[-1, -1, -1], upper=[1, 1, 1])
        ((0, 2), (1,))

    Args:
        function: gives the value of a point of shape (n,).
        lower, upper: the bounds of each variable.
        vectorized: call it with batches of shape (rows, n) instead, for a value of each row.
        tolerance: a difference below this share of the values' size is taken for rounding.

    Returns:
        The variables of each group, in ascending order. A separable variable is a group of one.
    """
    if not callable(function):
        raise BadTypeError(f"dg2 needs a function to call, such as landscape.evaluate, not {function!r}")
    if not 0 <= tolerance < 1:
        raise BadValueError(f"tolerance must be at least 0 and below 1, not {tolerance!r}")

    def evaluate(points: Array) -> Array:
        values = function(points) if vectorized else [function(point) for point in points]
        return checked_values(values, len(points))

    grouping = DifferentialGrouping(*checked_box(lower, upper), tolerance)
    singles = evaluate(grouping.single_moves())
    while not grouping.finished:
        grouping.judge(singles, evaluate(grouping.double_moves()))
    return grouping.groups()


class DifferentialGrouping:
    """DG2 one variable at a time, so that the work done survives a change of the function's values."""

    def __init__(self, lower: Array, upper: Array, tolerance: float = TOLERANCE) -> None:
        self._base, self._middle = lower, (lower + upper) / 2
        self._tolerance = tolerance
        self._labels = np.arange(len(lower))
        self._variable = -1
        self._advance()

    @property
    def finished(self) -> bool:
        """Whether every pair has been judged."""
        return self._variable == len(self._base)

    @property
    def progress(self) -> float:
        """The share of the pairs that have been judged."""
        return 1 - (1 - self._variable / len(self._base)) ** 2

    def single_moves(self) -> Array:
        """Return the base point, and its copies with one variable each moved to the middle of its range."""
        return np.vstack((self._base, self._moves(np.arange(len(self._base)))))

    def double_moves(self) -> Array:
        """Return the points in which the present variable is moved together with each possible partner."""
        points = self._moves(self._candidates)
        points[:, self._variable] = self._middle[self._variable]
        return points

    def judge(self, singles: Array, doubles: Array) -> None:
        """Join the present variable with those that alter its effect, and go on to the next."""
        i, others = self._variable, self._candidates
        base, moved = singles[0], singles[1:]
        interaction = np.abs((moved[i] - base) - (doubles - moved[others]))
        # Terms may cancel in a pair's own four values, which then understate the rounding error.
        size = np.maximum(np.abs(doubles), np.abs(singles[singles > -WORST_LOSS]).max(initial=0))
        # A pair cannot be judged where a user's loss is NaN, and is then taken to interact.
        in_doubt = np.minimum(doubles, moved[others]).clip(max=min(base, moved[i])) <= -WORST_LOSS
        self._join(others[in_doubt | (interaction > self._tolerance * size)])
        self._advance()

    def give_up(self) -> None:
        """Finish at once, by taking every pair not yet judged to interact."""
        while not self.finished:
            self._join(self._candidates)
            self._advance()

    def groups(self) -> Groups:
        """Return the connected components of the interactions found."""
        return labelled_groups(self._labels)

    def _advance(self) -> None:
        """Go to the next variable with a pair to judge. A pair inside one component has nothing to add."""
        self._variable += 1
        while not self.finished:
            later = np.arange(self._variable + 1, len(self._base))
            self._candidates: Indices = later[self._labels[later] != self._labels[self._variable]]
            if len(self._candidates):
                return
            self._variable += 1

    def _join(self, partners: Indices) -> None:
        self._labels[np.isin(self._labels, self._labels[partners])] = self._labels[self._variable]

    def _moves(self, variables: Indices) -> Array:
        return np.where(variables[:, None] == np.arange(len(self._base)), self._middle, self._base)


def as_groups(groups: Iterable[Iterable[SupportsInt]]) -> Groups:
    """Return a grouping in its one spelling, with everything in ascending order."""
    return tuple(sorted(tuple(sorted(map(int, group))) for group in groups))


def labelled_groups(labels: Indices) -> Groups:
    """Return the groups of variables that have the same label."""
    return as_groups(np.flatnonzero(labels == label) for label in np.unique(labels))


def checked_groups(groups: Iterable[Iterable[SupportsInt]], dimension: int) -> Groups:
    """Check the groups that a user gave, and return them in their one spelling."""
    spelled = as_groups(groups)
    if not all(spelled) or sorted(variable for group in spelled for variable in group) != [*range(dimension)]:
        raise BadValueError(f"groups must hold each of the variables 0 to {dimension - 1} exactly once")
    return spelled
