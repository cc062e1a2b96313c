"""A landscape laid out in memory for the kernel.

The kernel works on *parts*. A part is either one non-separable *group*, with a variable in each lane, or
a *set* of separable variables, with a whole sub-function in each lane.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.kernel.compiling import inlined
from gmpb_core.kernel.packing import Packed, pack, unpack
from gmpb_core.kernel.peaks import Peaks, Subfunction
from gmpb_core.kernel.transform import ripple_parameters

LANES = 8
PEAK_LANES = 16

# The bounds on a peak's value are loosened by this share. It covers rounding, and matrices that are
# this far from orthogonal.
MARGIN = 1e-6

Structs = NDArray[Any]
Struct = Any
"""One element of a structured array. Compiled code reads its fields as attributes."""

# A field that ends in `_at` says where something starts in the `LandscapeArrays` array of that name,
# or else in `LandscapeArrays.numbers`.
GROUP = np.dtype(
    [
        ("scale", "f8"),
        ("dimension", "i8"),
        ("peak_count", "i8"),
        ("variables_at", "i8"),
        ("peaks_at", "i8"),
        ("heights_at", "i8"),
        ("slopes_at", "i8"),  # the least that each peak falls per unit of distance
        ("center_panels_at", "i8"),
    ]
)
PEAK = np.dtype(
    [
        ("height", "f8"),
        ("shrink", "f8"),  # the least of |T(y)| / |y|
        ("tau", "f8"),
        ("eta", "f8", 4),
        ("center_at", "i8"),
        ("widths_at", "i8"),
        ("rotation_panels_at", "i8"),
    ]
)
SEPARABLE_SET = np.dtype(
    [("scales", "f8", LANES), ("variables", "i8", LANES), ("rank_count", "i8"), ("ranks_at", "i8")]
)
# The k-th highest peak of each sub-function of a set.
RANK = np.dtype(
    [(name, "f8", LANES) for name in ("centers", "heights", "root_widths", "slopes", "tau")]
    + [("eta", "f8", 4 * LANES)]
)


class LandscapeArrays(NamedTuple):
    """All that the kernel reads. Parts are numbered with the groups first."""

    groups: Structs
    peaks: Structs
    separable_sets: Structs
    ranks: Structs
    variables: Indices
    part_of_variable: Indices
    numbers: Array


def pack_landscape(peaks: Peaks, width_exponent: int) -> Packed:
    """Lay out one environment in a single buffer."""
    layout = peaks.layout
    grouped = np.flatnonzero(layout.sizes > 1)
    groups = np.zeros(len(grouped), GROUP)
    groups["scale"] = layout.scales[grouped]
    groups["dimension"] = layout.sizes[grouped]
    groups["peak_count"] = layout.counts[grouped]
    groups["variables_at"] = layout.first_variable[grouped]
    groups["peaks_at"] = layout.first_peak[grouped]
    records = np.zeros(len(peaks.heights), PEAK)
    records["height"] = peaks.heights
    records["shrink"] = _shrink(peaks.tau)
    records["tau"], records["eta"] = ripple_parameters(peaks.tau, peaks.eta.reshape(-1, 4))

    numbers = _Numbers()
    part_of_variable = np.empty(len(layout.variables), np.int64)
    for part, index in enumerate(grouped.tolist()):
        subfunction = peaks.subfunction(index)
        own_records = records[layout.first_peak[index] : layout.first_peak[index + 1]]
        _lay_out_group(subfunction, width_exponent, groups[part], own_records, numbers)
        part_of_variable[subfunction.variables] = part

    separable_sets, ranks = _lay_out_separable_sets(peaks, width_exponent)
    part_of_variable[separable_sets["variables"]] = len(groups) + np.arange(len(separable_sets))[:, None]
    return pack(
        LandscapeArrays(
            groups, records, separable_sets, ranks, layout.variables, part_of_variable, numbers.joined()
        )
    )


@inlined
def unpack_landscape(packed: Packed) -> LandscapeArrays:
    """Return views of the arrays in a result of `pack_landscape`."""
    return LandscapeArrays(
        groups=unpack(packed, 0, GROUP),
        peaks=unpack(packed, 1, PEAK),
        separable_sets=unpack(packed, 2, SEPARABLE_SET),
        ranks=unpack(packed, 3, RANK),
        variables=unpack(packed, 4, np.int64),
        part_of_variable=unpack(packed, 5, np.int64),
        numbers=unpack(packed, 6, np.float64),
    )


class _Numbers:
    """Collects blocks of floats, each a whole number of lanes long, into one array."""

    def __init__(self) -> None:
        self._blocks: list[Array] = [np.empty(0)]
        self._size = 0

    def add(self, block: Array) -> int:
        """Append a block, and say where it starts."""
        self._blocks.append(block.ravel())
        self._size += block.size
        return self._size - block.size

    def add_each(self, blocks: Array) -> Indices:
        """Append equal blocks, and say where each starts."""
        first = self.add(blocks)
        return np.arange(first, first + blocks.size, blocks.size // len(blocks))

    def joined(self) -> Array:
        """Return all blocks, end to end."""
        return np.concatenate(self._blocks)


def _shrink(tau: Array) -> Array:
    """Return the least |T(y)| / |y|, which is exp(-2 |tau|) because two sines add up to at least -2."""
    least: Array = np.exp(-2 * np.abs(tau))
    return least * (1 - MARGIN)


def _padded(array: Array, multiple: int, filler: float = 0.0) -> Array:
    """Lengthen the last axis to a multiple of `multiple`."""
    length = array.shape[-1]
    padded = np.full((*array.shape[:-1], length + -length % multiple), filler)
    padded[..., :length] = array
    return padded


def _panels(matrices: Array, rows: int) -> Array:
    """Cut matrices into panels of `rows` rows, each stored column after column."""
    columns = _padded(matrices.swapaxes(-1, -2), rows)
    return columns.reshape(*columns.shape[:-1], -1, rows).swapaxes(-2, -3)


def _lay_out_group(
    subfunction: Subfunction, width_exponent: int, group: Struct, peaks: Structs, numbers: _Numbers
) -> None:
    widths = subfunction.widths**width_exponent
    group["heights_at"] = numbers.add(_padded(subfunction.heights, PEAK_LANES, -np.inf))
    group["slopes_at"] = numbers.add(_padded(peaks["shrink"] * np.sqrt(widths.min(axis=1)), PEAK_LANES))
    group["center_panels_at"] = numbers.add(_panels(subfunction.centers, PEAK_LANES))
    peaks["center_at"] = numbers.add_each(_padded(subfunction.centers, LANES))
    peaks["widths_at"] = numbers.add_each(_padded(widths, LANES))
    peaks["rotation_panels_at"] = numbers.add_each(_panels(subfunction.rotations, LANES))


def _lay_out_separable_sets(peaks: Peaks, width_exponent: int) -> tuple[Structs, Structs]:
    layout = peaks.layout
    separable = np.flatnonzero(layout.sizes == 1)
    # Sub-functions with like numbers of peaks share a set, so that few lanes idle.
    separable = separable[np.argsort(layout.counts[separable], kind="stable")]
    spare = -len(separable) % LANES
    members = np.concatenate((separable, np.repeat(separable[-1:], spare))).reshape(-1, LANES)

    separable_sets = np.zeros(len(members), SEPARABLE_SET)
    separable_sets["scales"] = _padded(layout.scales[separable], LANES).reshape(-1, LANES)
    separable_sets["variables"] = layout.variables[layout.first_variable[members]]
    separable_sets["rank_count"] = layout.counts[members[:, -1]]
    separable_sets["ranks_at"] = np.cumsum(separable_sets["rank_count"]) - separable_sets["rank_count"]

    owner = np.repeat(members, separable_sets["rank_count"], axis=0)
    rank = np.arange(len(owner)) - np.repeat(separable_sets["ranks_at"], separable_sets["rank_count"])
    # A sub-function that runs out of peaks repeats its lowest, which cannot change its maximum.
    peak = peaks.by_height()[layout.first_peak[owner] + np.minimum(rank[:, None], layout.counts[owner] - 1)]
    within = peak - layout.first_peak[owner]
    coordinate = layout.first_coordinate[owner] + within
    # A 1-by-1 rotation is 1 or -1. With -1, y changes its sign, which swaps the two pairs of eta.
    mirrored = peaks.rotations[layout.first_entry[owner] + within] < 0
    eta = peaks.eta.reshape(-1, 4)[peak]
    eta = np.where(mirrored[..., None], np.roll(eta, 2, axis=-1), eta)

    ranks = np.zeros(len(owner), RANK)
    ranks["centers"] = peaks.centers[coordinate]
    ranks["heights"] = peaks.heights[peak]
    ranks["root_widths"] = np.sqrt(peaks.widths[coordinate] ** width_exponent)
    ranks["slopes"] = ranks["root_widths"] * _shrink(peaks.tau[peak])
    ranks["tau"], ranks["eta"] = ripple_parameters(peaks.tau[peak], eta.swapaxes(1, 2).reshape(-1, 4 * LANES))
    return separable_sets, ranks
