"""Array types that the whole core shares, and the arithmetic of flat arrays."""

from collections.abc import Sequence
from typing import Any, Never

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]

# For the overloads of `evaluate`. Only an array of unknown shape fits the first, which must stay open.
UnknownShape = np.ndarray[tuple[Never, Never, Never], np.dtype[Any]]
Point = Sequence[float] | np.ndarray[tuple[int], np.dtype[Any]]
Batch = Sequence[Point] | np.ndarray[tuple[int, int], np.dtype[Any]]


def starts(lengths: Indices) -> Indices:
    """Return where each piece begins if pieces of these lengths lie end to end, and then the total."""
    return np.concatenate(([0], np.cumsum(lengths)))
