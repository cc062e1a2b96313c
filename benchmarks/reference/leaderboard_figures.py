"""The two figures of docs/leaderboard.md."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from gmpb_adapters.analysis.leaderboard import Entry
from gmpb_adapters.plots.axes import scale
from gmpb_adapters.plots.style import COLORS, Chart, pen


def parts_figure(entries: Sequence[Entry]) -> Chart:
    """A bar for each entry whose parts are known. It shows shares, because the scores span too much."""
    known = [entry for entry in entries if not math.isnan(entry.wrong_peak)]
    names = [f"{entry.rank}. {entry.label}" for entry in known]
    shares = [100 * entry.wrong_peak_share for entry in known]
    chart = Chart(figsize=(7, 1 + 0.2 * len(known)))
    axes = chart.subplots()
    axes.barh(names, shares, color=COLORS[1], label="wrong peak")
    axes.barh(names, [100 - share for share in shares], left=shares, color=COLORS[6], label="unrefined")
    axes.set(xlim=(0, 100), ylim=(len(known) - 0.5, -0.5), xlabel="Share of E_BBC (%)")
    chart.legend(loc="outside upper right", ncols=2)
    return chart


def cost_figure(entries: Sequence[Entry]) -> Chart:
    """A point for each entry, marked with its rank."""
    families = defaultdict(list)
    chart = Chart(figsize=(7, 4.5))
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
