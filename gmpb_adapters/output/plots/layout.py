"""Room for text: the size of a chart follows from its labels, so that none is printed over another."""

import math
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.textpath import text_to_path
from matplotlib.transforms import ScaledTranslation

from gmpb_adapters.output.plots.style import Chart, folded
from gmpb_core.basics.errors import BadValueError

MISSING_GLYPH = "Glyph .* missing from|Matplotlib currently does not support"
TICK_AND_GAPS = 0.15  # inches
HANDLE = 3.2
"""The length of a line in a legend, in units of the type's size. It shows the dashes beside the marker."""


def chart_width() -> float:
    """Return the width of a chart. All lengths in this module are in inches."""
    return float(matplotlib.rcParams["figure.figsize"][0])


def plot_height() -> float:
    """Return the height that suits one plot across the chart."""
    return 1.75 + 0.19 * chart_width()


def em() -> float:
    """Return the size of the largest type that a label may get."""
    keys: tuple[Any, ...] = (
        "font.size",
        "xtick.labelsize",
        "ytick.labelsize",
        "legend.fontsize",
        "axes.titlesize",
    )
    return max(FontProperties(size=matplotlib.rcParams[key]).get_size_in_points() for key in keys) / 72


def width_of(labels: Iterable[str]) -> float:
    """Return the width of the longest line."""
    font = FontProperties(size=72 * em())
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", MISSING_GLYPH)  # Drawing the label will tell of that.
        lines = (line for label in labels for line in label.split("\n"))
        return max(text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines) / 72


def height_of(labels: Iterable[str]) -> float:
    """Return the height of these labels when one stands below the other."""
    return em() * sum(1.75 + 1.25 * label.count("\n") for label in labels)


def fitted(names: Iterable[str], width: float) -> list[str]:
    """Break each name into lines of about this width."""
    return [folded(name, max(4, int(width / (0.6 * em())))) for name in names]


def tallest(labels: Iterable[str]) -> float:
    """Return the height of a row that can hold any of the labels."""
    return max(height_of([label]) for label in labels)


def panels(
    count: int, across: int, height: float, share_y: bool = False, ax: Axes | None = None
) -> tuple[Figure, list[Axes]]:
    """Make a chart with evenly filled rows of at most `across` panels, or take the user's `ax` for one."""
    if ax is not None:
        if count > 1:
            raise BadValueError(
                f"this figure has {count} panels, and ax= holds one; leave ax out, or narrow the figure with "
                "scenario= or indicator= if its panels are those"
            )
        ax.set_axisbelow(True)
        return ax.figure.figure, [ax]  # The axes may lie in a subfigure.
    rows = math.ceil(count / across)
    figure = Chart((chart_width(), rows * height))
    cells = figure.add_gridspec(rows, math.ceil(count / rows))
    made: list[Axes] = []
    for place in range(count):
        made.append(figure.add_subplot(cells[place], sharey=made[0] if share_y and made else None))
        made[-1].set_axisbelow(True)
        if share_y and place % cells.ncols:
            made[-1].tick_params(labelleft=False)
    return figure, made


def label_rows(made: Sequence[Axes], name: str, height: float) -> None:
    """Name the vertical axis of the first panel of each row."""
    (label,) = fitted([name], height - 2 * em())
    for axes in made:
        if len(made) == 1 or ((cell := axes.get_subplotspec()) and cell.is_first_col()):
            axes.set_ylabel(label)


def mark_row(axes: Axes, place: int, text: str) -> None:
    """Say why a row is empty, so that it is not read as zero."""
    axes.text(
        0.02, place, text, transform=axes.get_yaxis_transform(), va="center", color="0.35", style="italic"
    )


def add_legend(
    figure: Figure, handles: Sequence[Artist], names: Sequence[str], ax: Axes | None = None
) -> None:
    """Put the legend into the user's `ax`, or else below the panels of a figure that grows by its height."""
    if not names:
        return
    beside = (HANDLE + 1.8) * em()
    labels = fitted(names, min(chart_width() - beside - 2 * em(), 27 * em()))
    columns = max(1, min(len(labels), int(chart_width() / (width_of(labels) + beside))))
    # The names are put in afterwards, because matplotlib may hide one that starts with an underscore.
    blanks = ["name"] * len(labels)
    if ax is None:
        legend = figure.legend(
            handles, blanks, loc="outside lower center", ncols=columns, handlelength=HANDLE, columnspacing=1
        )
        height = max(map(height_of, np.array_split(np.array(labels), columns)))
        figure.set_figheight(figure.get_figheight() + height)
    else:
        legend = ax.legend(handles, blanks, handlelength=HANDLE, fontsize="small", labelspacing=0.25)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)


def lay_out_once(figure: Figure) -> None:
    """Place the panels of a chart that has no layout engine. An engine would double the time to save it."""
    FigureCanvasAgg(figure)  # Its renderer remembers the size of each text.
    for axes in figure.axes:
        axes.spines[:].set_in_layout(False)
        _pin_label(axes, axes.xaxis)
        _pin_label(axes, axes.yaxis)
    top = max((legend.get_window_extent().y1 for legend in figure.legends), default=0)
    TightLayoutEngine(pad=0.5, h_pad=1, w_pad=1, rect=(0, top / figure.bbox.height, 1, 1)).execute(figure)


def _pin_label(axes: Axes, axis: Axis) -> None:
    """Fix the name of an axis beyond its ticks. matplotlib would measure those again at every step."""
    across = axis is axes.xaxis
    ticks = axis.get_ticklabels() if axis.get_label_text() else []
    depth = max((tick.get_window_extent().size[int(across)] for tick in ticks), default=0)
    away = -(depth / axes.figure.dpi + TICK_AND_GAPS)
    shift = ScaledTranslation(away * (not across), away * across, axes.figure.dpi_scale_trans)
    axis.set_label_coords(0.5 * across, 0.5 * (not across), axes.transAxes + shift)
