"""The figures of a report. Call these within `house_style`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gmpb_adapters.analysis.grid import INDICATORS, Grid
from gmpb_adapters.analysis.ranking import Friedman
from gmpb_adapters.plots.style import wrapped
from gmpb_core.arrays import Array
from gmpb_core.indicators import trace_checkpoints

WIDTH = 8.0  # inches
NAME_WIDTH = 32  # characters
MOST_OVERLAID = 4
MOST_MARKED_CHANGES = 200
# Okabe and Ito's colours for colour-blind readers, without the yellow, which is faint on white.
COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
DASHES = ("-", "--", ":", "-.")


def mean_traces(grid: Grid, scenario: str) -> dict[str, Array]:
    """Each optimizer's error, averaged over its runs, by environment and checkpoint."""
    return {
        name: np.mean([[record.trace for record in run.records] for run in by_seed.values()], axis=0)
        for name, by_seed in grid.cells[scenario].items()
    }


def error_chart(grid: Grid, scenario: str) -> Figure:
    """The error over the whole run, with the changes marked. Many optimizers get a panel each."""
    settings, traces = grid.scenarios[scenario].scenario, mean_traces(grid, scenario)
    begins = settings.change_frequency * np.arange(settings.environments)
    evaluations = (begins[:, None] + trace_checkpoints(settings.change_frequency)).ravel()
    if len(traces) <= MOST_OVERLAID:
        figure = Figure((WIDTH, 3))
        panels = dict.fromkeys(traces, figure.subplots())
    else:
        rows = math.ceil(len(traces) / 2)
        figure = Figure((WIDTH, 0.4 + 1.15 * rows))
        cells = figure.subplots(rows, 2, sharex=True, sharey=True).ravel()
        panels = dict(zip(traces, cells, strict=False))
        for name, axes in panels.items():
            axes.set_title(wrapped(name, 55), loc="left", pad=2)
        if len(traces) % 2:
            cells[-1].remove()
            cells[-3].tick_params(labelbottom=True)
    for name, axes in panels.items():
        pen: dict[str, Any] = _pen(grid, name) | ({"linestyle": "-"} if len(figure.axes) > 1 else {})
        axes.plot(evaluations, _finite(traces[name].ravel()), linewidth=0.9, **pen)
    changes = begins[1:] if len(begins) <= MOST_MARKED_CHANGES else begins[:0]
    for axes in figure.axes:
        axes.vlines(changes, 0, 1, transform=axes.get_xaxis_transform(), color="0.85", lw=0.5, zorder=0)
        axes.set_xlim(0, settings.budget)
        axes.xaxis.set_major_formatter(ticker.EngFormatter(sep=""))
        _scale(axes, "y", traces.values())
    if len(figure.axes) == 1:
        figure.axes[0].set(xlabel="evaluations", ylabel="error")
        _legend(figure.axes[0], list(traces))
    else:
        figure.supxlabel("evaluations", size="medium")
        figure.supylabel("error", size="medium")
    return figure


def recovery_chart(grid: Grid, scenario: str) -> Figure:
    """The error since the last change, averaged over all environments but the first."""
    checkpoints = trace_checkpoints(grid.scenarios[scenario].scenario.change_frequency)
    curves = {name: trace[1:].mean(axis=0) for name, trace in mean_traces(grid, scenario).items()}
    figure = Figure((WIDTH, max(3, 0.4 + _height_of(curves))))
    axes = figure.subplots()
    for name, curve in curves.items():
        axes.plot(checkpoints, _finite(curve), linewidth=1.3, **_pen(grid, name))
    axes.set(xlabel="evaluations since the change", ylabel="error")
    axes.grid()
    _scale(axes, "x", [checkpoints.astype(float)])
    _scale(axes, "y", curves.values())
    _legend(axes, list(curves))
    return figure


def box_chart(grid: Grid, scenario: str) -> Figure:
    """The spread of both indicators over the seeds. With fewer than five runs, the runs themselves."""
    names = list(grid.cells[scenario])
    figure = Figure((WIDTH, 0.8 + 1.25 * _height_of(names)))
    for axes, indicator in zip(figure.subplots(1, len(INDICATORS), sharey=True), INDICATORS, strict=True):
        samples = [np.array(list(row.values())) for row in grid.scores(scenario, indicator).values()]
        for place, (name, sample) in enumerate(zip(names, samples, strict=True)):
            _box(axes, place, sample, _pen(grid, name)["color"])
        axes.set_yticks(range(len(names)), [wrapped(name, NAME_WIDTH) for name in names])
        axes.set(xlabel=INDICATORS[indicator], ylim=(len(names) - 0.5, -0.5), axisbelow=True)
        axes.grid(axis="x")
        _scale(axes, "x", samples)
    return figure


