"""The two figures of docs/leaderboard.md."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from gmpb_adapters.analysis.leaderboard import Entry
from gmpb_adapters.plots.axes import scale
from gmpb_adapters.plots.style import COLORS, Chart, pen


def parts_figure(entries: Sequence[Entry]) -> Chart:
    """A bar for each entry, as long as its score."""
    names = [f"{entry.rank}. {entry.label}" for entry in entries]
    wrong_peak, unrefined = [entry.wrong_peak for entry in entries], [entry.unrefined for entry in entries]
    chart = Chart(figsize=(7, 1 + 0.2 * len(entries)))
    axes = chart.subplots()
    axes.barh(names, wrong_peak, color=COLORS[1], label="wrong peak")
    axes.barh(names, unrefined, left=wrong_peak, color=COLORS[6], label="unrefined")
    axes.set(ylim=(len(entries) - 0.5, -0.5), xlabel="Score")
    chart.legend(loc="outside upper right", ncols=2)
    return chart


def cost_figure(entries: Sequence[Entry]) -> Chart:
    """A point for each stock optimizer, marked with its rank. The baselines would crowd them together."""
    entries = [entry for entry in entries if not entry.optimizer.startswith("baseline:")]
    families = defaultdict(list)
    chart = Chart(figsize=(7, 6))
    axes = chart.subplots()
    for entry in entries:
        point = entry.microseconds, entry.score
        families[entry.optimizer.partition(":")[0]].append(point)
        axes.annotate(str(entry.rank), point, xytext=(4, 2), textcoords="offset points", fontsize="small")
    for place, (family, points) in enumerate(families.items()):
        axes.plot(*zip(*points, strict=True), **pen(place) | {"linestyle": "none"}, label=family)
    scale(axes, "x", [np.array([entry.microseconds for entry in entries])])
    scale(axes, "y", [np.array([entry.score for entry in entries])])
    axes.set(xlabel="Microseconds per evaluation", ylabel="Score (the numbers are ranks)")
    chart.legend(loc="outside upper right", ncols=len(families))
    return chart
