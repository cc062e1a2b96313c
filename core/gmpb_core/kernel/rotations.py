"""Rotation matrices (equations 4 and 5), without BLAS, whose results vary with its number of threads."""

import math

import numpy as np
from numpy.typing import NDArray

from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.kernel.compiling import compiled, inlined


@compiled
def orthonormalise_rows(matrix: Array) -> None:
    """Apply Gram-Schmidt in place. This gives the QR factor whose triangle has a positive diagonal."""
    for i in range(len(matrix)):
        for _ in range(2):  # The second pass removes what rounding left of the earlier rows.
            for earlier in range(i):
                overlap = _dot(matrix, i, earlier)
                for j in range(len(matrix)):
                    matrix[i, j] -= overlap * matrix[earlier, j]
        length = math.sqrt(_dot(matrix, i, i))
        for j in range(len(matrix)):
            matrix[i, j] /= length


@inlined
def _dot(matrix: Array, p: int, q: int) -> float:
    total = 0.0
    for j in range(len(matrix)):
        total += matrix[p, j] * matrix[q, j]
    return total


@compiled
def shuffle(items: Indices, bits: NDArray[np.uint64]) -> None:
    """Shuffle in place by Fisher-Yates, with one random integer for each item."""
    for i in range(len(items) - 1, 0, -1):
        j = bits[i] % np.uint64(i + 1)
        items[i], items[j] = items[j], items[i]


def all_planes(size: int) -> Indices:
    """Return every pair of axes p < q, each written as p * size + q."""
    return np.flatnonzero(np.triu(np.ones((size, size), dtype=bool), k=1))


@compiled
def apply_givens(matrix: Array, planes: Indices, angle: float) -> None:
    """Multiply `matrix` from the left by G_pq(angle) for each plane in turn, in place."""
    size = len(matrix)
    cos, sin = math.cos(angle), math.sin(angle)
    for plane in planes:
        p, q = plane // size, plane % size
        for j in range(size):
            upper, lower = matrix[p, j], matrix[q, j]
            matrix[p, j] = cos * upper - sin * lower
            matrix[q, j] = sin * upper + cos * lower
