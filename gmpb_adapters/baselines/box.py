"""Checks of the bounds and the values of a function that is not our own."""

import numpy as np
from numpy.typing import ArrayLike

from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadValueError


def checked_box(lower: ArrayLike, upper: ArrayLike) -> tuple[Array, Array]:
    """The bounds as arrays."""
    low, high = np.array(lower, dtype=np.float64), np.array(upper, dtype=np.float64)
    if low.ndim != 1 or low.shape != high.shape or len(low) == 0:
        raise BadValueError(
            f"lower and upper must each list one bound per variable, not shapes {low.shape} and {high.shape}"
        )
    wrong = np.flatnonzero(~(np.isfinite(low) & np.isfinite(high) & (low < high)))
    if len(wrong):
        i = wrong[0]
        raise BadValueError(
            f"bounds must be finite with lower < upper; variable {i} has {low[i]} and {high[i]}"
        )
    return low, high


def checked_values(returned: ArrayLike, count: int) -> Array:
    """One finite number for each of so many points."""
    values = np.array(returned, dtype=np.float64)
    if values.shape not in ((count,), (count, 1)):
        raise BadValueError(
            f"the function must give one number for each point, but {count} points gave shape {values.shape}"
        )
    if not np.isfinite(values).all():
        raise BadValueError(
            f"the function gave {values[~np.isfinite(values)][0]}, but finite values are needed"
        )
    return values.ravel()
