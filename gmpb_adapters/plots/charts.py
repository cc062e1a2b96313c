"""Charts of the scores: the overview, box plots and the diagram of ranks."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib import cbook
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gmpb_adapters.analysis.curves import Average, averaged
from gmpb_adapters.analysis.grid import INDICATORS, Grid
from gmpb_adapters.analysis.ranking import Friedman
from gmpb_adapters.plots.axes import NAME_WIDTH, WIDTH, add_legend, height_of, scale
from gmpb_adapters.plots.style import COLORS, Chart, folded, pen
from gmpb_core.arrays import Array

CHARACTERS_ACROSS = 75


def overview_chart(grid: Grid, indicator: str, average: Average = "mean", band: bool = True) -> Figure:
    """Every optimizer's average score on every scenario."""
    labels = [folded(name, 24) for name in grid.scenarios]
    longest = max(len(line) for label in labels for line in label.splitlines())
    crowded = longest * len(labels) > CHARACTERS_ACROSS
    figure = Chart((WIDTH, 3.1 + 0.06 * longest * crowded))
    axes = figure.subplots()
    scores = [grid.scores(scenario, indicator) for scenario in grid.scenarios]
    points = []
    for place, name in enumerate(grid.optimizers):
        columns = [column for column, row in enumerate(scores) if name in row]
        samples = (np.array(list(scores[column][name].values())) for column in columns)
        middle, low, high = np.transpose([averaged(sample, average) for sample in samples])
        across = np.add(columns, 0.8 * ((place + 0.5) / len(grid.optimizers) - 0.5))
        (markers,) = axes.plot(across, middle, label=name, **pen(place))
        markers.set_linestyle("none")
        if band:
            axes.vlines(across, low, high, color=markers.get_color(), linewidth=0.9)
        points.append(middle)
    for column in range(1, len(labels), 2):
        axes.axvspan(column - 0.5, column + 0.5, color="0.96", linewidth=0, zorder=0)
    axes.set_xticks(range(len(labels)), labels, rotation=90 * crowded)
    axes.set(xlim=(-0.5, len(labels) - 0.5), ylabel=f"{INDICATORS[indicator]} ({average})", axisbelow=True)
    axes.grid(axis="y")
    scale(axes, "y", points)
    add_legend(figure, list(axes.lines), list(grid.optimizers))
    return figure


def box_chart(grid: Grid, scenario: str) -> Figure:
    """The spread of both indicators over the seeds. With fewer than five runs, the runs themselves."""
    names = list(grid.cells[scenario])
    labels = [folded(name, NAME_WIDTH) for name in names]
    figure = Chart((WIDTH, 0.8 + 1.15 * height_of(labels)))
    for axes, indicator in zip(figure.subplots(1, len(INDICATORS), sharey=True), INDICATORS, strict=True):
        samples = [np.array(list(row.values())) for row in grid.scores(scenario, indicator).values()]
        for place, (name, sample) in enumerate(zip(names, samples, strict=True)):
            _box(axes, place, sample, pen(list(grid.optimizers).index(name))["color"])
        axes.set_yticks(range(len(names)), labels)
        axes.set(xlabel=INDICATORS[indicator], ylim=(len(names) - 0.5, -0.5), axisbelow=True)
        axes.grid(axis="x")
        scale(axes, "x", samples)
    return figure


def rank_chart(mean_ranks: Mapping[str, float], test: Friedman) -> Figure:
    """Demšar's critical-difference diagram. One unit of height is one row of names."""
    count, half = len(mean_ranks), math.ceil(len(mean_ranks) / 2)
    labels = [folded(f"{name} ({value:.2f})", NAME_WIDTH) for name, value in mean_ranks.items()]
    step = 1 + 0.6 * max(label.count("\n") for label in labels)
    top = 0.9 + 0.4 * len(test.cliques)
    bottom = top + step * (half - 0.5)
    figure = Chart((WIDTH, 0.3 + 0.24 * (bottom + 2.5)))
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
    # Drawn from its parts, because no way to ask `boxplot` for a horizontal box suits every matplotlib.
    (box,) = cbook.boxplot_stats(sample)
    axes.barh(place, box["q3"] - box["q1"], 0.6, box["q1"], facecolor=(color, 0.35), edgecolor=color)
    axes.hlines([place, place], [box["whislo"], box["q3"]], [box["q1"], box["whishi"]], color="black", lw=1)
    axes.vlines(box["med"], place - 0.3, place + 0.3, color="black", linewidth=1)
    axes.plot(box["fliers"], [place] * len(box["fliers"]), "o", color=color, markersize=3, fillstyle="none")
    axes.use_sticky_edges = False  # A bar would otherwise pin the axis to its left edge.
