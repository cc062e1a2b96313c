"""The random numbers behind an instance.

NumPy promises the raw output of PCG64 for ever, but not the methods of `Generator`, so the transforms
are our own. Any edit that changes a number drawn here changes every instance.
"""

import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gmpb_core.basics.arrays import Array

GENERATOR_VERSION = 1


class Stream:
    """The numbers for one purpose in one environment. No stream depends on the use of another."""

    def __init__(self, seed: int, sizes: Sequence[int], environment: int, purpose: str) -> None:
        # The sizes keep scenarios of different structure independent of each other at the same seed.
        key = (zlib.crc32(np.array(sizes, "<i8").tobytes()), zlib.crc32(purpose.encode()), environment)
        self._bits = np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key))

    def raw(self, count: int) -> NDArray[np.uint64]:
        """Uniform 64-bit integers."""
        return self._bits.random_raw(count)

    def uniform(self, count: int) -> Array:
        """Uniform numbers strictly between 0 and 1."""
        return ((self.raw(count) >> np.uint64(12)).astype(np.float64) + 0.5) * 2.0**-52

    def normal(self, count: int) -> Array:
        """Standard normal numbers, by the Box-Muller transform."""
        radius, turn = self.uniform(2 * count).reshape(count, 2).T
        normal: Array = np.sqrt(-2 * np.log(radius)) * np.cos(2 * np.pi * turn)
        return normal
