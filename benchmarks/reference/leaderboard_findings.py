"""What the leaderboard says of the stock optimizers: the best, the gain of cooperation, and why they lose."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, pairwise
from statistics import fmean

from scipy.stats import sem

from benchmarks.reference.markdown import Table, figure, joined, marked, named
from gmpb_adapters.comparison.leaderboard import Board, Entry, score_against
from gmpb_adapters.results.identity import Method
from gmpb_adapters.statistics.grid import Values
from gmpb_adapters.statistics.scores import Score, score

FRAMEWORKS = ("pymoo", "nevergrad")
TOP = 3
LEADERS = {"baseline": 2, "cooperative:pymoo": 1, "cooperative:nevergrad": 1, "pymoo": TOP, "nevergrad": TOP}
"""How many optimizers of each kind the README shows."""


def top(boards: Sequence[Board]) -> Table:
    """The leaders of each kind on any of these boards, with a column of scores for each board.

    The rows have the order of the first board. A cell is empty if its board lacks that optimizer.
    """
    shown = {
        entry.optimizer
        for board in boards
        for kind, count in LEADERS.items()
        for entry in _family(board, kind)[:count]
    }
    columns = [
        {entry.optimizer: marked(figure(entry.score), entry.method) for entry in board.entries}
        for board in boards
    ]
    yield "optimizer", *(f"{next(iter(board.values)).scenario.dimension} variables" for board in boards)
    for name in dict.fromkeys(name for column in columns for name in column if name in shown):
        yield f"`{name}`", *(column.get(name, "") for column in columns)


def leaders(values: Values) -> str:
    """Each framework's best by these values, and those that it does not beat significantly."""
    ordered, lines = list(score(values).scores), []
    for framework in FRAMEWORKS:
        best, *others = (method for method in ordered if _is_of(method, framework))
        rivals = [named(other) for other in others if score_against(values, other, best).ratio_low <= 1]
        lead = (
            f"not significantly ahead of {joined(rivals, 'or')}"
            if rivals
            else "significantly ahead of the rest"
        )
        lines.append(f"- {named(best)} leads {framework}'s optimizers. It is {lead}.")
    return "\n".join(lines)


def by_scenario(board: Board) -> Table:
    """The mean E_BBC of each framework's best on each scenario, with its standard error."""
    yield "optimizer", *(family.scenario.name for family in board.values)
    for framework in FRAMEWORKS:
        for entry in _family(board, framework)[:TOP]:
            yield named(entry.method), *map(_with_error, _errors(board, entry.method))


def by_size(values: Values) -> Table:
    """The mean E_BBC of the stock optimizers that have runs on all of these scenarios."""
    yield "optimizer", *(f"{scenario.name} ({scenario.dimension} variables)" for scenario, _ in values)
    for name in _on_all(values):
        methods = [next(each for each in row if each.optimizer == name) for row in values.values()]
        cells = zip(methods, values.values(), strict=True)
        yield f"`{name}`", *(marked(_with_error(list(row[each].values())), each) for each, row in cells)


def orders(values: Values) -> Table:
    """The order of those optimizers in each framework."""
    yield "scenario", *FRAMEWORKS
    names = _on_all(values)
    for (scenario, _), row in values.items():
        shown = [method for method in row if method.optimizer in names]
        yield scenario.name, *(order({m: row[m] for m in shown if _is_of(m, each)}) for each in FRAMEWORKS)


def order(errors: Mapping[Method, dict[int, float]]) -> str:
    """Best first, with < before one that is significantly worse than its neighbour."""
    ordered = sorted(errors, key=lambda method: fmean(errors[method].values()))
    words = [_short(method) for method in ordered[:1]]
    for better, worse in pairwise(ordered):
        ratio = score({"": {each: errors[each] for each in (worse, better)}}, better).scores[worse]
        words += ["<" if ratio.ratio_low > 1 else "\N{ALMOST EQUAL TO}", _short(worse)]
    return " ".join(words)


def cooperation(board: Board) -> Table:
    """Each optimizer's error in cooperation, divided by its error alone."""
    yield "optimizer", *(family.scenario.name for family in board.values), "score", "95% interval"
    methods = {entry.optimizer: entry.method for entry in board.entries}
    for name, alone in methods.items():
        if together := methods.get(f"cooperative:{name}"):
            pairs = zip(_errors(board, together), _errors(board, alone), strict=True)
            overall = score_against(board.values, together, alone)
            ratios = (f"{fmean(above) / fmean(below):.2f}" for above, below in pairs)
            yield named(alone), *ratios, f"{overall.ratio:.2f}", _ratio_interval(overall)


def swaps(quick: Values, full: Values, called: str) -> str:
    """The pairs that full-length runs put in the other order, and by how much."""
    longer = {method.optimizer: method for method in score(full).scores}
    methods = [method for method in score(quick).scores if method.optimizer in longer]
    sentences = [
        f"By {called}, {named(ahead)} has {_times(score_against(quick, ahead, behind))} the error of "
        f"{named(behind)}, but at full length it has {_times(whole)}."
        for ahead, behind in combinations(methods, 2)
        if (whole := score_against(full, longer[ahead.optimizer], longer[behind.optimizer])).ratio > 1
    ]
    verdict = "every other pair is" if sentences else "they are"
    return " ".join([*sentences, f"By {called}, {verdict} in the same order as at full length."])


def losses(board: Board) -> str:
    """How far the stock optimizers differ in each part of the score."""
    stock = [entry for framework in FRAMEWORKS for entry in _family(board, framework)]
    wrong_peak, unrefined = [entry.wrong_peak for entry in stock], [entry.unrefined for entry in stock]
    return (
        f"Of its score, a stock optimizer on its own loses {_span(wrong_peak)} by being on the wrong peak, "
        f"and {_span(unrefined)} by not having reached the top of its peak."
    )


def _is_of(method: Method, family: str) -> bool:
    return method.optimizer.startswith(f"{family}:")


def _family(board: Board, name: str) -> list[Entry]:
    return [entry for entry in board.entries if _is_of(entry.method, name)]


def _on_all(values: Values) -> list[str]:
    """Return the names of the stock optimizers that have runs on each scenario, in any revision."""
    names: Iterable[set[str]] = ({method.optimizer for method in row} for row in values.values())
    return sorted(name for name in set.intersection(*names) if name.startswith(FRAMEWORKS))


def _errors(board: Board, method: Method) -> list[list[float]]:
    return [list(row[method].values()) for row in board.values.values()]


def _with_error(errors: Sequence[float]) -> str:
    return figure(fmean(errors), sem(errors))


def _short(method: Method) -> str:
    return marked(method.optimizer.rpartition(":")[2], method)


def _span(values: Sequence[float]) -> str:
    return f"between {figure(min(values))} and {figure(max(values))}"


def _times(ratio: Score) -> str:
    return f"{ratio.ratio:.2f} times (95% interval {_ratio_interval(ratio)})"


def _ratio_interval(ratio: Score) -> str:
    return f"{ratio.ratio_low:.2f}\N{EN DASH}{ratio.ratio_high:.2f}"
