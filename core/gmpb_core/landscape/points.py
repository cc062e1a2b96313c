"""Turning what a caller passes into points that the kernel can trust."""

import numbers

import numpy as np
from numpy.typing import ArrayLike

from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadTypeError, BadValueError

_FLOAT = np.dtype(np.float64)


def as_points(x: ArrayLike, dimension: int) -> tuple[Array, bool]:
    """Return `x` as contiguous floats of shape (n, dimension), and whether it was a single point."""
    array = x if type(x) is np.ndarray and x.dtype is _FLOAT else _as_floats(x, dimension)
    if not array.flags.carray:  # contiguous, aligned and writeable: the one type that is compiled
        array = array.copy()
    if array.shape == (dimension,):
        return array[None], True
    if array.ndim == 2 and array.shape[1] == dimension:
        return array, False
    if array.shape == (0,):
        return np.empty((0, dimension)), False
    culprit = f": row 0 has {array.shape[1]} values" if array.ndim == 2 and len(array) else ""
    raise BadValueError(
        f"expected a point of shape ({dimension},) or a batch of shape (n, {dimension}), "
        f"not shape {array.shape}{culprit}"
    )


def require_finite(points: Array) -> None:
    """Refuse NaN and infinity."""
    finite = np.isfinite(points)
    if not finite.all():
        row, variable = np.argwhere(~finite)[0]
        raise BadValueError(
            f"row {row} has {points[row, variable]} for variable {variable}; points must be finite "
            "(no NaN or infinity), so nothing in this call was evaluated"
        )


def _as_floats(x: ArrayLike, dimension: int) -> Array:
    if np.ma.isMaskedArray(x):
        x = np.ma.filled(np.ma.array(x, dtype=object), "masked")
    try:
        array = np.asarray(x)
    except ValueError as error:
        for row, point in enumerate(x):  # type: ignore[arg-type]
            if np.asarray(point, dtype=object).shape != (dimension,):
                raise BadValueError(f"row {row} is not a sequence of {dimension} numbers") from error
        array = np.asarray(x, dtype=object)
    if array.dtype.kind not in "fiu":
        # As objects the entries keep their own types; NumPy would turn all to text for one that is.
        for index, entry in np.ndenumerate(np.atleast_2d(np.asarray(x, dtype=object))):
            if isinstance(entry, bool) or not isinstance(entry, numbers.Real):
                raise BadTypeError(f"row {index[0]} has {entry!r} for variable {index[1]}, not a real number")
            if isinstance(entry, int) and entry.bit_length() > 1023:
                raise BadValueError(
                    f"row {index[0]} has an integer too large for a float at variable {index[1]}"
                )
    return array.astype(np.float64, order="C")
