"""The tables, the figures and the findings of docs/leaderboard.md, from the shipped archive."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.reference.leaderboard_figures import cost_figure, parts_figure
from benchmarks.reference.markdown import Table, figure, filled
from benchmarks.reference.plan import TOO_COSTLY, listed_optimizers
from gmpb_adapters import get_scenario
from gmpb_adapters.analysis.leaderboard import Board, Entry, make_board
from gmpb_adapters.analysis.scores import score
from gmpb_adapters.plots.style import house_style
from gmpb_adapters.reference import shipped_runs
from gmpb_adapters.reference.costs import measured_costs
from gmpb_adapters.studies.suites import SUITES

PAGE = Path(__file__).parents[2] / "docs" / "leaderboard.md"
FRAMEWORKS = ("pymoo", "nevergrad")


def page_text() -> str:
    """The page as it should be."""
    board = make_board(None, "quick", "e_bbc")
    full = _full_length_scores()
    return filled(
        PAGE.read_text("utf-8"),
        {
            "board": _table(board.entries),
            "coverage": _coverage(board),
            "findings": "\n".join(f"- {finding}" for finding in _findings(board)),
            "costs": _costs(),
            "agreement": _agreement(board.entries, full),
            "order": _order(board.entries, full),
            "missing": _missing(board.entries),
        },
    )


def write_page() -> None:
    """Replace the generated parts and the figures."""
    PAGE.write_text(page_text(), "utf-8")
    entries, images = make_board(None, "quick", "e_bbc").entries, PAGE.parent / "images"
    with house_style():
        parts_figure(entries).savefig(images / "leaderboard-parts.png", dpi=110)
        if timed := [entry for entry in entries if not math.isnan(entry.microseconds)]:
            cost_figure(timed).savefig(images / "leaderboard-costs.png", dpi=110)


def _table(entries: Sequence[Entry]) -> Table:
    yield "rank", "optimizer", "reaction", "score", "95% interval", "wrong peak", "unrefined", "µs"
    for entry in entries:
        parts = ("" if math.isnan(part) else figure(part) for part in (entry.wrong_peak, entry.unrefined))
        scores = figure(entry.score), f"{figure(entry.low)}\N{EN DASH}{figure(entry.high)}"
        yield str(entry.rank), f"`{entry.label}`", entry.reaction, *scores, *parts, _cost(entry.optimizer)


def _cost(optimizer: str) -> str:
    microseconds = measured_costs().microseconds.get(optimizer)
    return "" if microseconds is None else f"{microseconds:,.0f}"


def _coverage(board: Board) -> str:
    count = f"**{len(board.entries)} of the {len(listed_optimizers())}**"
    text = f"The board holds {count} optimizers of `gmpb list`."
    if board.cut:
        text += f" Full-length runs, cut to fit, stand in for {_names(board.cut)}; their parts are not known."
    return text


def _findings(board: Board) -> Iterator[str]:
    for framework in FRAMEWORKS:
        best, *others = (entry for entry in board.entries if entry.optimizer.startswith(f"{framework}:"))
        if not others:
            yield f"`{best.label}` is the only one of {framework}'s optimizers on the board."
            continue
        rivals = [other.label for other in others if board.against(other.label, best.label).ratio_low <= 1]
        lead = f"not significantly ahead of {_names(rivals)}" if rivals else "significantly ahead of the rest"
        yield f"Of {framework}'s {1 + len(others)} optimizers on the board, `{best.label}` is first, {lead}."
    labels = [entry.label for entry in board.entries]
    for label in labels:
        if (cooperative := f"cooperative:{label}") in labels:
            *_, ratio, low, high = board.against(cooperative, label)
            yield f"Cooperation multiplies the score of `{label}` by {ratio:.2f} ({low:.2f} to {high:.2f})."
    stock = [entry for entry in board.entries if entry.optimizer.partition(":")[0] in FRAMEWORKS]
    known = [entry for entry in stock if not math.isnan(entry.wrong_peak)]
    if misled := [entry.label for entry in known if entry.wrong_peak > entry.unrefined]:
        yield f"The wrong peak is the larger part for {_names(misled)}, so exploring matters most there."
    yield (
        f"The unrefined part is the larger for {len(known) - len(misled)} of the {len(known)} stock "
        "optimizers whose parts are known."
    )


def _costs() -> str:
    processor, microseconds = measured_costs()
    if not microseconds:
        return "The costs have not been measured yet."
    return f"![Score against cost](images/leaderboard-costs.png)\n\nThe processor was {processor}."


def _full_length_scores() -> dict[str, float]:
    """Best first."""
    table: defaultdict[str, defaultdict[str, dict[int, float]]] = defaultdict(lambda: defaultdict(dict))
    for run in shipped_runs(scenarios=[get_scenario(each.name) for each in SUITES["quick"].scenarios]):
        table[run.scenario.name][run.optimizer][run.seed] = run.e_bbc
    return {name: each.score for name, each in score(table).scores.items()}


def _agreement(entries: Sequence[Entry], full: dict[str, float]) -> Table:
    yield "optimizer", "quick", "full length", "ratio"
    for entry in entries:
        if whole := full.get(entry.optimizer):
            yield f"`{entry.label}`", figure(entry.score), figure(whole), f"{entry.score / whole:.2f}"


def _order(entries: Sequence[Entry], full: dict[str, float]) -> str:
    same = [entry.optimizer for entry in entries if entry.optimizer in full] == list(full)
    return f"The two orders of these {len(full)} optimizers {'are the same' if same else 'differ'}."


def _missing(entries: Sequence[Entry]) -> str:
    absent = [name for name in listed_optimizers() if name not in {entry.optimizer for entry in entries}]
    families = defaultdict(list)
    for name in absent:
        family, _, rest = name.partition(":")
        if name not in TOO_COSTLY:
            families[family].append(_with_cost(rest, name))
    lines = [f"- Not yet run, of `{family}`: {', '.join(names)}." for family, names in families.items()]
    costly = ", ".join(_with_cost(f"`{name}`", name) for name in TOO_COSTLY)
    return "\n".join([*lines, f"- Left out, at over 1 ms for an evaluation: {costly}."])


def _with_cost(shown: str, optimizer: str) -> str:
    return f"{shown} ({cost}µs)" if (cost := _cost(optimizer)) else shown


def _names(labels: Sequence[str]) -> str:
    *first, last = (f"`{label}`" for label in labels)
    return f"{', '.join(first)} and {last}" if first else last
