"""Equation 2 for a non-separable group, skipping the peaks that cannot win."""

import math

import numpy as np

from gmpb_core.basics.arrays import Array
from gmpb_core.kernel.compiling import inlined
from gmpb_core.kernel.landscape_arrays import LANES, PEAK_LANES, LandscapeArrays, Struct
from gmpb_core.kernel.lanes import (
    first_lane,
    largest,
    load,
    maximum,
    minimum,
    multiply_add,
    repeat,
    square_root,
    store,
    total,
    true_lanes,
    where,
)
from gmpb_core.kernel.transform import transform
from gmpb_core.kernel.workspace import Workspace, round_up

# The squares of coordinates beyond FAR overflow, so the value is minus infinity whatever they are.
# Clipping them keeps the rotation finite, where it could otherwise give NaN.
FAR = 1e250
# A sum of squares that overflows is cut to this in a bound, so that it stays a bound.
HUGE = 1e308


@inlined
def evaluate_group(
    arrays: LandscapeArrays, group: Struct, points: Array, count: int, work: Workspace
) -> None:
    """Put the group's term of equation 1 at the first `count` of `work.rows` into `work.best`."""
    gather(arrays, group, points, count, work)
    bound_peaks(arrays.numbers, group, count, work)
    stride = round_up(group.peak_count, PEAK_LANES)
    # Each point's favourite goes first: the higher the best value, the more peaks it rules out.
    for favourites_first in (True, False):
        for first in range(0, stride, PEAK_LANES):
            peaks = contenders(first, stride, count, favourites_first, work)
            while peaks:
                k = first + first_lane(peaks)
                peaks &= peaks - 1
                chosen = choose_slots(k, stride, count, favourites_first, work)
                try_peak(arrays.numbers, arrays.peaks[group.peaks_at + k], group.dimension, chosen, work)
    for slot in range(count):
        work.best[slot] *= group.scale


@inlined
def gather(arrays: LandscapeArrays, group: Struct, points: Array, count: int, work: Workspace) -> None:
    """Copy the group's variables out of the points."""
    stride = round_up(group.dimension, LANES)
    for slot in range(count):
        row_at = work.rows[slot] * points.shape[1]
        for j in range(group.dimension):
            variable = arrays.variables[np.uintp(group.variables_at + j)]
            store(work.x, slot * stride + j, load(points, row_at + variable, 1))


@inlined
def contenders(first: int, stride: int, count: int, favourites: bool, work: Workspace) -> int:
    """Return a bit for each peak from `first` on, set if it is some point's favourite or could still win."""
    peaks = 0
    for slot in range(count):
        if not favourites:
            peaks |= true_lanes(load(work.ceilings, slot * stride + first, PEAK_LANES) > work.best[slot])
        elif first <= work.favourites[slot] < first + PEAK_LANES:
            peaks |= 1 << (work.favourites[slot] - first)
    return peaks


@inlined
def choose_slots(k: int, stride: int, count: int, favourites: bool, work: Workspace) -> int:
    """List the slots at which peak k is a contender in `work.chosen`, and return how many there are."""
    chosen = 0
    for slot in range(count):
        work.chosen[np.uintp(chosen)] = slot
        if favourites:
            chosen += work.favourites[slot] == k
        else:
            chosen += work.ceilings[np.uintp(slot * stride + k)] > work.best[slot]
    return chosen


@inlined
def bound_peaks(numbers: Array, group: Struct, count: int, work: Workspace) -> None:
    """Bound each peak by height - slope * |x - c|, which needs no rotation, and pick the favourites."""
    size = group.dimension
    x_stride, stride = round_up(size, LANES), round_up(group.peak_count, PEAK_LANES)
    for slot in range(count):
        highest, favourite = -math.inf, 0
        for k in range(0, stride, PEAK_LANES):
            squares = repeat(0.0, PEAK_LANES)
            for j in range(size):
                centers = load(numbers, group.center_panels_at + k * size + j * PEAK_LANES, PEAK_LANES)
                offsets = load(work.x, slot * x_stride + j, 1) - centers
                squares = multiply_add(offsets, offsets, squares)
            distances = square_root(minimum(squares, HUGE))
            slopes = load(numbers, group.slopes_at + k, PEAK_LANES)
            ceilings = load(numbers, group.heights_at + k, PEAK_LANES) - slopes * distances
            store(work.ceilings, slot * stride + k, ceilings)
            top = largest(ceilings)
            if top > highest:
                highest, favourite = top, k + first_lane(true_lanes(ceilings == top))
        work.favourites[slot] = favourite
        work.ceilings[slot * stride + favourite] = -math.inf  # so that it is not tried twice
        work.best[slot] = -math.inf


