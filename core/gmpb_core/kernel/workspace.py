"""Scratch memory for one call of the kernel. Each call has its own, so threads can share a landscape."""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.kernel.compiling import inlined
from gmpb_core.kernel.landscape_arrays import LANES, PEAK_LANES, LandscapeArrays
from gmpb_core.kernel.packing import CACHE_LINE
from gmpb_core.kernel.transform import STEP


class Workspace(NamedTuple):
    """Buffers for the part being evaluated. A *slot* is a position in `rows`."""

    rows: Indices  # the rows of the batch for which the part needs a new value
    chosen: Indices  # the slots at which the present peak is tried
    favourites: Indices  # by slot: the peak with the highest ceiling
    best: Array  # by slot: the highest value so far
    x: Array  # by slot: the part's variables
    ceilings: Array  # by slot: an upper bound on each peak's value
    offsets: Array  # by chosen slot: x - c, and later the input and output of the transform
    y: Array  # by chosen slot: R (x - c)


@inlined
def round_up(count: int, multiple: int) -> int:
    """Return the first multiple of `multiple`, a power of two, that is no less than `count`."""
    return (count + multiple - 1) & -multiple


@register_jitable
def new_workspace(arrays: LandscapeArrays, rows: int) -> Workspace:
    """Return buffers that are large enough for any part of the landscape at `rows` points."""
    width, peaks = LANES, 0
    for group in arrays.groups:
        width = max(width, round_up(group.dimension, LANES))
        peaks = max(peaks, round_up(group.peak_count, PEAK_LANES))
    vectors = rows * width + STEP
    integers = np.empty((3, rows), np.int64)
    spacious = np.empty(3 * vectors + rows * (peaks + 1) + LANES)
    floats = spacious[-np.int64(spacious.ctypes.data) % CACHE_LINE // spacious.itemsize :]
    return Workspace(
        rows=integers[0],
        chosen=integers[1],
        favourites=integers[2],
        x=floats[:vectors],
        offsets=floats[vectors : 2 * vectors],
        y=floats[2 * vectors : 3 * vectors],
        ceilings=floats[3 * vectors : -rows],
        best=floats[-rows:],
    )
