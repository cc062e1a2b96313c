"""What the leaderboard says of the stock optimizers: the best, the gain of cooperation, and why they lose."""

from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise
from statistics import fmean

from scipy.stats import sem

from benchmarks.reference.markdown import Table, figure
from gmpb_adapters import get_scenario
from gmpb_adapters.analysis.grid import Scores
from gmpb_adapters.analysis.leaderboard import Board, Entry, score_against
from gmpb_adapters.analysis.scores import Score

FRAMEWORKS = ("pymoo", "nevergrad")
TOP = 3


def top(board: Board, later: Board) -> Table:
    """The best of each framework, and the best in cooperation."""
    yield "optimizer", "score", "without the first environment"
    for family in (*FRAMEWORKS, "cooperative"):
        for label in best_of(board, family):
            yield f"`{label}`", score_on(board, label), score_on(later, label)


def score_on(board: Board, label: str) -> str:
    """As a table shows it."""
    return figure({entry.label: entry.score for entry in board.entries}[label])


def leaders(board: Board) -> str:
    """Each framework's best, and those that it does not beat significantly."""
    lines = []
    for framework in FRAMEWORKS:
        best, *others = (entry.label for entry in _family(board, framework))
        rivals = [other for other in others if board.against(other, best).ratio_low <= 1]
        lead = (
            f"not significantly ahead of {_any_of(rivals)}" if rivals else "significantly ahead of the rest"
        )
        lines.append(f"- `{best}` leads {framework}'s optimizers. It is {lead}.")
    return "\n".join(lines)


def by_scenario(board: Board, larger: Mapping[str, Scores]) -> Table:
    """The mean E_BBC of each framework's best, with its standard error, on every scenario that it ran."""
    values = {**board.values, **larger}
    yield "optimizer", *values
    for framework in FRAMEWORKS:
        for label in best_of(board, framework):
            errors = (list(scores.get(label, {}).values()) for scores in values.values())
            yield f"`{label}`", *(figure(fmean(each), sem(each)) if each else "" for each in errors)


def by_size(board: Board, larger: Mapping[str, Scores]) -> Table:
    """The order of each framework's best on f1, and on the larger scenarios of the same structure."""
    yield "scenario", "variables", *FRAMEWORKS
    for name, scores in {"f1": board.values["f1"], **larger}.items():
        best = ([label for label in best_of(board, each) if label in scores] for each in FRAMEWORKS)
        yield name, str(get_scenario(name).dimension), *(order(labels, scores) for labels in best)


def order(labels: Sequence[str], scores: Scores) -> str:
    """Best first, with < before one that is significantly worse than its neighbour."""
    ordered = sorted(labels, key=lambda label: fmean(scores[label].values()))
    words = ordered[:1]
    for better, worse in pairwise(ordered):
        ratio = score_against({"": scores}, worse, better)
        words += ["<" if ratio.ratio_low > 1 else "\N{ALMOST EQUAL TO}", worse]
    return " ".join(word.rpartition(":")[2] for word in words)


def best_of(board: Board, family: str) -> list[str]:
    """The labels of its first three."""
    return [entry.label for entry in _family(board, family)[:TOP]]


def cooperation(board: Board) -> Table:
    """Each optimizer's error in cooperation, divided by its error alone."""
    yield "optimizer", *board.values, "score", "95% interval"
    labels = [entry.label for entry in board.entries]
    for label in labels:
        if (cooperative := f"cooperative:{label}") in labels:
            pairs = zip(_errors(board, cooperative), _errors(board, label), strict=True)
            overall = board.against(cooperative, label)
            ratios = (f"{fmean(together) / fmean(alone):.2f}" for together, alone in pairs)
            yield f"`{label}`", *ratios, f"{overall.ratio:.2f}", _ratio_interval(overall)


def swaps(board: Board, full: dict[str, Scores]) -> str:
    """The pairs that full-length runs put in the other order, and by how much."""
    labels = [entry.label for entry in board.entries if entry.label in full["f1"]]
    sentences = [
        f"The score of `{ahead}` is {_times(board.against(ahead, behind))} that of `{behind}` on the quick "
        f"suite, but {_times(whole)} at full length."
        for ahead, behind in combinations(labels, 2)
        if (whole := score_against(full, ahead, behind)).ratio > 1
    ]
    verdict = "every other pair" if sentences else "them"
    return " ".join(
        [*sentences, f"The quick suite ranks {verdict} in the same order as the full-length runs."]
    )


def losses(board: Board) -> str:
    """How far the stock optimizers differ in each part of the score."""
    stock = [entry for framework in FRAMEWORKS for entry in _family(board, framework)]
    wrong_peak, unrefined = [entry.wrong_peak for entry in stock], [entry.unrefined for entry in stock]
    return (
        f"Of its score, a stock optimizer on its own loses {_span(wrong_peak)} by being on the wrong peak, "
        f"and {_span(unrefined)} by not having reached the top of its peak."
    )


def _family(board: Board, name: str) -> list[Entry]:
    return [entry for entry in board.entries if entry.optimizer.startswith(f"{name}:")]


def _errors(board: Board, label: str) -> list[list[float]]:
    return [list(scores[label].values()) for scores in board.values.values()]


def _span(values: Sequence[float]) -> str:
    return f"between {figure(min(values))} and {figure(max(values))}"


def _times(score: Score) -> str:
    return f"{score.ratio:.2f} times (95% interval {_ratio_interval(score)})"


def _ratio_interval(score: Score) -> str:
    return f"{score.ratio_low:.2f}\N{EN DASH}{score.ratio_high:.2f}"


def _any_of(labels: Sequence[str]) -> str:
    *first, last = (f"`{label}`" for label in labels)
    return f"{', '.join(first)} or {last}" if first else last
