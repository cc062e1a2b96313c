"""Separable variables: each is searched along its whole range, by cutting the most promising intervals."""

import numpy as np

from gmpb_adapters.baselines.coevolution.context import Context
from gmpb_adapters.baselines.cooperative_es.settings import Settings
from gmpb_adapters.baselines.cooperative_es.shifts import Shift
from gmpb_core.arrays import Array, Indices
from gmpb_core.compiling import compiled, inlined

CAPACITY = 1024
"""The most samples that a variable keeps. Then it starts again from its best."""
SAME_PEAK = 0.1
"""A best position that moved further than this is taken to be on another peak."""

LINE = np.dtype(
    [
        ("group", np.int64),
        ("lower", np.float64),
        ("upper", np.float64),
        ("shift", np.float64),
        ("summit", np.float64),  # the best position
        ("best", np.float64),  # its score
        ("worst", np.float64),
        ("spent", np.int64),  # evaluations since the last change
        ("bid", np.float64),
        ("kept", np.int64),  # the samples, in ascending order of position
        ("positions", np.float64, CAPACITY),
        ("scores", np.float64, CAPACITY),
        ("asked", np.int64),  # the positions whose scores are awaited, in ascending order
        ("questions", np.float64, CAPACITY),
    ]
)


class Lines:
    """The searches of all groups of one variable."""

    def __init__(self, context: Context, groups: Indices, settings: Settings) -> None:
        variables = context.variables[context.first_variable[groups]]
        lower, upper = context.objective.lower[variables], context.objective.upper[variables]
        self._settings = settings
        self._shifts = [Shift(settings.first_shift) for _ in groups]
        self._earlier_summits = np.full(len(groups), np.inf)
        self._lines = lines = np.zeros(len(groups), LINE)
        lines["group"], lines["lower"], lines["upper"] = groups, lower, upper
        lines["summit"] = (context.vector[variables] - lower) / (upper - lower)
        self._forget_scores()

    def highest_bid(self) -> float:
        return float(self._lines["bid"].max())

    def ask(self, price: float) -> tuple[Indices, Array]:
        return _ask(self._lines, price, self._settings)

    def tell(self, scores: Array) -> None:
        _tell(self._lines, scores, self._settings)

    def react(self) -> None:
        summits = self._lines["summit"].copy()
        for shift, distance in zip(self._shifts, abs(summits - self._earlier_summits).tolist(), strict=True):
            if distance < SAME_PEAK:
                shift.record(distance)
        self._earlier_summits = summits
        self._forget_scores()

    def _forget_scores(self) -> None:
        lines = self._lines
        lines["shift"] = [shift.length for shift in self._shifts]
        lines["kept"], lines["spent"] = 0, 0
        lines["best"], lines["worst"], lines["bid"] = -np.inf, np.inf, np.inf


@compiled
def _ask(lines, price, settings):
    total = 0
    for line in lines:
        line.asked = 0
        if line.bid >= price:
            _choose(line, settings)
            total += line.asked
    owners, coordinates = np.empty(total, np.int64), np.empty(total)
    row = 0
    for line in lines:
        for question in range(line.asked):
            owners[row] = line.group
            coordinates[row] = min(
                line.lower + line.questions[question] * (line.upper - line.lower), line.upper
            )
            row += 1
    return owners, coordinates


@inlined
def _choose(line, settings):
    """First the old summit and both places that it may have moved to, then the ends, then the intervals."""
    if line.kept == 0:
        for side in (-1, 0, 1):
            _add_question(line, min(max(line.summit + side * line.shift, 0.0), 1.0))
        return
    if line.positions[0] > 0:
        _add_question(line, 0.0)
    if line.positions[line.kept - 1] < 1:
        _add_question(line, 1.0)
    if line.asked == 0:
        _cut_intervals(line, settings)


@inlined
def _cut_intervals(line, settings):
    """Ask where the gentlest slopes would reach a target a little above the best score."""
    x, scores = line.positions, line.scores
    spread = line.best - line.worst
    margin = spread * settings.margin / line.spent**settings.margin_exponent if spread > 0 else 1.0
    gentlest = np.inf
    for i in range(line.kept - 1):
        rise = (line.best - scores[i]) + (line.best - scores[i + 1]) + 2 * margin
        gentlest = min(gentlest, rise / (x[i + 1] - x[i]))
    for i in range(line.kept - 1):
        rise = (line.best - scores[i]) + (line.best - scores[i + 1]) + 2 * margin
        if settings.line_rivalry * rise <= gentlest * (x[i + 1] - x[i]):
            share = min(max((line.best - scores[i] + margin) / rise, settings.cut), 1 - settings.cut)
            _add_question(line, x[i] + share * (x[i + 1] - x[i]))


@inlined
def _add_question(line, position):
    if line.kept + line.asked < CAPACITY:
        line.questions[line.asked] = position
        line.asked += 1


@compiled
def _tell(lines, scores, settings):
    row = 0
    for line in lines:
        if line.asked:
            _merge(line, scores[row : row + line.asked])
            row += line.asked
            line.spent += line.asked
            line.kept = (line.kept + line.asked) % CAPACITY
            line.bid = settings.line_bid * (line.best - line.worst) / line.spent**settings.line_exponent


@inlined
def _merge(line, scores):
    """Sort the answers into the samples, from the last backwards."""
    old = line.kept - 1
    for new in range(line.asked - 1, -1, -1):
        position, score = line.questions[new], scores[new]
        while old >= 0 and line.positions[old] > position:
            line.positions[old + new + 1], line.scores[old + new + 1] = line.positions[old], line.scores[old]
            old -= 1
        line.positions[old + new + 1], line.scores[old + new + 1] = position, score
        line.worst = min(line.worst, score)
        if score > line.best:
            line.best, line.summit = score, position
