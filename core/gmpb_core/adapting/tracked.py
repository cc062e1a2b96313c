"""A user's loss function as a problem that every optimizer of this library can run on."""

import threading
from collections.abc import Callable
from typing import Any, NoReturn, Self

import numpy as np

from gmpb_core.adapting.problem import WORST_LOSS
from gmpb_core.adapting.stretches import Stretch, Stretches
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadTypeError, BadValueError, BudgetExhaustedError
from gmpb_core.kernel.compiling import compiled
from gmpb_core.landscape.points import as_points, require_finite

HALF_WIDTH = 50.0
"""Optimizers see each variable between -50 and 50, as they do on the benchmark."""
_FLOAT = np.dtype(np.float64)


class TrackedProblem(Stretches):
    """Calls the loss within the budget and the box, and gives optimizers finite values, higher for better.

    Args:
        loss: takes a point, or a batch of points if `vectorized` is true.
        box: the lower and the upper bounds, in the user's units.
        budget: the number of points that the loss is called with.
        vectorized: whether the loss takes batches.
        scaled: whether optimizers see the benchmark's box in place of the user's.
        on_stretch: called with each stretch as it ends.
        on_progress: called with the count of evaluations and the budget after each call of the loss.

    Attributes:
        failure: what a function of the user's has raised. Every later evaluation raises it again.
    """

    def __init__(
        self,
        loss: Callable[[Array], Any],
        box: tuple[Array, Array],
        budget: int,
        *,
        vectorized: bool,
        scaled: bool,
        on_stretch: Callable[[Stretch], object],
        on_progress: Callable[[int, int], object],
    ) -> None:
        super().__init__(budget)
        lower, upper = box
        self.dimension = len(lower)
        self.failure: BaseException | None = None
        self._loss, self._vectorized = loss, vectorized
        self._on_stretch, self._on_progress = on_stretch, on_progress
        self._lock = threading.RLock()
        ones = np.ones(self.dimension)
        if scaled:
            self._seen_box = -HALF_WIDTH * ones, HALF_WIDTH * ones
            center, unit = lower / 2 + upper / 2, (upper / 2 - lower / 2) / HALF_WIDTH
        else:
            self._seen_box, center, unit = box, 0 * ones, ones
        self._units = np.array([center, unit, lower, upper])
        self._best_point = np.empty((1, self.dimension))

    @property
    def lower(self) -> Array:
        """The lower bound of each variable, as optimizers see it."""
        return self._seen_box[0].copy()

    @property
    def upper(self) -> Array:
        """The upper bound of each variable, as optimizers see it."""
        return self._seen_box[1].copy()

    def evaluate_to_end(self, x: Any) -> Any:
        """Do as `evaluate` does, but serve a call after the end too."""
        return self.evaluate(x, refuse_after_end=False)

    def evaluate(self, x: Any, refuse_after_end: bool = True) -> Any:
        """Return minus the loss of a point or of a batch. Rows past the budget get the worst value."""
        points, single = as_points(x, self.dimension)
        with self._lock:
            if self.failure is not None:
                raise self.failure
            left = self.budget - self.evaluations
            if refuse_after_end and not left:
                raise BudgetExhaustedError(f"all {self.budget:,} evaluations have been made")
            positions = np.empty(points.shape if len(points) <= left else (left, self.dimension))
            if not _to_user_units(points, self._units, positions):
                require_finite(points)
            try:
                losses = self._losses(positions)
            except BaseException as failure:
                self.failure = failure
                raise
            values = np.empty(len(points))
            self.best_loss = _to_values(losses, values, points, self.best_loss, self._best_point)
        return values.item() if single else values

    def end_stretch(self) -> None:
        if self.best_loss < np.inf:
            position = np.empty_like(self._best_point)
            _to_user_units(self._best_point, self._units, position)
            self._best_position = position[0]
        known = len(self.records)
        super().end_stretch()
        try:
            for stretch in self.records[known:]:
                self._on_stretch(stretch)
        except BaseException as failure:
            self.failure = failure
            raise

    def _losses(self, positions: Array) -> Array:
        if self._vectorized and len(positions):
            losses = _as_losses(self._loss(positions), len(positions))
            self.evaluations += len(positions)
            self._on_progress(self.evaluations, self.budget)
            return losses
        losses = np.empty(len(positions))
        for row in range(len(positions)):
            loss = self._loss(positions[row])
            losses[row] = loss if isinstance(loss, float) else _as_losses(loss, 1)[0]
            self.evaluations += 1
            self._on_progress(self.evaluations, self.budget)
        return losses

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def __reduce__(self) -> NoReturn:
        raise BadTypeError(
            "the problem of track cannot be pickled, because a copy would call the loss without counting; "
            "to use several processes, let a vectorized loss share out its rows"
        )


def _as_losses(returned: Any, count: int) -> Array:
    """Return what the loss gave for so many points as floats, or refuse it."""
    if type(returned) is np.ndarray and returned.dtype is _FLOAT and returned.shape == (count,):
        return returned
    losses = np.asarray(returned)
    kind = losses.dtype.kind
    if kind not in "biuf" and not (kind == "O" and all(hasattr(loss, "__float__") for loss in losses.flat)):
        raise BadTypeError(f"the loss must return a real number for each point, not {returned!r:.80}")
    if losses.size != count or (losses.ndim > 1 and len(losses) != count):
        raise BadValueError(
            f"the loss must return one number for each point, but it gave shape {losses.shape} for "
            f"{count:,}; it gets one point at a time, or a batch with a point in each row if vectorized=True"
        )
    return losses.astype(np.float64).reshape(count)


@compiled
def _to_user_units(points: Array, units: Array, positions: Array) -> bool:
    """Fill `positions` from the first points, clipped to the box. Say whether those points were finite."""
    center, unit, lower, upper = units[0], units[1], units[2], units[3]
    finite = 0
    for row in range(len(positions)):
        for i in range(positions.shape[1]):  # It has no branches, so that it runs on vectors.
            position = center[i] + unit[i] * points[row, i]
            finite += abs(points[row, i]) < np.inf
            position = lower[i] if position < lower[i] else position
            positions[row, i] = upper[i] if position > upper[i] else position
    return finite == positions.size


@compiled
def _to_values(losses: Array, values: Array, points: Array, best_loss: float, best_point: Array) -> float:
    """Fill `values` with what optimizers get, update `best_point`, and return the best loss."""
    values[:] = -WORST_LOSS
    best_row = -1
    for row in range(len(losses)):
        if losses[row] < WORST_LOSS:
            values[row] = min(-losses[row], WORST_LOSS)
        if losses[row] < best_loss:
            best_loss, best_row = losses[row], row
    if best_row >= 0:
        for i in range(points.shape[1]):
            best_point[0, i] = points[best_row, i]
    return best_loss
