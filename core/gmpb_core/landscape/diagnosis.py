"""The two parts of an error: standing on a lower peak, and standing below that peak's summit."""

from typing import NamedTuple

import numpy as np

from gmpb_core.basics.arrays import Array, starts
from gmpb_core.kernel.peaks import Peaks


class ErrorParts(NamedTuple):
    """The two parts of some errors. Neither is negative, and they add up to those errors.

    Attributes:
        wrong_peak: the height that is lost because the point stands on a lower peak than the highest.
        unrefined: how far the point lies below the summit of the peak that it stands on.
    """

    wrong_peak: Array
    unrefined: Array


class Diagnosis(NamedTuple):
    """The two parts of the errors of a run's best points.

    Attributes:
        by_environment: an entry for each environment, summed over the groups.
        by_group: an entry for each of `Scenario.sizes`, averaged over the environments, if that is known.
    """

    by_environment: ErrorParts
    by_group: ErrorParts | None = None


class PartsTally(NamedTuple):
    """The parts of the errors so far. It is never written to, so copies of a benchmark can share it."""

    totals: tuple[tuple[float, float], ...] = ()
    group_sums: Array | float = 0.0

    def plus(self, parts: ErrorParts) -> "PartsTally":
        """Return the tally with one more environment."""
        totals = float(parts.wrong_peak.sum()), float(parts.unrefined.sum())
        return PartsTally((*self.totals, totals), self.group_sums + np.array(parts))

    def diagnosis(self) -> Diagnosis:
        """Return the diagnosis of the environments so far. There must be at least one."""
        group_means = np.asarray(self.group_sums) / len(self.totals)
        return Diagnosis(ErrorParts(*np.array(self.totals).T), ErrorParts(*group_means))


def split_error(peaks: Peaks, width_exponent: int, point: Array) -> ErrorParts:
    """Split a point's error in each sub-function. Among peaks with equal values, the highest counts."""
    layout = peaks.layout
    firsts = layout.first_peak[:-1]
    with np.errstate(all="ignore"):  # Far outside the box the squares overflow.
        depths = _depths(peaks, width_exponent, point)
        owners = np.repeat(np.arange(len(firsts)), layout.counts)
        winners = np.lexsort((-peaks.heights, depths - peaks.heights, owners))[firsts]
        lost = np.maximum.reduceat(peaks.heights, firsts) - peaks.heights[winners]
        return ErrorParts(layout.scales * lost, layout.scales * depths[winners])


def _depths(peaks: Peaks, width_exponent: int, point: Array) -> Array:
    """Return how far each peak's value at the point lies below its height (equations 2 and 3)."""
    sizes = peaks.layout.peak_sizes
    y = _rotated_offsets(peaks, point)
    eta = np.repeat(peaks.eta.reshape(-1, 4).T, sizes, axis=1)
    log = np.log(np.where(y == 0, 1.0, np.abs(y)))
    ripples = np.sin(np.where(y > 0, eta[:2], eta[2:]) * log).sum(axis=0)
    z = y * np.exp(np.repeat(peaks.tau, sizes) * ripples)
    squares = np.add.reduceat(peaks.widths**width_exponent * z * z, starts(sizes)[:-1])
    depths: Array = np.sqrt(np.where(np.isnan(squares), np.inf, squares))
    return depths


def _rotated_offsets(peaks: Peaks, point: Array) -> Array:
    """Return R (x - c) for every peak, end to end like the centres."""
    layout = peaks.layout
    owners = np.repeat(np.arange(len(layout.sizes)), layout.counts * layout.sizes)
    within = np.arange(len(owners)) - layout.first_coordinate[owners]
    variables = layout.variables[layout.first_variable[owners] + within % layout.sizes[owners]]
    offsets = point[variables] - peaks.centers
    # This is the whole product for a separable variable, whose matrices have one entry each.
    y: Array = offsets * peaks.rotations[layout.first_entry[owners] + within]
    for index in np.flatnonzero(layout.sizes > 1).tolist():
        own = slice(*layout.first_coordinate[index : index + 2])
        matrices = layout.matrices(peaks.rotations, index)
        y[own] = np.einsum("kij,kj->ki", matrices, offsets[own].reshape(len(matrices), -1)).ravel()
    return y