def rank_chart(mean_ranks: Mapping[str, float], test: Friedman) -> Figure:
    """Demšar's critical-difference diagram. One unit of height is one row of names."""
    count, half = len(mean_ranks), math.ceil(len(mean_ranks) / 2)
    labels = [wrapped(f"{name} ({value:.2f})", NAME_WIDTH) for name, value in mean_ranks.items()]
    step = 1 + 0.6 * max(label.count("\n") for label in labels)
    top = 0.9 + 0.4 * len(test.cliques)
    bottom = top + step * (half - 0.5)
    figure = Figure((WIDTH, 0.3 + 0.24 * (bottom + 2.5)))
    axes = figure.subplots()
    margin = 0.04 * count
    axes.set(xlim=(1 - margin, count + margin), ylim=(bottom, -2.5), xticks=range(1, count + 1), yticks=[])
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set(visible=True, position=("data", 0), bounds=(1, count))
    axes.xaxis.tick_top()
    axes.plot([1, 1 + test.critical_difference], [-1.6, -1.6], "k|-", linewidth=1)
    axes.text(1 + test.critical_difference / 2, -1.8, f"CD = {test.critical_difference:.2f}", ha="center")
    for place, (label, value) in enumerate(zip(labels, mean_ranks.values(), strict=True)):
        row, edge, side = (place, 1 - margin, -1) if place < half else (count - 1 - place, count + margin, 1)
        level = top + step * row
        axes.plot([value, value, edge], [0, level, level], color="0.35", linewidth=0.8)
        align = "right" if side < 0 else "left"
        axes.annotate(label, (edge, level), (3 * side, 0), textcoords="offset points", ha=align, va="center")
    for index, clique in enumerate(test.cliques):
        ends = [mean_ranks[clique[0]], mean_ranks[clique[-1]]]
        axes.plot(ends, [0.5 + 0.4 * index] * 2, "o-", color=COLORS[0], linewidth=3, markersize=3)
    return figure


def _box(axes: Axes, place: int, sample: Array, color: str) -> None:
    finite = sample[np.isfinite(sample)]
    if len(finite) < len(sample):
        note = f"{len(sample) - len(finite)} infinite"
        axes.text(1, place - 0.1, note, transform=axes.get_yaxis_transform(), ha="right", size="small")
    # Quartiles of the finite part alone would flatter the optimizer.
    if len(sample) < 5 or len(finite) < len(sample):
        axes.plot(finite, [place] * len(finite), "o", color=color, markersize=4, alpha=0.7)
        return
    axes.boxplot(
        sample,
        positions=[place],
        orientation="horizontal",
        widths=0.6,
        manage_ticks=False,
        patch_artist=True,
        boxprops={"facecolor": (color, 0.35), "edgecolor": color},
        medianprops={"color": "black"},
        flierprops={"markersize": 3, "markeredgecolor": color},
    )


def _pen(grid: Grid, name: str) -> dict[str, Any]:
    """An optimizer's colour and dashes, which are the same in every figure."""
    turn, place = divmod(list(grid.optimizers).index(name), len(COLORS))
    return {"color": COLORS[place], "linestyle": DASHES[turn % len(DASHES)]}


def _finite(errors: Array) -> Array:
    return np.where(np.isfinite(errors), errors, np.nan)


def _height_of(names: Iterable[str]) -> float:
    return sum(0.22 + 0.15 * wrapped(name, NAME_WIDTH).count("\n") for name in names)


def _legend(axes: Axes, names: Sequence[str]) -> None:
    # The names are put in afterwards, because matplotlib may hide one that starts with an underscore.
    legend = axes.legend(axes.lines, ["name"] * len(names), loc="upper left", bbox_to_anchor=(1.01, 1))
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(wrapped(name, NAME_WIDTH))


def _scale(axes: Axes, which: str, arrays: Iterable[Array]) -> None:
    """Make an axis logarithmic if its values are positive and span more than a factor of ten."""
    values = np.concatenate([array[np.isfinite(array)] for array in arrays])
    if not (len(values) and 0 < 10 * values.min() < values.max()):
        return
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    if values.max() < 300 * values.min():
        axis.set_major_locator(ticker.LogLocator(subs=(1, 3)))
    axis.set_major_formatter("{x:g}")  # The default is written in mathtext, which is off.
    axis.set_minor_locator(ticker.NullLocator())
