"""The public plot of a `Landscape`. matplotlib is loaded only when it is called."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np

from gmpb_adapters.output.plots.slices import checked_variables, slice_of
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name, whole_number
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.landscape.landscape import Landscape
from gmpb_core.scenario.settings import Settings

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

KINDS = ("contour", "surface")
MOST_TICKS = 1000


def plot_landscape(
    landscape: Landscape | Benchmark,
    variables: Sequence[int] | None = None,
    *,
    kind: Literal["contour", "surface"] = "contour",
    bounds: tuple[float, float] | None = None,
    resolution: int = 150,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw a landscape along one or two variables, with all others at the optimum, and return the figure.

    A cross marks the optimum, except on a surface. No evaluation is counted.

    Examples:
        >>> from matplotlib.figure import Figure
        >>> from gmpb_adapters import Benchmark, plot_landscape
        >>> landscape = Benchmark("f1", seed=1).landscape
        >>> left, right = Figure().subplots(1, 2)
        >>> figure = plot_landscape(landscape, ax=left)
        >>> figure = plot_landscape(landscape, variables=[7], ax=right)
        >>> right.get_xlabel()
        'x[7]'

    Args:
        landscape: a `Landscape`, or a `Benchmark` for its present one.
        variables: one or two indices, from 0. By default they are two of the smallest group.
        kind: "contour" or "surface". One variable gives a curve.
        bounds: the lower and the upper end of each axis. By default they are the benchmark's box, or -50
            and 50 for a `Landscape`, which has no box.
        resolution: the number of points along each variable, from 3 to 1,000.
        ax: the axes to draw into. A surface needs axes with `projection="3d"`.
    """
    from gmpb_adapters.output.plots.landscapes import draw_slice

    if kind not in KINDS:
        raise unknown_name("kind", kind, KINDS)
    if (resolution := whole_number("resolution", resolution, 3)) > MOST_TICKS:
        raise BadValueError(f"resolution must be at most {MOST_TICKS:,}, not {resolution:,}")
    if not isinstance(landscape, Landscape | Benchmark):
        raise BadTypeError(f"expected a Landscape, such as Benchmark('f1', 1).landscape, not {landscape!r}")
    lower, upper = _box(landscape, bounds)
    if isinstance(landscape, Benchmark):
        landscape = landscape.landscape
    piece = slice_of(landscape, checked_variables(variables, landscape), lower, upper, resolution)
    if bounds is None and not piece.holds_optimum:
        raise BadValueError("the optimum lies outside the box from -50 to 50; give bounds=(low, high)")
    return draw_slice(piece, kind, ax)


def _box(source: Landscape | Benchmark, bounds: tuple[float, float] | None) -> tuple[Array, Array]:
    if bounds is None and isinstance(source, Benchmark):
        return source.lower, source.upper
    low, high = (Settings() if bounds is None else Settings(bounds=bounds)).interval("bounds")
    return np.full(source.dimension, low), np.full(source.dimension, high)
