"""Scales and legends, as all charts have them."""

from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gmpb_adapters.plots.style import folded
from gmpb_core.arrays import Array

WIDTH = 7.0  # inches: the two columns of a journal's page
NAME_WIDTH = 34  # characters
LEGEND_CHARACTERS = 105


def scale(axes: Axes, which: Literal["x", "y"], arrays: Iterable[Array]) -> None:
    """Make an axis logarithmic if its values span more than a factor of ten, without hiding an error of 0."""
    values = np.concatenate([array[np.isfinite(array)] for array in arrays])
    positive = values[values > 0]
    span = float(positive.max()) / float(positive.min()) if len(positive) else 1
    axis, set_scale = (axes.xaxis, axes.set_xscale) if which == "x" else (axes.yaxis, axes.set_yscale)
    if len(positive) == len(values) and span > 10:
        set_scale("log")
        if span < 300:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 3)))
    elif span > 1000:
        set_scale("symlog", linthresh=10 ** np.ceil(np.log10(positive.min())))
    else:
        return
    axis.set_major_formatter("{x:g}")  # The default is written in mathtext, which is off.
    axis.set_minor_locator(ticker.NullLocator())


def add_legend(figure: Figure, handles: Sequence[Artist], names: Sequence[str]) -> None:
    """Put the legend below the axes, and make the figure taller by its height."""
    labels = [folded(name, NAME_WIDTH + 10) for name in names]
    longest = max(len(line) for label in labels for line in label.splitlines())
    columns = max(1, min(len(labels), LEGEND_CHARACTERS // (longest + 9)))
    # The names are put in afterwards, because matplotlib may hide one that starts with an underscore.
    legend = figure.legend(
        handles, ["name"] * len(labels), loc="outside lower center", ncols=columns, handlelength=3.2
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    figure.set_figheight(figure.get_figheight() + height_of(labels) / columns)


def height_of(labels: Iterable[str]) -> float:
    """The inches that these labels take when one stands below the other."""
    return sum(0.22 + 0.15 * label.count("\n") for label in labels)
