"""What the leaderboards say of the stock optimizers: the best, what helps them, and why they lose."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import combinations

from benchmarks.reference.markdown import Table, figure, marked, named
from gmpb_adapters.archive.runs import is_tuned
from gmpb_adapters.comparison.leaderboard import Board, Entry, score_against
from gmpb_adapters.results.identity import Method
from gmpb_adapters.statistics.grid import Values
from gmpb_adapters.statistics.scores import Score, score
from gmpb_core.basics.options import without_options

FRAMEWORKS = ("pymoo", "nevergrad")
SHOWN = {"baseline": 2, "pymoo": 1, "nevergrad": 1, "tuned": 1, "cooperative": 1}
"""How many leaders of each kind the README shows."""


def top(boards: Mapping[str, Board]) -> Table:
    """The leaders of each kind on any of these boards, with their scores on all."""
    shown = {
        entry.optimizer
        for board in boards.values()
        for kind, count in SHOWN.items()
        for entry in _of_kind(board, kind)[:count]
    }
    return side_by_side(boards, shown, lambda entry: figure(entry.score))


def side_by_side(boards: Mapping[str, Board], shown: Collection[str], cell: Callable[[Entry], str]) -> Table:
    """A column for each board, in the order of the first. A cell is empty if its board lacks that row."""
    columns = [
        {entry.optimizer: marked(cell(entry), entry.method) for entry in board.entries}
        for board in boards.values()
    ]
    yield "optimizer", *boards
    for name in dict.fromkeys(name for column in columns for name in column if name in shown):
        yield f"`{name}`", *(column.get(name, "") for column in columns)


def shortlist(boards: Mapping[str, Values]) -> Table:
    """A row for each board, with the optimizers to try from each framework and in cooperation."""
    kinds = (*FRAMEWORKS, "cooperative")
    yield "board", *(f"`{kind}:`" for kind in kinds)
    for heading, values in boards.items():
        scores = score(values).scores
        yield heading, *(_leader_and_ties(values, scores, kind) for kind in kinds)


def _leader_and_ties(values: Values, scores: Mapping[Method, Score], kind: str) -> str:
    """The best of a kind with its score, and then those that it does not beat significantly."""
    best, *others = (method for method in scores if _kind(method) == kind)
    ties = [other for other in others if score_against(values, other, best).ratio_low <= 1]
    leader, *rest = (named(method).replace(f"{kind}:", "", 1) for method in (best, *ties))
    field = f"best of {1 + len(others)}" if others else "no rival"
    return ", ".join([f"{leader} ({figure(scores[best].score)}, {field})", *rest])


def gains(boards: Mapping[str, Board]) -> Table:
    """The score of each tuned or cooperative optimizer, divided by that of its stock form, on each board."""
    columns = [_gains(board) for board in boards.values()]
    yield "optimizer", *boards
    for method in sorted(columns[0], key=_kind, reverse=True):
        yield _with_reaction(method), *(column.get(method, "") for column in columns)


def _gains(board: Board) -> dict[Method, str]:
    methods = {entry.optimizer: entry.method for entry in board.entries}
    stock = {
        method: methods.get(without_options(name).removeprefix("cooperative:"))
        for name, method in methods.items()
    }
    ratios = {
        method: score_against(board.values, method, plain)
        for method, plain in stock.items()
        if plain not in (None, method)
    }
    return {
        method: marked(f"{each.ratio:.2f} ({_ratio_interval(each)})", stock[method])
        for method, each in ratios.items()
    }


def _with_reaction(method: Method) -> str:
    return named(method) + f" with `{method.reaction}`" * is_tuned(method)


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
    stock = [entry for framework in FRAMEWORKS for entry in _of_kind(board, framework)]
    wrong_peak, unrefined = [entry.wrong_peak for entry in stock], [entry.unrefined for entry in stock]
    return (
        f"Of its score, a stock optimizer on its own loses {_span(wrong_peak)} by being on the wrong peak, "
        f"and {_span(unrefined)} by not having reached the top of its peak."
    )


def _kind(method: Method) -> str:
    return "tuned" if is_tuned(method) else method.optimizer.partition(":")[0]


def _of_kind(board: Board, kind: str) -> list[Entry]:
    return [entry for entry in board.entries if _kind(entry.method) == kind]


def _span(values: Sequence[float]) -> str:
    return f"between {figure(min(values))} and {figure(max(values))}"


def _times(ratio: Score) -> str:
    return f"{ratio.ratio:.2f} times (95% interval {_ratio_interval(ratio)})"


def _ratio_interval(ratio: Score) -> str:
    return f"{ratio.ratio_low:.2f}\N{EN DASH}{ratio.ratio_high:.2f}"
