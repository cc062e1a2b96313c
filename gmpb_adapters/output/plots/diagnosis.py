"""Charts of the two parts of the error: in all, over the environments, and by size of group."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.labels import Labels
from gmpb_adapters.output.plots import layout
from gmpb_adapters.output.plots.axes import ROUND_STEPS, draw_curve, scale, space_ticks
from gmpb_adapters.output.plots.curves import MARKERS_IN_A_CURVE
from gmpb_adapters.output.plots.style import COLORS, pen
from gmpb_adapters.results.identity import Method
from gmpb_adapters.statistics.curves import Average, averaged
from gmpb_adapters.statistics.parts import Split
from gmpb_core.basics.arrays import Array

PARTS = ("wrong peak", "unrefined")
PALE = 0.3
"""The opacity of the unrefined part of a bar. The wrong peak is solid, so the two differ in greyscale too."""
PANEL_WIDTH = 13  # times the size of the type


def diagnosis_chart(selection: Selection, parts: Split, ax: Axes | None = None) -> Figure:
    """Draw a panel for each scenario of `parts`, with each optimizer's E_BBC as a bar in two parts."""
    names, cells = selection.labels, selection.grid.cells
    methods = [method for method in names.optimizers if any(method in cells[family] for family in parts)]
    labels = layout.fitted((names[method] for method in methods), 0.35 * layout.chart_width())
    room = layout.chart_width() - layout.width_of(labels)
    across = max(1, min(len(parts), int(room / (PANEL_WIDTH * layout.em()))))
    titles = layout.fitted((names[family] for family in parts), room / across - 2 * layout.em())
    height = len(labels) * layout.tallest(labels) + layout.tallest(titles) + 4 * layout.em()
    figure, panels = layout.panels(len(parts), across, height, share_y=True, ax=ax)
    for axes, title, (family, row) in zip(panels, titles, parts.items(), strict=True):
        for place, method in enumerate(methods):
            if method not in row:
                layout.mark_row(axes, place, "not known" if method in cells[family] else "no runs")
            elif not math.isfinite(row[method].wrong_peak + row[method].unrefined):
                layout.mark_row(axes, place, "infinite")
        places = [methods.index(method) for method in row]
        wrong_peak, unrefined = _finite(
            np.array([(each.wrong_peak, each.unrefined) for each in row.values()])
        ).T
        axes.barh(places, wrong_peak, 0.7, color=COLORS[0], label=PARTS[0])
        axes.barh(places, unrefined, 0.7, wrong_peak, color=(COLORS[0], PALE), label=PARTS[1])
        axes.set_yticks(range(len(methods)), labels)
        axes.set(title=title, xlabel="E_BBC (mean)", ylim=(len(methods) - 0.5, -0.5))
        axes.grid(axis="x")
        space_ticks(axes.xaxis)
    layout.add_legend(figure, _swatches(COLORS[0]), PARTS, ax)
    return figure


def parts_chart(
    names: Labels,
    by_environment: Mapping[Method, Array],
    unknown: Sequence[Method],
    average: Average = "mean",
    band: bool = True,
    ax: Axes | None = None,
) -> Figure:
    """Draw each part in each environment. An optimizer's array is by run, part and environment."""
    figure, panels = layout.panels(len(PARTS), len(PARTS), layout.plot_height(), share_y=True, ax=ax)
    drawn = []
    for part, axes in enumerate(panels):
        for method, errors in by_environment.items():
            name, place, count = names[method], list(names.optimizers).index(method), errors.shape[-1]
            step = max(1, count // MARKERS_IN_A_CURVE)
            curve = averaged(errors[:, part], average)
            draw_curve(
                axes, np.arange(count), curve, place, band, label=name, lw=1, markevery=(place % step, step)
            )
            drawn.append(curve.middle)
        axes.set(title=PARTS[part], xlabel="environment")
        axes.grid(axis="y")
        space_ticks(axes.xaxis, ticker.MaxNLocator(5, integer=True, min_n_ticks=1, steps=ROUND_STEPS))
    panels[0].set_ylabel(f"{average} error")
    scale(panels[0], "y", drawn)
    texts = [
        *(names[method] for method in by_environment),
        *(f"{names[each]}: not known" for each in unknown),
    ]
    layout.add_legend(figure, [*panels[0].lines, *_blanks(len(unknown))], texts)
    return figure


def groups_chart(
    names: Labels,
    sizes: Sequence[int],
    by_group: Mapping[Method, Array],
    unknown: Sequence[Method],
    ax: Axes | None = None,
) -> Figure:
    """Draw the share of each optimizer's E_BBC that lies in the groups of each size.

    An optimizer's array is by run, part and group. Shares, unlike errors, fit on one axis for all optimizers.
    """
    # An infinite error has no shares, and an empty place among the bars would look like zero.
    absent = [*unknown, *(method for method, errors in by_group.items() if not np.isfinite(errors).all())]
    by_group = {method: errors for method, errors in by_group.items() if method not in absent}
    different, which = np.unique(sizes, return_inverse=True)
    places, thickness = np.arange(len(different)), 0.8 / max(1, len(by_group))
    figure, (axes,) = layout.panels(1, 1, layout.plot_height(), ax=ax)
    handles: list[Artist] = []
    for order, (method, errors) in enumerate(by_group.items()):
        sums = np.array([np.bincount(which, part) for part in errors.mean(axis=0)])
        wrong_peak, unrefined = sums / (sums.sum() or 1)
        across, color = (
            places - 0.4 + thickness * (order + 0.5),
            pen(list(names.optimizers).index(method))["color"],
        )
        handles.append(axes.bar(across, wrong_peak, thickness, color=color, label=names[method])[0])
        axes.bar(across, unrefined, thickness, wrong_peak, color=(color, PALE))
    variables = np.bincount(which, sizes) / sum(sizes)
    marks = axes.hlines(variables, places - 0.45, places + 0.45, color="black", linewidth=1, linestyle=":")
    axes.xaxis.set_major_formatter(
        lambda place, _: str(different[round(place)]) if 0 <= round(place) < len(places) else ""
    )
    space_ticks(axes.xaxis, ticker.FixedLocator(places.tolist()))
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1, decimals=0))
    space_ticks(axes.yaxis)
    axes.set(xlabel="size of group", ylabel="share of E_BBC")
    axes.grid(axis="y")
    texts = [*(names[method] for method in by_group), *(f"{names[method]}: not known" for method in absent)]
    handles += [*_blanks(len(absent)), *_swatches("0.3"), marks]
    layout.add_legend(figure, handles, [*texts, *PARTS, "share of variables"], ax)
    return figure


def _swatches(color: str) -> list[Patch]:
    return [Patch(facecolor=(color, opacity)) for opacity in (1, PALE)]


def _blanks(count: int) -> list[Patch]:
    """Return invisible handles, for the entries of a legend that have nothing drawn."""
    return [Patch(visible=False) for _ in range(count)]


def _finite(errors: Array) -> Array:
    """Replace infinite errors by NaN, which gets no bar."""
    return np.where(np.isfinite(errors), errors, np.nan)
