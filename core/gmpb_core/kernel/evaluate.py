"""Equation 1: the sum over all parts, for a batch of points."""

import numpy as np
from numpy.typing import NDArray

from gmpb_core.basics.arrays import Array
from gmpb_core.kernel.compiling import compiled, inlined
from gmpb_core.kernel.groups import evaluate_group
from gmpb_core.kernel.landscape_arrays import LANES, LandscapeArrays, unpack_landscape
from gmpb_core.kernel.lanes import first_lane, load, true_lanes
from gmpb_core.kernel.packing import Packed
from gmpb_core.kernel.separable import evaluate_separable_set
from gmpb_core.kernel.workspace import Workspace, new_workspace

# Rows evaluated together: enough to share each matrix well, few enough to stay in the processor's cache.
BLOCK = 128

Flags = NDArray[np.bool_]


@compiled
def evaluate(packed: Packed, points: Array, values: Array) -> None:
    """Write F of each row of `points` to `values`."""
    arrays = unpack_landscape(packed)
    rows = min(len(points), BLOCK)
    work = new_workspace(arrays, rows)
    moved = np.empty((rows, len(arrays.groups) + len(arrays.separable_sets)), np.bool_)
    for start in range(0, len(points), BLOCK):
        evaluate_block(arrays, points[start : start + BLOCK], values[start : start + BLOCK], moved, work)


@inlined
def evaluate_block(
    arrays: LandscapeArrays, points: Array, values: Array, moved: Flags, work: Workspace
) -> None:
    """Add up the parts. A part whose variables are as in the row before keeps its value."""
    for row in range(len(points)):
        mark_moved_parts(arrays, points, row, moved)
        values[row] = 0.0
    for part in range(moved.shape[1]):
        count = 0
        for row in range(len(points)):
            work.rows[count] = row
            count += moved[row, part]
        if part < len(arrays.groups):
            evaluate_group(arrays, arrays.groups[part], points, count, work)
        else:
            evaluate_separable_set(
                arrays, arrays.separable_sets[part - len(arrays.groups)], points, count, work
            )
        slot = -1
        for row in range(len(points)):
            slot += moved[row, part]
            values[row] += work.best[slot]


@inlined
def mark_moved_parts(arrays: LandscapeArrays, points: Array, row: int, moved: Flags) -> None:
    """Flag the parts in which this row may differ from the one before."""
    size = points.shape[1]
    # Where even the first lanes all differ, a search for equal parts is unlikely to pay.
    anew = row == 0 or size < LANES or differences(points, row, 0) == 2**LANES - 1
    for part in range(moved.shape[1]):
        moved[row, part] = anew
    if anew:
        return
    for j in range(0, size, LANES):
        start = min(j, size - LANES)
        lanes = differences(points, row, start)
        while lanes:
            moved[row, arrays.part_of_variable[start + first_lane(lanes)]] = True
            lanes &= lanes - 1


@inlined
def differences(points: Array, row: int, start: int) -> int:
    """Return a bit for each lane from `start` on, set if that variable differs from the row before."""
    at = row * points.shape[1] + start
    lanes: int = true_lanes(load(points, at, LANES) != load(points, at - points.shape[1], LANES))
    return lanes
