"""The manual's tables, texts and figures of the leaderboards."""

import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from benchmarks.reference import leaderboard_findings as findings
from benchmarks.reference.leaderboard_figures import cost_figure, parts_figure
from benchmarks.reference.markdown import Table, figure, joined, marked, named, outdated_key
from benchmarks.reference.plan import MOST_HOURS, Row, listed_optimizers, wanted_rows
from gmpb_adapters import RunResult, get_scenario
from gmpb_adapters.archive import quick_parts, shipped_parts, shipped_runs
from gmpb_adapters.archive.costs import measured_costs
from gmpb_adapters.archive.format import read_part
from gmpb_adapters.comparison.leaderboard import Board, Entry, make_board
from gmpb_adapters.output.plots.style import house_style
from gmpb_adapters.results.identity import Identity
from gmpb_adapters.statistics.grid import Values
from gmpb_adapters.statistics.scores import score
from gmpb_adapters.studies.suites import QUICK_SUITES

SIZES = [get_scenario(name, environments=5) for name in ("f1", "f6", "f11")]
"""One structure at 50, 100 and 200 variables."""


def draw(images: Path) -> None:
    """Replace the figures in this folder."""
    entries = _board("quick").entries
    with house_style():
        parts_figure(entries).savefig(images / "leaderboard-parts.png", dpi=110)
        cost_figure(entries).savefig(images / "leaderboard-costs.png", dpi=110)


@functools.cache
def _board(suite: str) -> Board:
    return make_board(None, suite, "e_bbc")


def parts() -> dict[str, Table | str]:
    """Return each table and text by the name of its marker."""
    board, full, sizes = _board("quick"), _full_length_errors(), _errors_by_size()
    return {
        **{f"board {suite}": _table(_board(suite).entries) for suite in QUICK_SUITES},
        **{f"missing {suite}": _missing(suite) for suite in QUICK_SUITES},
        "coverage": _extent(board),
        "outdated": outdated_key(part.method for part in quick_parts() + shipped_parts()),
        "top": findings.top([_board(suite) for suite in ("quick", "quick-100", "quick-200")]),
        "leaders": findings.leaders(board.values),
        "later leaders": findings.leaders(board.later_values),
        "scenarios": findings.by_scenario(board),
        "sizes": findings.by_size(sizes),
        "orders": findings.orders(sizes),
        "cooperation": findings.cooperation(board),
        "losses": findings.losses(board),
        "processor": f"The processor was {measured_costs().processor}.",
        "rule": f"A row is left out if it would take over {MOST_HOURS} CPU hours at its optimizer's cost.",
        "agreement": _agreement(board.entries, full),
        "order": findings.swaps(board.values, full, "the quick score"),
        "later order": findings.swaps(board.later_values, full, "`later`"),
    }


def _table(entries: Sequence[Entry]) -> Table:
    yield "rank", "optimizer", "reaction", "score", "95% interval", "later", "wrong peak", "µs"
    for entry in entries:
        name = named(entry.method) + (f" = `{entry.same_as}`" if entry.same_as else "")
        scores = (
            figure(entry.score),
            f"{figure(entry.low)}\N{EN DASH}{figure(entry.high)}",
            figure(entry.later),
        )
        rest = _known(entry.wrong_peak_share, ".0%"), _known(entry.microseconds, ",.0f")
        yield str(entry.rank), name, entry.reaction, *scores, *rest


def _known(value: float, form: str) -> str:
    return "" if math.isnan(value) else format(value, form)


def _extent(board: Board) -> str:
    names = len(board.entries) + sum(bool(entry.same_as) for entry in board.entries)
    return (
        f"The leaderboard's {len(board.entries)} rows cover {names} of the {len(listed_optimizers())} "
        "optimizers in `gmpb list`."
    )


def _full_length_errors() -> Values:
    """Return the errors of the optimizers that have full-length runs on all of f1 to f5."""
    scenarios = [get_scenario(each.name) for each in QUICK_SUITES["quick"].scenarios]
    errors = _errors(shipped_runs(scenarios=scenarios))
    everywhere = set.intersection(*map(set, errors.values()))
    return {family: {each: row[each] for each in row if each in everywhere} for family, row in errors.items()}


def _errors_by_size() -> Values:
    parts = (part for scenario in SIZES for part in quick_parts() if part.scenario == scenario)
    return _errors(run for part in parts for run in read_part(part))


def _errors(runs: Iterable[RunResult]) -> Values:
    table: Values = defaultdict(dict)
    for run in runs:
        method, family, seed = Identity.of(run)
        table[family].setdefault(method, {})[seed] = run.e_bbc
    return dict(table)


def _agreement(entries: Sequence[Entry], full: Values) -> Table:
    yield "optimizer", "quick", "later", "full length", "quick / full length"
    longer = {method.optimizer: (method, each.score) for method, each in score(full).scores.items()}
    for entry in (entry for entry in entries if entry.optimizer in longer):
        method, whole = longer[entry.optimizer]
        quick = (marked(figure(each), entry.method) for each in (entry.score, entry.later))
        yield f"`{entry.optimizer}`", *quick, marked(figure(whole), method), f"{entry.score / whole:.2f}"


def _missing(suite: str) -> str:
    """Name the rows of the suite's study file that its board lacks, with their costs."""
    ranked = {entry.optimizer for entry in _board(suite).entries}
    absent = [row for row in wanted_rows() if row.suite == suite and row.method.optimizer not in ranked]
    groups = {
        "These rows are planned, and do not have all their runs yet": [
            r for r in absent if not r.is_too_costly
        ],
        "These rows are left out for their [cost](#costs)": [row for row in absent if row.is_too_costly],
    }
    lines = [f"{start}: {joined(list(map(_with_hours, rows)))}." for start, rows in groups.items() if rows]
    return "\n".join(lines) or "Every planned row has its runs."


def _with_hours(row: Row) -> str:
    hours = f" ({row.hours:.1f} CPU hours)" if row.is_too_costly else ""
    return f"`{row.method.optimizer}`{hours}"
