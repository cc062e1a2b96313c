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
    yield "rank", "optimizer", "reaction", "score", "95% interval", "wrong peak", "µs"
    for entry in entries:
        share = "" if math.isnan(entry.wrong_peak) else f"{entry.wrong_peak_share:.0%}"
        scores = figure(entry.score), f"{figure(entry.low)}\N{EN DASH}{figure(entry.high)}"
        yield str(entry.rank), f"`{entry.label}`", entry.reaction, *scores, share, _cost(entry.optimizer)


def _cost(optimizer: str) -> str:
    microseconds = measured_costs().microseconds.get(optimizer)
    return "" if microseconds is None else f"{microseconds:,.0f}"


def _coverage(board: Board) -> str:
    text = (
        f"The table ranks {len(board.entries)} of the {len(listed_optimizers())} optimizers in `gmpb list`."
    )
    if board.cut:
        text += (
            f" The scores of {_names(board.cut)} come from the start of their full-length runs, "
            "which do not record the wrong peak."
        )
    return text


def _findings(board: Board) -> Iterator[str]:
    for framework in FRAMEWORKS:
        best, *others = (entry for entry in board.entries if entry.optimizer.startswith(f"{framework}:"))
        if not others:
            continue
        rivals = [other.label for other in others if board.against(other.label, best.label).ratio_low <= 1]
        lead = f"not significantly ahead of {_names(rivals)}" if rivals else "significantly ahead of the rest"
        yield f"`{best.label}` leads {framework}'s optimizers in the table. It is {lead}."
    labels = [entry.label for entry in board.entries]
    for label in labels:
        if (cooperative := f"cooperative:{label}") in labels:
            *_, ratio, low, high = board.against(cooperative, label)
            yield f"Cooperation multiplies the score of `{label}` by {ratio:.2f} ({low:.2f} to {high:.2f})."
    stock = [entry for entry in board.entries if entry.optimizer.partition(":")[0] in FRAMEWORKS]
    known = [entry for entry in stock if not math.isnan(entry.wrong_peak)]
    if misled := [entry.label for entry in known if entry.wrong_peak > entry.unrefined]:
        yield f"The wrong peak causes most of the error of {_names(misled)}, so exploring matters most there."
    if len(misled) < len(known):
        which = "other stock optimizers" if misled else "stock optimizers"
        yield f"The {which} with a known share lose more by not climbing their peak to the top."


def _costs() -> str:
    processor, microseconds = measured_costs()
    if not microseconds:
        return "An empty cell means that the archive has no measurement."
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
    return f"The quick suite ranks them in {'the same' if same else 'another'} order."


def _missing(entries: Sequence[Entry]) -> str:
    absent = [name for name in listed_optimizers() if name not in {entry.optimizer for entry in entries}]
    families = defaultdict(list)
    for name in absent:
        family, _, rest = name.partition(":")
        if name not in TOO_COSTLY:
            families[family].append(_with_cost(rest, name))
    lines = [
        f"- The archive has no `{family}` runs of {', '.join(names)}." for family, names in families.items()
    ]
    costly = " and ".join(_with_cost(f"`{name}`", name) for name in TOO_COSTLY)
    return "\n".join([*lines, f"- {costly} are left out, because they take over 1 ms for an evaluation."])


def _with_cost(shown: str, optimizer: str) -> str:
    return f"{shown} ({cost}µs)" if (cost := _cost(optimizer)) else shown


def _names(labels: Sequence[str]) -> str:
    *first, last = (f"`{label}`" for label in labels)
    return f"{', '.join(first)} and {last}" if first else last
