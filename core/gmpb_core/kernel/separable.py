"""Equation 2 for a set of separable variables, one in each lane."""

import math

from gmpb_core.basics.arrays import Array
from gmpb_core.kernel.compiling import inlined
from gmpb_core.kernel.landscape_arrays import LANES, LandscapeArrays, Struct
from gmpb_core.kernel.lanes import load, magnitude, maximum, repeat, store, total, true_lanes, where
from gmpb_core.kernel.transform import transform
from gmpb_core.kernel.workspace import Workspace


@inlined
def evaluate_separable_set(
    arrays: LandscapeArrays, separable_set: Struct, points: Array, count: int, work: Workspace
) -> None:
    """Put the set's terms of equation 1 at the first `count` of `work.rows` into `work.best`."""
    highest = work.y
    for slot in range(count):
        row_at = work.rows[slot] * points.shape[1]
        for lane in range(LANES):
            store(work.x, slot * LANES + lane, load(points, row_at + separable_set.variables[lane], 1))
        store(highest, slot * LANES, repeat(-math.inf, LANES))
    for k in range(separable_set.rank_count):
        try_rank(arrays.ranks[separable_set.ranks_at + k], count, highest, work)
    scales = load(separable_set.scales, 0, LANES)
    for slot in range(count):
        work.best[slot] = total(where(scales > 0.0, scales * load(highest, slot * LANES, LANES), 0.0))


@inlined
def try_rank(rank: Struct, count: int, highest: Array, work: Workspace) -> None:
    """Raise `highest` to the values of these peaks, at the points where one of them could win."""
    centers, heights = load(rank.centers, 0, LANES), load(rank.heights, 0, LANES)
    slopes = load(rank.slopes, 0, LANES)
    kept = 0
    for slot in range(count):
        y = load(work.x, slot * LANES, LANES) - centers
        store(work.offsets, kept * LANES, y)
        work.chosen[kept] = slot
        kept += true_lanes(heights - slopes * magnitude(y) > load(highest, slot * LANES, LANES)) != 0

    eta = (
        load(rank.eta, 0, LANES),
        load(rank.eta, LANES, LANES),
        load(rank.eta, 2 * LANES, LANES),
        load(rank.eta, 3 * LANES, LANES),
    )
    transform(work.offsets, kept * LANES, load(rank.tau, 0, LANES), eta)
    for i in range(kept):
        at = work.chosen[i] * LANES
        values = heights - load(rank.root_widths, 0, LANES) * magnitude(load(work.offsets, i * LANES, LANES))
        store(highest, at, maximum(values, load(highest, at, LANES)))
