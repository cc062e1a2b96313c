"""One environment of a benchmark, as a pure function."""

import math
from collections.abc import Mapping
from typing import Any, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from gmpb_core.basics.arrays import Array, Batch, Point, UnknownShape
from gmpb_core.kernel.evaluate import evaluate
from gmpb_core.kernel.landscape_arrays import pack_landscape
from gmpb_core.kernel.peaks import Peaks
from gmpb_core.landscape.diagnosis import ErrorParts, split_error
from gmpb_core.landscape.landscape_format import read_landscape, write_landscape
from gmpb_core.landscape.points import as_points, require_finite


class Landscape:
    """An immutable landscape. Its evaluations are not counted: it is for analysis, not for optimizers.

    Get one from `Benchmark.landscape` or `Landscape.from_dict`.

    Examples:
        >>> from gmpb_adapters import Benchmark
        >>> landscape = Benchmark("f1", seed=1).landscape
        >>> landscape.evaluate(landscape.optimum_position) == landscape.optimum_value
        True
    """

    __slots__ = ("_arrays", "_optimum_position", "_optimum_value", "_peaks", "_width_exponent")

    def __init__(self, peaks: Peaks, width_exponent: int) -> None:
        self._peaks = peaks
        self._width_exponent = width_exponent
        self._arrays = pack_landscape(peaks, width_exponent)
        summit = peaks.summit()
        # Summed by the kernel itself, so that rounding can put no value above it.
        self._optimum_value = float(self._values(summit[None])[0])
        self._optimum_position = summit

    @property
    def dimension(self) -> int:
        """The number of variables."""
        return len(self._optimum_position)

    @property
    def optimum_value(self) -> float:
        """The highest value."""
        return self._optimum_value

    @property
    def optimum_position(self) -> Array:
        """A point with the highest value."""
        return self._optimum_position.copy()

    @property
    def groups(self) -> tuple[tuple[int, ...], ...]:
        """The variables of each sub-function. A separable variable is a group of one."""
        layout = self._peaks.layout
        return tuple(tuple(part.tolist()) for part in np.split(layout.variables, layout.first_variable[1:-1]))

    @property
    def promising_regions(self) -> int:
        """The product of the sub-functions' numbers of peaks (equation 13), as an exact integer.

        It is an upper bound on the promising regions, because a peak can cover another.

        Examples:
            >>> from gmpb_adapters import Benchmark, Scenario
            >>> Benchmark(Scenario(groups=(2, 5), peaks=3), seed=1).landscape.promising_regions
            9
        """
        return math.prod(self._peaks.layout.counts.tolist())

    @overload
    def evaluate(self, x: UnknownShape) -> Any: ...
    @overload
    def evaluate(self, x: Point) -> float: ...
    @overload
    def evaluate(self, x: Batch) -> Array: ...
    def evaluate(self, x: Any) -> float | Array:
        """Return F at a point of shape (d,), as a float, or at a batch of shape (n, d), as an array."""
        points, single = as_points(x, self.dimension)
        require_finite(points)
        values = self._values(points)
        return values.item() if single else values

    def diagnose(self, x: ArrayLike) -> ErrorParts:
        """Split the error of a point into `wrong_peak` and `unrefined`, with an entry for each of `groups`.

        A batch of points gives a row for each.

        Examples:
            >>> from gmpb_adapters import Benchmark
            >>> landscape = Benchmark("f1", seed=1).landscape
            >>> parts = landscape.diagnose(landscape.optimum_position + 0.01)
            >>> bool(parts.wrong_peak.sum() == 0 < parts.unrefined.sum())
            True
        """
        points, single = as_points(x, self.dimension)
        require_finite(points)
        parts = np.empty((2, len(points), len(self._peaks.layout.sizes)))
        for row, point in enumerate(points):
            parts[:, row] = split_error(self._peaks, self._width_exponent, point)
        return ErrorParts(*(parts[:, 0] if single else parts))

    def to_dict(self) -> dict[str, Any]:
        """Return all the numbers that define the landscape, ready for JSON."""
        return write_landscape(self._peaks, self._width_exponent)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Make a landscape from what `to_dict` returned."""
        return cls(*read_landscape(data))

    def _values(self, points: Array) -> Array:
        """Return F at points that have passed `as_points` and `require_finite`."""
        values = np.empty(len(points))
        evaluate(self._arrays, points, values)
        return values

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._peaks, self._width_exponent)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def __repr__(self) -> str:
        return f"<Landscape of {self.dimension} variables, optimum {self.optimum_value:.6g}>"