@inlined
def try_peak(numbers: Array, peak: Struct, size: int, chosen: int, work: Workspace) -> None:
    """Raise `work.best` at the chosen slots to this peak's value, where that is higher."""
    stride = round_up(size, LANES)
    for i in range(chosen):
        for j in range(0, size, LANES):
            x = minimum(maximum(load(work.x, work.chosen[i] * stride + j, LANES), -FAR), FAR)
            store(work.offsets, i * stride + j, x - load(numbers, peak.center_at + j, LANES))
    rotate(numbers, peak.rotation_panels_at, size, chosen, work)

    # The rotated offsets give a tighter bound. Those that pass it are packed without gaps.
    packed, kept = work.offsets, 0
    for i in range(chosen):
        slot = work.chosen[i]
        squares = min(weighted_squares(numbers, peak.widths_at, work.y, i * stride, size), HUGE)
        for j in range(0, size, LANES):
            store(packed, kept * size + j, load(work.y, i * stride + j, LANES))
        work.chosen[kept] = slot
        kept += peak.height - peak.shrink * math.sqrt(squares) > work.best[slot]

    transform(packed, kept * size, peak.tau, (peak.eta[0], peak.eta[1], peak.eta[2], peak.eta[3]))
    for i in range(kept):
        value = peak.height - math.sqrt(weighted_squares(numbers, peak.widths_at, packed, i * size, size))
        work.best[work.chosen[i]] = max(work.best[work.chosen[i]], value)


@inlined
def rotate(numbers: Array, panels_at: int, size: int, count: int, work: Workspace) -> None:
    """Compute y = R offsets for `count` vectors: four at a time, and the rest four panels at a time."""
    stride = round_up(size, LANES)
    in_fours = count & -4
    for row in range(0, stride, LANES):
        for at in range(0, in_fours * stride, 4 * stride):
            four_products(numbers, panels_at + row * size, 0, at, stride, at + row, size, work)
    step = LANES if stride >= 4 * LANES else 0  # With fewer than four panels, one is done four times over.
    for at in range(in_fours * stride, count * stride, stride):
        for first_row in range(0, stride, LANES + 3 * step):
            row = min(first_row, stride - LANES - 3 * step)
            four_products(numbers, panels_at + row * size, step, at, 0, at + row, size, work)


@inlined
def four_products(
    numbers: Array, panel: int, row_step: int, at: int, vector_step: int, to: int, size: int, work: Workspace
) -> None:
    """Compute four products of a panel and a vector together, so that no sum waits for another.

    From one product to the next the panel moves `row_step` rows down and the vector `vector_step` on.
    """
    y0 = y1 = y2 = y3 = repeat(0.0, LANES)
    offsets, panel_step = work.offsets, row_step * size
    for j in range(size):
        r, x = panel + j * LANES, at + j
        y0 = multiply_add(load(numbers, r, LANES), load(offsets, x, 1), y0)
        y1 = multiply_add(load(numbers, r + panel_step, LANES), load(offsets, x + vector_step, 1), y1)
        y2 = multiply_add(load(numbers, r + 2 * panel_step, LANES), load(offsets, x + 2 * vector_step, 1), y2)
        y3 = multiply_add(load(numbers, r + 3 * panel_step, LANES), load(offsets, x + 3 * vector_step, 1), y3)
    step = row_step + vector_step
    store(work.y, to, y0)
    store(work.y, to + step, y1)
    store(work.y, to + 2 * step, y2)
    store(work.y, to + 3 * step, y3)


@inlined
def weighted_squares(numbers: Array, widths_at: int, values: Array, values_at: int, size: int) -> float:
    """Return the sum of w_j * value_j**2. Values past the last variable have the width 0, and are ignored."""
    sums = repeat(0.0, LANES)
    for j in range(0, size, LANES):
        widths = load(numbers, widths_at + j, LANES)
        own = where(widths > 0.0, load(values, values_at + j, LANES), 0.0)
        sums = multiply_add(own * own, widths, sums)
    squares: float = total(sums)
    return squares
