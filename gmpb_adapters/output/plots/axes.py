"""Scales, ticks and lines, as all charts have them."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, Literal

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D

from gmpb_adapters.output.plots.layout import em
from gmpb_adapters.output.plots.style import pen
from gmpb_adapters.statistics.curves import Band
from gmpb_core.basics.arrays import Array, Indices

ROUND_STEPS = (1, 2, 5, 10)


class SpacedLocator(ticker.Locator):
    """Every n-th tick of another locator, with the least n that keeps the labels apart."""

    def __init__(self, axis: Axis, locator: ticker.Locator) -> None:
        self._axis, self._locator, self._em = axis, locator, em()
        locator.set_axis(axis)

    def __call__(self) -> Any:
        axis, ticks = self._axis, np.asarray(self._locator(), float)
        across = axis is axis.axes.xaxis
        ends = axis.get_transform().transform(axis.get_view_interval())
        shares = (axis.get_transform().transform(ticks) - ends[0]) / (ends[1] - ends[0])
        seen = abs(shares - 0.5) <= 0.5 + 1e-9
        ticks, shares = ticks[seen], shares[seen]
        if across:
            texts = axis.get_major_formatter().format_ticks(list(ticks))
            sizes = np.array([0.64 * len(re.sub(r"\\[a-z]+|[${}]", "", text)) + 0.5 for text in texts])
        else:
            sizes = np.full(len(ticks), 1.3)
        length = axis.axes.bbox.size[0 if across else 1] / axis.axes.figure.dpi / self._em
        for step in range(1, len(ticks)):
            kept = sizes[::step]
            if np.all(length * abs(np.diff(shares[::step])) >= (kept[1:] + kept[:-1]) / 2):
                return ticks[::step]
        return ticks[:1]

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        return self._locator.nonsingular(v0, v1)

    def view_limits(self, vmin: float, vmax: float) -> tuple[float, float]:
        return self._locator.view_limits(vmin, vmax)


def space_ticks(axis: Axis, locator: ticker.Locator | None = None) -> None:
    """Give the axis a few round ticks, or the locator's, without those whose numbers would overlap."""
    axis.set_major_locator(SpacedLocator(axis, locator or ticker.MaxNLocator(7, steps=ROUND_STEPS)))


def scale(axes: Axes, which: Literal["x", "y"], arrays: Iterable[Array]) -> None:
    """Make an axis logarithmic if its values span more than a factor of ten, without hiding an error of 0."""
    values = np.concatenate([[], *(array[np.isfinite(array)] for array in arrays)])
    positive = values[values > 0]
    span = float(positive.max()) / float(positive.min()) if len(positive) else 1
    axis, set_scale = (axes.xaxis, axes.set_xscale) if which == "x" else (axes.yaxis, axes.set_yscale)
    if len(positive) == len(values) and span > 10:
        set_scale("log")
        space_ticks(axis, ticker.LogLocator(subs=(1, 3) if span < 300 else (1,), numticks=9))
    elif span > 1000:
        set_scale("symlog", linthresh=10 ** np.ceil(np.log10(positive.min())))
        space_ticks(axis, axis.get_major_locator())
    else:
        space_ticks(axis)
        return
    axis.set_major_formatter("{x:g}")  # The default is written in mathtext, which the page has off.
    axis.set_minor_locator(ticker.NullLocator())


def draw_curve(
    axes: Axes, across: Array | Indices | Sequence[float], curve: Band, place: int, band: bool, **style: Any
) -> Line2D:
    """Draw a line and its band with the pen of this place."""
    (line,) = axes.plot(across, curve.middle, **pen(place), **style)
    if band and np.isfinite(curve.low).any():
        axes.fill_between(across, curve.low, curve.high, color=line.get_color(), alpha=0.18, linewidth=0)
    return line
