"""The figures of the leaderboards."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from benchmarks.reference.markdown import marked
from gmpb_adapters.comparison.leaderboard import Board, Entry
from gmpb_adapters.output.plots.axes import scale
from gmpb_adapters.output.plots.style import COLORS, Chart, pen


def parts_figure(entries: Sequence[Entry]) -> Chart:
    """A bar for each entry, as long as its score."""
    names = [marked(f"{entry.rank}. {entry.label}", entry.method) for entry in entries]
    wrong_peak, unrefined = [entry.wrong_peak for entry in entries], [entry.unrefined for entry in entries]
    chart = Chart(figsize=(7, 1 + 0.2 * len(entries)))
    axes = chart.subplots()
    axes.barh(names, wrong_peak, color=COLORS[1], label="wrong peak")
    axes.barh(names, unrefined, left=wrong_peak, color=COLORS[6], label="unrefined")
    axes.set(ylim=(len(entries) - 0.5, -0.5), xlabel="Score")
    chart.legend(loc="outside upper right", ncols=2)
    return chart


def size_figure(boards: Sequence[Board]) -> Chart:
    """A line with intervals for each optimizer that is on several of these boards, in a panel by family."""
    sizes = [next(iter(board.values)).scenario.dimension for board in boards]
    lines = defaultdict(dict)
    for size, board in zip(sizes, boards, strict=True):
        for entry in board.entries:
            lines[entry.optimizer][size] = entry
    chart = Chart(figsize=(9, 4.8))
    panels = dict(zip(("pymoo", "nevergrad", "baseline"), chart.subplots(1, 3), strict=True))
    panels["nevergrad"].sharey(panels["pymoo"])
    for family, axes in panels.items():
        own = {name: line for name, line in lines.items() if f"{family}:" in name and len(line) > 1}
        for place, (name, line) in enumerate(own.items()):
            score, low, high = np.array([(entry.score, entry.low, entry.high) for entry in line.values()]).T
            apart = np.array(list(line)) * 1.02 ** (place - (len(own) - 1) / 2)  # No interval hides another.
            axes.errorbar(apart, score, (score - low, high - score), label=name, elinewidth=1, **pen(place))
        scale(axes, "y", [np.asarray(line.get_ydata(), float) for line in axes.lines])
        axes.set(xscale="log", xlabel="Variables", title=family)
        axes.set_xticks(sizes, map(str, sizes))
        axes.minorticks_off()
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), fontsize="small")
    panels["pymoo"].set(ylabel="Score", ylim=(0, None))
    return chart


def free_sides(points: np.ndarray) -> np.ndarray:
    """For each point, the direction in which its label is farthest from the other points."""
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    sides = np.column_stack([np.cos(angles), np.sin(angles)])
    points = points / np.ptp(points, axis=0)
    labels = points[:, None] + 0.025 * sides
    distances = np.linalg.norm(labels[:, :, None] - points, axis=-1)
    distances[np.arange(len(points)), :, np.arange(len(points))] = 0.04  # This much room is enough.
    return np.asarray(sides[distances.min(axis=-1).argmax(axis=-1)])


def cost_figure(entries: Sequence[Entry]) -> Chart:
    """A point and a rank for each stock optimizer whose cost is known. Baselines would crowd them."""
    entries = [entry for entry in entries if not entry.optimizer.startswith("baseline:")]
    entries = [entry for entry in entries if not np.isnan(entry.microseconds)]
    families = defaultdict(list)
    chart = Chart(figsize=(7, 6))
    axes = chart.subplots()
    points = np.array([(entry.microseconds, entry.score) for entry in entries])
    for entry, point, side in zip(entries, points, free_sides(np.log(points)), strict=True):
        families[entry.optimizer.partition(":")[0]].append(point)
        axes.annotate(
            marked(str(entry.rank), entry.method),
            point,
            9 * side,
            textcoords="offset points",
            ha="center",
            va="center",
            size="small",
        )
    for place, (family, members) in enumerate(families.items()):
        axes.plot(*zip(*members, strict=True), **pen(place) | {"linestyle": "none"}, label=family)
    scale(axes, "x", [points[:, 0]])
    scale(axes, "y", [points[:, 1]])
    axes.set(xlabel="Microseconds per evaluation", ylabel="Score (the numbers are ranks)")
    chart.legend(loc="outside upper right", ncols=len(families))
    return chart
