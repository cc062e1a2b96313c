"""Array types that the whole core shares, and the arithmetic of flat arrays."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]


def starts(lengths: Indices) -> Indices:
    """Where each piece begins if pieces of these lengths lie end to end, followed by the total."""
    return np.concatenate(([0], np.cumsum(lengths)))
