"""Separable variables: each is searched along its whole range, by cutting the most promising intervals."""

import numpy as np

from gmpb_adapters.baselines.coevolution.context import Context
from gmpb_adapters.baselines.cooperative_es.shifts import Shift
from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.kernel.compiling import compiled, inlined
from gmpb_core.kernel.landscape_arrays import Struct, Structs

CAPACITY = 1024
"""The most samples that a variable keeps. Then it starts again from its best."""
SAME_PEAK = 0.1
"""A best position that moved further than this is taken to be on another peak."""
MARGIN, MARGIN_EXPONENT = 10.0, 2.0
"""After n evaluations the target lies MARGIN / n^exponent times the spread of the scores above the best."""
BID, BID_EXPONENT = 100.0, 2.5
"""After n evaluations a variable bids BID / n^exponent times that spread."""
GENTLE = 0.6
"""An interval is cut if the gentlest slope to the target is at least this share of its own."""
SHORTEST_CUT = 0.25
"""A cut leaves at least this share of the interval on each side."""

LINE = np.dtype(
    [
        ("index", np.int64),  # among all the groups of the context
        ("lower", np.float64),
        ("width", np.float64),
        ("upper", np.float64),
        ("shift", np.float64),
        ("summit", np.float64),  # where `best` was scored
        ("best", np.float64),  # the highest score since the last change
        ("worst", np.float64),
        ("spent", np.int64),  # evaluations since the last change
        ("bid", np.float64),
        ("kept", np.int64),  # the number of samples, which are in ascending order of position
        ("positions", np.float64, CAPACITY),
        ("scores", np.float64, CAPACITY),
        ("asked", np.int64),  # the number of candidates in the present round, in the same order
        ("candidates", np.float64, CAPACITY),
    ]
)


class Lines:
    """The searches of some of the context's groups, each of one variable."""

    def __init__(self, context: Context, indices: Indices) -> None:
        variables = context.variables[context.first_variable[indices]]
        lower, upper = context.objective.lower[variables], context.objective.upper[variables]
        self._shifts = [Shift() for _ in indices]
        self._earlier_summits = np.full(len(indices), np.inf)
        self._lines = lines = np.zeros(len(indices), LINE)
        lines["index"], lines["summit"] = indices, 0.5
        lines["lower"], lines["width"], lines["upper"] = lower, upper - lower, upper
        self._forget_scores()

    def highest_bid(self) -> float:
        return float(self._lines["bid"].max())

    def ask(self, price: float) -> tuple[Indices, Array]:
        return _ask(self._lines, price)

    def tell(self, scores: Array) -> None:
        _tell(self._lines, scores)

    def react(self) -> None:
        """Measure the shifts, and forget all samples but the summits' positions."""
        summits = self._lines["summit"].copy()
        for shift, distance in zip(self._shifts, abs(summits - self._earlier_summits).tolist(), strict=True):
            if distance < SAME_PEAK:
                shift.record(distance)
        self._earlier_summits = summits
        self._forget_scores()

    def _forget_scores(self) -> None:
        self._lines["shift"] = [shift.length for shift in self._shifts]
        self._lines[["kept", "spent", "best", "worst", "bid"]] = 0, 0, -np.inf, np.inf, np.inf


@compiled
def _ask(lines: Structs, price: float) -> tuple[Indices, Array]:
    rows = 0
    for line in lines:
        line.asked = 0
        if line.bid >= price:
            _choose(line)
        rows += line.asked
    owners, coordinates = np.empty(rows, np.int64), np.empty(rows)
    row = 0
    for line in lines:
        for candidate in range(line.asked):
            owners[row] = line.index
            coordinates[row] = min(line.lower + line.candidates[candidate] * line.width, line.upper)
            row += 1
    return owners, coordinates


@compiled
def _tell(lines: Structs, scores: Array) -> None:
    row = 0
    for line in lines:
        if line.asked:
            _merge(line, scores[row : row + line.asked])
            row += line.asked
            line.spent += line.asked
            line.kept = (line.kept + line.asked) % CAPACITY
            line.bid = BID * (line.best - line.worst) / line.spent**BID_EXPONENT


@inlined
def _choose(line: Struct) -> None:
    """Propose the old summit and its neighbours first, then the ends of the range, and then cuts."""
    if line.kept == 0:
        for side in (-1, 0, 1):
            _propose(line, min(max(line.summit + side * line.shift, 0.0), 1.0))
        return
    if line.positions[0] > 0:
        _propose(line, 0.0)
    if line.positions[line.kept - 1] < 1:
        _propose(line, 1.0)
    if line.asked == 0:
        _cut_intervals(line)


@inlined
def _cut_intervals(line: Struct) -> None:
    """Look where a peak with the gentlest slopes could reach a target a little above the best score."""
    x, spread = line.positions, line.best - line.worst
    margin = MARGIN * spread / line.spent**MARGIN_EXPONENT if spread else 1.0
    gentlest = np.inf
    for i in range(line.kept - 1):
        left, right = _depths(line, i, margin)
        gentlest = min(gentlest, (left + right) / (x[i + 1] - x[i]))
    for i in range(line.kept - 1):
        left, right = _depths(line, i, margin)
        if GENTLE * (left + right) <= gentlest * (x[i + 1] - x[i]):
            share = min(max(left / (left + right), SHORTEST_CUT), 1 - SHORTEST_CUT)
            _propose(line, x[i] + share * (x[i + 1] - x[i]))


@inlined
def _depths(line: Struct, interval: int, margin: float) -> tuple[float, float]:
    """Return how far the two ends of an interval lie below the target."""
    return line.best - line.scores[interval] + margin, line.best - line.scores[interval + 1] + margin


@inlined
def _propose(line: Struct, position: float) -> None:
    if line.kept + line.asked < CAPACITY:
        line.candidates[line.asked] = position
        line.asked += 1


@inlined
def _merge(line: Struct, scores: Array) -> None:
    """Sort the candidates into the samples, from the last backwards."""
    old = line.kept - 1
    for new in range(line.asked - 1, -1, -1):
        position, score = line.candidates[new], scores[new]
        while old >= 0 and line.positions[old] > position:
            line.positions[old + new + 1], line.scores[old + new + 1] = line.positions[old], line.scores[old]
            old -= 1
        line.positions[old + new + 1], line.scores[old + new + 1] = position, score
        line.worst = min(line.worst, score)
        if score > line.best:
            line.best, line.summit = score, position
