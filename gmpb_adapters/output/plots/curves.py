"""Charts of the error over time, with all optimizers in one plot."""

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.labels import Labels
from gmpb_adapters.output.plots import layout
from gmpb_adapters.output.plots.axes import draw_curve, scale, space_ticks
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.statistics.curves import Average, Band, averaged, recovery, traces
from gmpb_core.basics.arrays import Indices
from gmpb_core.basics.errors import BadValueError
from gmpb_core.benchmark.indicators import trace_checkpoints

MOST_MARKED_CHANGES = 200
POINTS_IN_A_RUN = 400
"""A curve over a whole run is thinned to about so many points, which is as many as the eye can use."""
MARKERS_IN_A_CURVE = 6


def error_chart(
    selection: Selection,
    family: InstanceFamily,
    average: Average = "mean",
    band: bool = True,
    ax: Axes | None = None,
) -> Figure:
    """Draw the error over the whole run, with the changes marked."""
    settings = family.scenario
    checkpoints = trace_checkpoints(settings.change_frequency)
    kept = _thinned(checkpoints, POINTS_IN_A_RUN // settings.environments)
    begins = settings.change_frequency * np.arange(settings.environments)
    curves = {
        method: averaged(traces(list(runs.values()))[..., kept].reshape(len(runs), -1), average)
        for method, runs in selection.grid.cells[family].items()
    }
    evaluations = (begins[:, None] + checkpoints[kept]).ravel()
    # Markers stand where environments end, because curves lie furthest apart there.
    many = settings.environments >= MARKERS_IN_A_CURVE
    markable = (
        np.arange(len(evaluations))[len(kept) - 1 :: len(kept)] if many else np.arange(len(evaluations))
    )
    figure, axes = _overlaid(selection.labels, evaluations, curves, markable, band, ax, linewidth=0.8)
    changes = begins[1:] if len(begins) <= MOST_MARKED_CHANGES else begins[:0]
    axes.vlines(changes, 0, 1, transform=axes.get_xaxis_transform(), color="0.88", lw=0.5, zorder=0)
    axes.set(xlabel="evaluations", ylabel=f"{average} error", xlim=(0, settings.budget))
    axes.xaxis.set_major_formatter(ticker.EngFormatter(sep=""))
    space_ticks(axes.xaxis)
    return figure


def recovery_chart(
    selection: Selection,
    family: InstanceFamily,
    average: Average = "mean",
    band: bool = True,
    ax: Axes | None = None,
) -> Figure:
    """Draw the error since the last change, averaged over all environments but the first."""
    settings = family.scenario
    if settings.environments == 1:
        name = selection.labels[family]
        raise BadValueError(f"{name} has only one environment, so there is no change to recover from")
    checkpoints = trace_checkpoints(settings.change_frequency)
    curves = {
        method: averaged(recovery(list(runs.values())), average)
        for method, runs in selection.grid.cells[family].items()
    }
    doublings = np.flatnonzero(checkpoints & (checkpoints - 1) == 0)
    figure, axes = _overlaid(selection.labels, checkpoints, curves, doublings, band, ax, linewidth=1.3)
    axes.set(xlabel="evaluations since the change", ylabel=f"{average} error")
    axes.grid()
    scale(axes, "x", [checkpoints.astype(float)])
    return figure


def _overlaid(
    labels: Labels,
    evaluations: Indices,
    curves: dict[Method, Band],
    markable: Indices,
    band: bool,
    ax: Axes | None,
    linewidth: float,
) -> tuple[Figure, Axes]:
    figure, (axes,) = layout.panels(1, 1, layout.plot_height(), ax=ax)
    step = max(1, len(markable) // MARKERS_IN_A_CURVE)
    lines = []
    for method, curve in curves.items():
        name, place = labels[method], list(labels.optimizers).index(method)
        marked = markable[place % step :: step].tolist()  # Staggered, so that no marker hides another.
        lines.append(
            draw_curve(axes, evaluations, curve, place, band, label=name, lw=linewidth, markevery=marked)
        )
    scale(axes, "y", (curve.middle for curve in curves.values()))
    layout.add_legend(figure, lines, [labels[method] for method in curves], ax)
    return figure, axes


def _thinned(checkpoints: Indices, most: int) -> Indices:
    """Choose at most `most` checkpoints, with the first and the last. Early ones lie closer together."""
    if len(checkpoints) <= most:
        return np.arange(len(checkpoints))
    wanted = 1 + (checkpoints[-1] - 1) * np.linspace(0, 1, max(most, 3)) ** 2
    return np.unique(np.abs(checkpoints[:, None] - wanted).argmin(axis=0))
