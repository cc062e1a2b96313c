"""The numbers that define a landscape, with all sub-functions end to end in flat arrays."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gmpb_core.basics.arrays import Array, Indices, starts


class Layout:
    """What no change alters: the sub-functions' variables, weights and numbers of peaks."""

    def __init__(self, variables: Indices, sizes: Indices, counts: Indices, weights: Array) -> None:
        self.variables = variables
        self.sizes = sizes
        self.counts = counts
        self.weights = weights
        self.first_variable = starts(sizes)
        self.first_peak = starts(counts)
        self.first_coordinate = starts(counts * sizes)
        self.first_entry = starts(counts * sizes * sizes)

    @property
    def scales(self) -> Array:
        """The factor of each sub-function in equation 1."""
        return self.weights * self.sizes / len(self.variables)

    @property
    def peak_sizes(self) -> Indices:
        """The number of coordinates of each peak."""
        return np.repeat(self.sizes, self.counts)

    def matrices(self, rotations: Array, index: int) -> Array:
        """Return a view of one sub-function's matrices within the flat `rotations`."""
        size = self.sizes[index]
        return rotations[self.first_entry[index] : self.first_entry[index + 1]].reshape(-1, size, size)


class Subfunction(NamedTuple):
    """One sub-function of m peaks and n variables."""

    variables: Indices  # (n,)
    weight: float
    centers: Array  # (m, n)
    heights: Array  # (m,)
    widths: Array  # (m, n)
    tau: Array  # (m,)
    eta: Array  # (m, 4)
    rotations: Array  # (m, n, n)


@dataclass(frozen=True, eq=False)
class Peaks:
    """Every peak of one environment. Each array holds the flattened arrays of all `Subfunction`s."""

    layout: Layout
    centers: Array
    heights: Array
    widths: Array
    tau: Array
    eta: Array
    rotations: Array

    def subfunction(self, index: int) -> Subfunction:
        """Return views of one sub-function's part of the arrays."""
        layout = self.layout
        peaks = slice(*layout.first_peak[index : index + 2])
        coordinates = slice(*layout.first_coordinate[index : index + 2])
        return Subfunction(
            variables=layout.variables[slice(*layout.first_variable[index : index + 2])],
            weight=float(layout.weights[index]),
            centers=self.centers[coordinates].reshape(-1, layout.sizes[index]),
            heights=self.heights[peaks],
            widths=self.widths[coordinates].reshape(-1, layout.sizes[index]),
            tau=self.tau[peaks],
            eta=self.eta.reshape(-1, 4)[peaks],
            rotations=layout.matrices(self.rotations, index),
        )

    def subfunctions(self) -> list[Subfunction]:
        """Return views of every sub-function."""
        return [self.subfunction(index) for index in range(len(self.layout.sizes))]

    def by_height(self) -> Indices:
        """Return the indices of the peaks, from the highest to the lowest within each sub-function."""
        owner = np.repeat(np.arange(len(self.layout.counts)), self.layout.counts)
        return np.lexsort((-self.heights, owner))

    def summit(self) -> Array:
        """Return the point at which every sub-function is at the centre of its highest peak."""
        layout = self.layout
        highest = self.by_height()[layout.first_peak[:-1]]
        jumps = starts(layout.peak_sizes)[highest] - layout.first_variable[:-1]
        point = np.empty(len(layout.variables))
        point[layout.variables] = self.centers[np.arange(len(point)) + np.repeat(jumps, layout.sizes)]
        return point
