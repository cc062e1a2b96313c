"""Charts of an indicator: its scores, the overview, box plots and the diagram of ranks."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import cbook
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gmpb_adapters.basics.text import wrapped
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.output.plots import layout
from gmpb_adapters.output.plots.axes import scale, space_ticks
from gmpb_adapters.output.plots.style import COLORS, pen
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.statistics.analysis import Analysis
from gmpb_adapters.statistics.curves import Average, averaged
from gmpb_adapters.statistics.ranking import Friedman
from gmpb_core.basics.arrays import Array

MARKER_ROOM = 0.07  # inches


def score_chart(
    selection: Selection, analysis: Analysis, band: bool = True, ax: Axes | None = None
) -> Figure:
    """Draw each optimizer's score with its interval, in a row of its own and the best on top."""
    scores, methods = analysis.scoring.scores, selection.grid.methods
    labels = layout.fitted((selection.labels[method] for method in scores), 0.42 * layout.chart_width())
    room = layout.chart_width() - layout.width_of(labels) - 2 * layout.em()
    (title,) = layout.fitted([f"{analysis.title} score (lower is better)"], room)
    row = max(layout.tallest(labels), 2.4 * layout.em())
    height = 2 * layout.em() + layout.tallest([title]) + row * (1.1 * len(labels) + 0.2)
    figure, (axes,) = layout.panels(1, 1, height, ax=ax)
    for place, (method, each) in enumerate(scores.items()):
        if math.isinf(each.score):
            layout.mark_row(axes, place, "infinite")
            continue
        style = pen(methods.index(method))
        axes.plot(each.score, place, label=selection.labels[method], **style)
        axes.annotate(
            f"{each.score:.4g}", (each.score, place), (0, 5), textcoords="offset points", ha="center"
        )
        if band:
            axes.hlines(place, each.low, each.high, color=style["color"])
    axes.set_yticks(range(len(labels)), labels)
    axes.set(xlabel=title, ylim=(len(labels) - 0.5, -0.7), xmargin=0.08)
    axes.grid(axis="x")
    scale(axes, "x", [np.array(each[:3] if band else each[:1]) for each in scores.values()])
    return figure


def overview_chart(
    selection: Selection, indicator: str, average: Average = "mean", band: bool = True, ax: Axes | None = None
) -> Figure:
    """Draw each optimizer's average on each scenario. Scenarios are columns if their names fit, or rows."""
    grid, names = selection.grid, selection.labels
    count, em = len(grid.families), layout.em()
    column = (layout.chart_width() - 6 * em) / count
    labels = [wrapped(name, int(column / (0.6 * em))) for name in names.scenarios.values()]
    upright = layout.width_of(labels) + 0.4 * em <= column
    if upright:
        height = layout.plot_height() + layout.tallest(labels)
    else:
        labels = layout.fitted(names.scenarios.values(), 0.4 * layout.chart_width())
        height = 4 * em + count * max(layout.tallest(labels), (1 + len(grid.methods)) * MARKER_ROOM)
    figure, (axes,) = layout.panels(1, 1, height, ax=ax)
    scores = [grid.scores(family, indicator) for family in grid.families]
    points, handles = {}, []
    for place, (method, name) in enumerate(names.optimizers.items()):
        if not (present := [index for index, row in enumerate(scores) if method in row]):
            continue
        samples = (np.array(list(scores[index][method].values())) for index in present)
        middle, low, high = np.transpose([averaged(sample, average) for sample in samples])
        along = np.add(present, 0.8 * ((place + 0.5) / len(grid.methods) - 0.5))
        (markers,) = axes.plot(*((along, middle) if upright else (middle, along)), label=name, **pen(place))
        markers.set_linestyle("none")
        if band:
            (axes.vlines if upright else axes.hlines)(
                along, low, high, color=markers.get_color(), linewidth=0.9
            )
        points[name] = middle
        handles.append(markers)
    for index in range(1, count, 2):
        (axes.axvspan if upright else axes.axhspan)(index - 0.5, index + 0.5, color="0.96", lw=0, zorder=0)
    title = f"{grid.indicators[indicator].title} ({average})"
    if upright:
        axes.set(xticks=range(count), xticklabels=labels, xlim=(-0.5, count - 0.5))
        layout.label_rows([axes], title, height)
    else:
        axes.set(yticks=range(count), yticklabels=labels, ylim=(count - 0.5, -0.5), xlabel=title)
    axes.grid(axis="y" if upright else "x")
    scale(axes, "y" if upright else "x", points.values())
    layout.add_legend(figure, handles, list(points), ax)
    return figure


def box_chart(
    selection: Selection, family: InstanceFamily, indicators: Sequence[str] = (), ax: Axes | None = None
) -> Figure:
    """Draw the spread of each indicator over the seeds. Fewer than five runs are drawn as points."""
    grid = selection.grid
    indicators = indicators or list(grid.indicators)
    methods = list(grid.cells[family])
    labels = layout.fitted((selection.labels[method] for method in methods), 0.35 * layout.chart_width())
    across = min(2, len(indicators))
    room = (layout.chart_width() - layout.width_of(labels)) / across - layout.em()
    titles = layout.fitted((grid.indicators[name].title for name in indicators), room)
    height = 3 * layout.em() + layout.tallest(titles) + 1.15 * len(labels) * layout.tallest(labels)
    figure, panels = layout.panels(len(titles), across, height, share_y=True, ax=ax)
    for axes, indicator, title in zip(panels, indicators, titles, strict=True):
        samples = {
            method: np.array(list(row.values())) for method, row in grid.scores(family, indicator).items()
        }
        for place, method in enumerate(methods):
            if method in samples:
                _box(axes, place, samples[method], pen(grid.methods.index(method))["color"])
            else:
                layout.mark_row(axes, place, "not known")
        axes.set_yticks(range(len(methods)), labels)
        axes.set(xlabel=title, ylim=(len(methods) - 0.5, -0.5))
        axes.grid(axis="x")
        scale(axes, "x", samples.values())
    return figure


def rank_chart(
    names: Mapping[Method, str], mean_ranks: Mapping[Method, float], test: Friedman, ax: Axes | None = None
) -> Figure:
    """Demšar's critical-difference diagram. One unit of height is one row of names."""
    count, half = len(mean_ranks), math.ceil(len(mean_ranks) / 2)
    texts = (f"{names[method]} ({value:.2f})" for method, value in mean_ranks.items())
    labels = layout.fitted(texts, 0.33 * layout.chart_width())
    step = 1 + 0.65 * max(label.count("\n") for label in labels)
    top = 0.4 + step / 2 + 0.4 * len(test.cliques)
    bottom = top + step * (half - 0.5)
    figure, (axes,) = layout.panels(1, 1, layout.em() * (2.4 + 1.92 * (bottom + 2.5)), ax=ax)
    margin = 0.04 * count
    axes.set(xlim=(1 - margin, count + margin), ylim=(bottom, -2.5), xticks=range(1, count + 1), yticks=[])
    space_ticks(axes.xaxis, axes.xaxis.get_major_locator())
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
