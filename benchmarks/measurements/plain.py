"""The yardstick: GMPB as one would write it in NumPy, vectorised over peaks and points."""

from typing import Any

import numpy as np

from gmpb_adapters import Landscape
from gmpb_core.basics.arrays import Array


class PlainSubfunction:
    """One weighted term of equation 1. Its arrays have the axes (peak, point, variable)."""

    def __init__(self, data: dict[str, Any], width_exponent: int, dimension: int) -> None:
        self.variables = np.array(data["variables"])
        self.scale = data["weight"] * len(self.variables) / dimension
        self.centers = np.array(data["centers"])[:, None, :]
        self.transposed = np.array(data["rotations"]).swapaxes(1, 2).copy()
        self.widths = np.array(data["widths"])[:, :, None] ** width_exponent
        self.heights = np.array(data["heights"])[:, None, None]
        self.tau = np.array(data["tau"])[:, None, None]
        self.eta = tuple(np.array(data["eta"]).T[..., None, None])

    def __call__(self, points: Array) -> Array:
        y = (points[:, self.variables] - self.centers) @ self.transposed
        logarithm, above = np.log(np.maximum(np.abs(y), 1e-300)), y > 0
        a, b = np.where(above, self.eta[0], self.eta[2]), np.where(above, self.eta[1], self.eta[3])
        y *= np.exp(self.tau * (np.sin(a * logarithm) + np.sin(b * logarithm)))
        return self.scale * (self.heights - np.sqrt((y * y) @ self.widths)).max(axis=0)[:, 0]


class PlainEvaluator:
    """Evaluates every peak in full."""

    def __init__(self, landscape: Landscape) -> None:
        data = landscape.to_dict()
        self.terms = [
            PlainSubfunction(sub, data["width_exponent"], landscape.dimension) for sub in data["subfunctions"]
        ]

    def evaluate(self, points: Array) -> Array:
        batch = np.atleast_2d(points)
        return sum(term(batch) for term in self.terms)
