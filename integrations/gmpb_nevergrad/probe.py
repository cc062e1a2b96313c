"""Sentinels that are candidates of a parametrization, and so have its types and meet its constraints."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from gmpb_core.basics.arrays import Array
from gmpb_nevergrad import regions
from gmpb_nevergrad.memory import Losses

Constraints = Sequence[Callable[[Any], Any]]


class CandidateProbe:
    """Measures a candidate's loss, its cheap constraints, and the violations that `minimize` was given.

    Args:
        parametrization: the optimizer's.
        box: stands in for bounds that the parametrization lacks, if there is one.
        losses: evaluates candidates at the run's cost.
        violations: returns the functions that were passed to `minimize` as `constraint_violation`.
    """

    def __init__(
        self,
        parametrization: Any,
        box: regions.Bounds | None,
        losses: Losses,
        violations: Callable[[], Constraints],
    ) -> None:
        self._parametrization, self._box = parametrization, box
        self._losses, self._violations = losses, violations
        self._width: int | None = None

    def draw(self, count: int, rng: np.random.Generator) -> Any:
        source = self._parametrization.copy()
        source.random_state = np.random.RandomState(rng.integers(2**32))
        candidates = np.empty(count, dtype=object)
        for row in range(count):
            candidates[row] = regions.feasible_candidate(source, self._box)
        return candidates

    def measure(self, points: Any) -> Array:
        constraints = [*self._parametrization._constraint_checkers, *self._violations()]
        rows = np.array(
            [np.hstack([np.nan, *(each(point.value) for each in constraints)]) for point in points]
        )
        # A constraint may have moved past a sentinel, where the loss must then not be asked for.
        allowed = np.array([point.satisfies_constraints() for point in points])
        if allowed.any():
            rows[allowed, 0] = self._losses(list(points[allowed]))
        # Constraints that are added or dropped during the run have nothing to be compared with.
        self._width = width = self._width or rows.shape[1]
        return np.hstack((rows, np.full((len(rows), width), np.nan)))[:, :width]
