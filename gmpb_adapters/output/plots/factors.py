"""The chart of an indicator against a factor."""

import math

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gmpb_adapters.comparison.factors import DIMENSION, Factor, Sweep
from gmpb_adapters.output.plots import layout
from gmpb_adapters.output.plots.axes import draw_curve, scale, space_ticks
from gmpb_adapters.statistics.curves import Average, Band, averaged
from gmpb_adapters.statistics.grid import Grid
from gmpb_core.basics.arrays import Array

PANEL_WIDTH = 17  # times the size of the type


def factor_chart(
    grid: Grid,
    indicator: str,
    factor: Factor,
    average: Average = "mean",
    band: bool = True,
    ax: Axes | None = None,
) -> Figure:
    """Draw a panel for each sweep of the factor, with a line and a band for each optimizer."""
    sweeps, scores, em = factor.sweeps, grid.table(indicator), layout.em()
    across = max(1, min(len(sweeps), int(layout.chart_width() / (PANEL_WIDTH * em))))
    width = layout.chart_width() / across - 5 * em
    titles = layout.fitted((sweep.held for sweep in sweeps), width)
    height = layout.plot_height() if len(sweeps) == 1 else 14 * em + layout.tallest(titles)
    below = max(_turned_length(sweep, width) for sweep in sweeps)
    # The sweeps of an option or of the dimension lie on different problems, whose errors differ widely.
    share_y = not (factor.of_option or factor.name == DIMENSION)
    figure, panels = layout.panels(len(sweeps), across, height + below, share_y, ax)
    of_sweeps = dict.fromkeys(line for sweep in sweeps for line in sweep.lines)
    order = list(of_sweeps if factor.of_option else grid.methods)
    lines, drawn = {}, []
    for axes, sweep, title in zip(panels, sweeps, titles, strict=True):
        places, middles = _place_values(axes, sweep, width), []
        for line, cells in sweep.lines.items():
            if any(runs := [cell and scores[cell.family].get(cell.method) for cell in cells]):
                curve, name = _curve(runs, average), factor.line_names[line]
                lines[name] = draw_curve(axes, places, curve, order.index(line), band, label=name, lw=1.3)
                middles.append(curve.middle)
        axes.set(title=title, xlabel=factor.name)
        axes.grid(axis="y")
        drawn += middles
        if not share_y:
            scale(axes, "y", middles)
    if share_y:
        scale(panels[0], "y", drawn)
    layout.label_rows(panels, f"{grid.indicators[indicator].title} ({average})", height)
    layout.add_legend(figure, list(lines.values()), list(lines), ax)
    return figure


def _turned_length(sweep: Sweep, width: float) -> float:
    """Return the room below the axis that the values need if they must be turned to fit, and else 0."""
    length = layout.width_of(sweep.values)
    return length if sweep.positions is None and length + layout.em() > width / len(sweep.values) else 0


def _curve(scores: list[dict[int, float] | None], average: Average) -> Band:
    """Return the average of each value's runs. A value without runs leaves a gap."""
    points = [averaged(np.array(list(row.values()) if row else [math.nan]), average) for row in scores]
    return Band(*np.transpose(points))


def _place_values(axes: Axes, sweep: Sweep, width: float) -> Array:
    """Put a tick at each value, and return where they stand. Values that are no numbers stand evenly."""
    if sweep.positions is None:
        places, turned = np.arange(len(sweep.values), dtype=float), _turned_length(sweep, width) > 0
        step = math.ceil(layout.height_of(sweep.values) / width) if turned else 1
        axes.set_xticks(places[::step], sweep.values[::step], rotation=90 * turned)
        axes.set_xlim(-0.5, len(places) - 0.5)
        return places
    places = np.array(sweep.positions, float)
    # Values such as 5, 10 and 50 were chosen on a logarithmic scale, and stand further apart on one.
    if places[0] > 0 and places[-1] > 5 * places[0] and _least_gap(np.log(places)) > _least_gap(places):
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(ticker.NullLocator())
    axes.xaxis.set_major_formatter("{x:.10g}")
    space_ticks(axes.xaxis, ticker.FixedLocator(sweep.positions))
    return places


def _least_gap(places: Array) -> float:
    return float(np.diff(places).min() / np.ptp(places))
