"""The random numbers of one environment, by their purpose. Generators differ in little else."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.generation.streams import Stream
from gmpb_core.kernel.peaks import Layout
from gmpb_core.kernel.rotations import all_planes, orthonormalise_rows, shuffle
from gmpb_core.scenario.settings import Settings


class Draws(ABC):
    """A generator's numbers for one environment. Arrays are flat, and ordered as in `Peaks`.

    Attributes:
        shuffles_variables: whether the variables are shuffled before they are cut into groups.
        turn: 1, or -1 if an angle turns a peak the other way than in equation 4.
        position: the generator's state, from which the next environment's draws go on.
    """

    shuffles_variables: ClassVar[bool] = True
    turn: ClassVar[float] = 1.0
    position: Any = None

    @abstractmethod
    def __init__(
        self, seed: int, layout: Layout, settings: list[Settings], environment: int, position: Any
    ) -> None: ...

    @abstractmethod
    def uniform(self, purpose: str, count: int) -> Array:
        """Return the uniform numbers that place a quantity within the range of this name."""

    @abstractmethod
    def normal(self, purpose: str, count: int) -> Array:
        """Return the normal numbers that the severity of this name multiplies."""

    @abstractmethod
    def first_rotations(self, index: int) -> Iterator[Array]:
        """Yield the first rotation matrix, R(0), of each peak of a sub-function."""

    @abstractmethod
    def plane_orders(self, index: int) -> Iterator[Indices]:
        """Yield the planes of each peak of a sub-function, in the order of their turns (equation 5)."""

    @staticmethod
    def mirror(values: Array, low: Array, high: Array) -> Array:
        """Reflect each value at its bounds until it is inside (equation 12)."""
        span = high - low
        folded = np.mod(values - low, np.where(span > 0, 2 * span, 1.0))
        reflected = np.clip(low + np.minimum(folded, 2 * span - folded), low, high)
        return np.where((low <= values) & (values <= high), values, reflected)


class NativeDraws(Draws):
    """Each purpose has a stream of its own, so the order of the draws does not matter."""

    def __init__(
        self, seed: int, layout: Layout, settings: list[Settings], environment: int, position: Any
    ) -> None:
        self._seed, self._layout, self._settings, self._environment = seed, layout, settings, environment

    def uniform(self, purpose: str, count: int) -> Array:
        return self._stream(purpose).uniform(count)

    def normal(self, purpose: str, count: int) -> Array:
        return self._stream(purpose).normal(count)

    def first_rotations(self, index: int) -> Iterator[Array]:
        stream, size = self._stream(f"rotation {index}"), self._layout.sizes[index]
        draw = stream.normal if self._settings[index].initial_rotation == "normal" else stream.uniform
        for _ in range(self._layout.counts[index]):
            columns = draw(size * size).reshape(size, size)
            orthonormalise_rows(columns)
            yield columns.T

    def plane_orders(self, index: int) -> Iterator[Indices]:
        stream, planes = self._stream(f"rotation {index}"), all_planes(self._layout.sizes[index])
        for _ in range(self._layout.counts[index]):
            shuffle(planes, stream.raw(len(planes)))
            yield planes

    def _stream(self, purpose: str) -> Stream:
        return Stream(self._seed, self._layout.sizes.tolist(), self._environment, purpose)
