"""The manual's tables, texts and figures of the leaderboards."""

import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from benchmarks.reference import leaderboard_findings as findings
from benchmarks.reference.leaderboard_figures import cost_figure, parts_figure, size_figure
from benchmarks.reference.markdown import Table, figure, joined, marked, named, outdated_key
from benchmarks.reference.plan import MOST_HOURS, wanted_rows
from gmpb_adapters import RunResult, get_scenario
from gmpb_adapters.archive import quick_parts, shipped_parts, shipped_runs
from gmpb_adapters.archive.costs import measured_costs
from gmpb_adapters.comparison.leaderboard import Board, Entry, make_board
from gmpb_adapters.output.plots.style import house_style
from gmpb_adapters.results.identity import Identity
from gmpb_adapters.statistics.grid import Values
from gmpb_adapters.statistics.scores import score
from gmpb_adapters.studies.suites import QUICK_SUITES

HEADINGS = {
    "quick": "50 variables",
    "quick-100": "100 variables",
    "quick-200": "200 variables",
    "quick-challenging": "challenging",
}
SIZES = ("quick", "quick-100", "quick-200")
FURTHER = ("quick-challenging", "quick-100", "quick-200")


def draw(images: Path) -> None:
    """Replace the figures in this folder."""
    entries = _board("quick").entries
    with house_style():
        parts_figure(entries).savefig(images / "leaderboard-parts.png", dpi=110)
        cost_figure(entries).savefig(images / "leaderboard-costs.png", dpi=110)
        size_figure(list(map(_board, SIZES))).savefig(images / "leaderboard-sizes.png", dpi=110)


@functools.cache
def _board(suite: str) -> Board:
    return make_board(None, suite, "e_bbc")


def _boards(suites: Iterable[str]) -> dict[str, Board]:
    return {HEADINGS[suite]: _board(suite) for suite in suites}


def parts() -> dict[str, Table | str]:
    """Return each table and text by the name of its marker."""
    board, full = _board("quick"), _full_length_errors()
    return {
        "board": _table(board.entries),
        "further boards": _further_boards(),
        "missing": _missing(["quick"]),
        "further missing": _missing(FURTHER),
        "outdated": outdated_key(part.method for part in quick_parts() + shipped_parts()),
        "outdated rows": outdated_key(entry.method for suite in HEADINGS for entry in _board(suite).entries),
        "top": findings.top(_boards(SIZES)),
        "shortlist": _shortlist(),
        "gains": findings.gains(_boards(HEADINGS)),
        "losses": findings.losses(board),
        "processor": f"The processor was {measured_costs().processor}.",
        "rule": f"A row is left out if it would take over {MOST_HOURS} CPU hours at its optimizer's cost.",
        "agreement": _agreement(board.entries, full),
        "order": findings.swaps(board.values, full, "the quick score"),
        "later order": findings.swaps(board.later_values, full, "`later`"),
    }


def _table(entries: Sequence[Entry]) -> Table:
    yield "rank", "optimizer", "score", "later", "wrong peak", "µs"
    for entry in entries:
        name = named(entry.method) + (f" = `{entry.same_as}`" if entry.same_as else "")
        rest = _known(entry.wrong_peak_share, ".0%"), _known(entry.microseconds, ",.0f")
        yield str(entry.rank), name, _with_interval(entry), figure(entry.later), *rest


def _shortlist() -> Table:
    quick, heading = _board("quick"), HEADINGS["quick"]
    both_scores = {heading: quick.values, f"{heading}, `later`": quick.later_values}
    return findings.shortlist(both_scores | {name: board.values for name, board in _boards(HEADINGS).items()})


def _further_boards() -> Table:
    boards = _boards(FURTHER)
    shown = {entry.optimizer for board in boards.values() for entry in board.entries}
    return findings.side_by_side(boards, shown, _with_interval)


def _with_interval(entry: Entry) -> str:
    return f"{figure(entry.score)} ({figure(entry.low)}\N{EN DASH}{figure(entry.high)})"


def _known(value: float, form: str) -> str:
    return "" if math.isnan(value) else format(value, form)


def _full_length_errors() -> Values:
    """Return the errors of the optimizers that have full-length runs on all of f1 to f5."""
    scenarios = [get_scenario(each.name) for each in QUICK_SUITES["quick"].scenarios]
    errors = _errors(shipped_runs(scenarios=scenarios))
    everywhere = set.intersection(*map(set, errors.values()))
    return {family: {each: row[each] for each in row if each in everywhere} for family, row in errors.items()}


def _errors(runs: Iterable[RunResult]) -> Values:
    table: Values = defaultdict(dict)
    for run in runs:
        method, family, seed = Identity.of(run)
        table[family].setdefault(method, {})[seed] = run.e_bbc
    return dict(table)


def _agreement(entries: Sequence[Entry], full: Values) -> Table:
    yield "optimizer", "quick", "later", "full length"
    longer = {method.optimizer: (method, each.score) for method, each in score(full).scores.items()}
    for entry in (entry for entry in entries if entry.optimizer in longer):
        method, whole = longer[entry.optimizer]
        quick = (marked(figure(each), entry.method) for each in (entry.score, entry.later))
        yield f"`{entry.optimizer}`", *quick, marked(figure(whole), method)


def _missing(suites: Sequence[str]) -> str:
    """Name the planned optimizers that are on none of these boards, and the rows left out for their cost."""
    ranked = {entry.optimizer for suite in suites for entry in _board(suite).entries}
    rows = [row for row in wanted_rows() if row.suite in suites]
    groups = {
        "These optimizers are planned, and have no row yet": [
            f"`{row.method.optimizer}`"
            for row in rows
            if not (row.is_too_costly or row.method.optimizer in ranked)
        ],
        "These rows are left out for their [cost](#costs)": [
            f"`{row.method.optimizer}` on `{row.suite}` ({row.hours:.1f} CPU hours)"
            for row in rows
            if row.is_too_costly
        ],
    }
    return "\n".join(
        f"{start}: {joined(list(dict.fromkeys(names)))}." for start, names in groups.items() if names
    )
