"""Single passes over a batch, compiled because NumPy would take longer over them than the landscape does."""

import math

from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.kernel.compiling import compiled

# The entries of a tally: what is known of the present environment.
USED, BEST, ERROR_SUM, TRACED = range(4)

NOT_FINITE = -1


@compiled
def count_outside(points: Array, lower: Array, upper: Array) -> int:
    """Return the number of rows outside the bounds, or `NOT_FINITE` if any row has NaN or infinity."""
    outside, finite = 0, True
    for row in range(len(points)):
        inside = True
        for j in range(len(lower)):
            inside &= (lower[j] <= points[row, j]) & (points[row, j] <= upper[j])
            finite &= abs(points[row, j]) < math.inf
        outside += not inside
    return outside if finite else NOT_FINITE


@compiled
def add_to_tally(
    tally: Array,
    position: Array,
    trace: Array,
    checkpoints: Indices,
    optimum: float,
    points: Array,
    values: Array,
) -> int:
    """Count the values one by one, so that no sum depends on how they were batched.

    Updates `tally`, the best `position` and the `trace` of errors, and returns the evaluations used.
    """
    used, best, error_sum, traced = int(tally[USED]), tally[BEST], tally[ERROR_SUM], int(tally[TRACED])
    best_row = -1
    for row in range(len(values)):
        if values[row] > best or used == 0:
            best, best_row = values[row], row
        used += 1
        error_sum += optimum - best
        if used == checkpoints[traced]:
            trace[traced] = optimum - best
            traced += 1
    if best_row >= 0:
        for j in range(len(position)):
            position[j] = points[best_row, j]
    tally[USED], tally[BEST], tally[ERROR_SUM], tally[TRACED] = used, best, error_sum, traced
    return used
