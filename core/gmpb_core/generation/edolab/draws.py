"""What EDOLAB draws for one environment. One stream, seeded once, serves all environments in turn."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.generation.draws import Draws
from gmpb_core.generation.edolab.matlab_stream import MatlabStream
from gmpb_core.generation.edolab.python_stream import PythonStream
from gmpb_core.kernel.peaks import Layout
from gmpb_core.kernel.rotations import all_planes, orthonormalise_rows
from gmpb_core.scenario.settings import Settings


class EdolabDraws(Draws):
    """All numbers of an environment are drawn at once, in EDOLAB's order, and handed out by their purpose."""

    shuffles_variables = False
    turn = -1.0  # EDOLAB's Givens matrix is the transpose of equation 4.

    stream: ClassVar[type[MatlabStream | PythonStream]]
    unused_per_peak: ClassVar[int]
    """So many uniform numbers are drawn after the first matrices, and thrown away."""
    step_order: ClassVar[tuple[str, ...]]

    def __init__(
        self, seed: int, layout: Layout, settings: list[Settings], environment: int, position: Any
    ) -> None:
        stream = self.stream(seed, position)
        peaks, size = layout.counts.item(), layout.sizes.item()
        self._size = size
        if environment == 0:
            shapes = {"bounds": (peaks, size), "height_range": (peaks,), "width_range": (peaks, size)}
            self._numbers = {purpose: stream.uniform(*shape) for purpose, shape in shapes.items()}
            draw = stream.normal if settings[0].initial_rotation == "normal" else stream.uniform
            self._matrices = [draw(size, size) for _ in range(peaks)]
            stream.uniform(self.unused_per_peak * peaks)
            shapes = {"angle_range": (peaks,), "tau_range": (peaks,), "eta_range": (peaks, 4)}
            self._numbers |= {purpose: stream.uniform(*shape) for purpose, shape in shapes.items()}
        else:
            columns = {"shift": size, "width": size, "eta": 4}
            self._numbers = {
                f"{quantity}_severity": stream.normal(peaks, columns.get(quantity, 1))
                for quantity in self.step_order
            }
            self._orders = stream.permutations(peaks, size * (size - 1) // 2)
        self.position = stream.position

    def uniform(self, purpose: str, count: int) -> Array:
        return self._numbers[purpose].reshape(count)

    normal = uniform

    def first_rotations(self, index: int) -> Iterator[Array]:
        for matrix in self._matrices:
            # Only the signs are LAPACK's, because its digits vary with the number of threads.
            signs = np.sign(np.diag(np.linalg.qr(matrix, mode="r")))
            columns = matrix.T.copy()
            orthonormalise_rows(columns)
            yield columns.T * signs

    def plane_orders(self, index: int) -> Iterator[Indices]:
        return iter(np.ascontiguousarray(all_planes(self._size)[self._orders]))

    @staticmethod
    @abstractmethod
    def mirror(values: Array, low: Array, high: Array) -> Array:
        """Reflect values at their bounds. Only a step longer than the range departs from equation 12."""


class MatlabDraws(EdolabDraws):
    """EDOLAB's MATLAB version."""

    stream = MatlabStream
    unused_per_peak = 2
    step_order = ("shift", "width", "height", "angle", "tau", "eta")

    @staticmethod
    def mirror(values: Array, low: Array, high: Array) -> Array:
        values = np.where(values > high, 2 * high - values, values)
        return np.where(values < low, 2 * low - values, values)


class PythonDraws(EdolabDraws):
    """EDOLAB's Python version."""

    stream = PythonStream
    unused_per_peak = 0
    step_order = ("shift", "height", "width", "angle", "tau", "eta")

    @staticmethod
    def mirror(values: Array, low: Array, high: Array) -> Array:
        return np.clip(MatlabDraws.mirror(values, low, high), low, high)
