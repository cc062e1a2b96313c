"""The generated parts of docs/leaderboard.md and of the README, from the shipped archive."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import fmean

from benchmarks.reference import leaderboard_findings as findings
from benchmarks.reference.leaderboard_figures import cost_figure, parts_figure
from benchmarks.reference.markdown import Table, figure, filled
from benchmarks.reference.plan import TOO_COSTLY, listed_optimizers
from gmpb_adapters import RunResult, get_scenario
from gmpb_adapters.analysis.coverage import coverage, shipped_for
from gmpb_adapters.analysis.grid import Scores
from gmpb_adapters.analysis.leaderboard import Board, Entry, make_board
from gmpb_adapters.analysis.scores import score
from gmpb_adapters.indicators import Measure
from gmpb_adapters.plots.style import house_style
from gmpb_adapters.reference import quick_parts, shipped_runs
from gmpb_adapters.reference.costs import measured_costs
from gmpb_adapters.reference.format import read_part
from gmpb_adapters.studies.suites import SUITES

ROOT = Path(__file__).parents[2]
PAGE, README = ROOT / "docs" / "leaderboard.md", ROOT / "README.md"
QUICK = SUITES["quick"]


def page_text(page: Path = PAGE) -> str:
    """The page, or the README, as it should be."""
    return filled(page.read_text("utf-8"), _parts(make_board(None, "quick", "e_bbc")))


def write_page() -> None:
    """Replace the generated parts, those of the README included, and the figures."""
    board, images = make_board(None, "quick", "e_bbc"), PAGE.parent / "images"
    for page in (PAGE, README):
        page.write_text(filled(page.read_text("utf-8"), _parts(board)), "utf-8")
    with house_style():
        parts_figure(board.entries).savefig(images / "leaderboard-parts.png", dpi=110)
        cost_figure(board.entries).savefig(images / "leaderboard-costs.png", dpi=110)


def _parts(board: Board) -> dict[str, Table | str]:
    full, later, larger = _full_length_errors(), _without_first_environment(board), _larger_scenarios()
    return {
        "board": _table(board.entries, later),
        "coverage": _extent(board),
        "top": findings.top(board, later),
        "leaders": findings.leaders(board),
        "later leaders": findings.leaders(later),
        "scenarios": findings.by_scenario(board, larger),
        "sizes": findings.by_size(board, larger),
        "cooperation": findings.cooperation(board),
        "losses": findings.losses(board),
        "processor": f"The processor was {measured_costs().processor}.",
        "agreement": _agreement(board.entries, later, full),
        "order": findings.swaps(board, full),
        "missing": _missing(board.entries),
    }


def _without_first_environment(board: Board) -> Board:
    """The same entries, scored and ordered by their errors after the first change."""
    covering = coverage(shipped_for(QUICK), QUICK).values()
    runs = [run for each in covering if each.complete for run in each.cut_runs()]
    values = _values(runs, lambda run: fmean(record.error for record in run.records[1:]))
    scores = score(values).scores
    entries = [
        Entry(rank, label, label, "", each.score)
        for rank, (label, each) in enumerate(scores.items(), start=1)
    ]
    return board._replace(entries=entries, values=values)


def _table(entries: Sequence[Entry], later: Board) -> Table:
    yield "rank", "optimizer", "reaction", "score", "95% interval", "later", "wrong peak", "µs"
    for entry in entries:
        interval = f"{figure(entry.low)}\N{EN DASH}{figure(entry.high)}"
        scores = figure(entry.score), interval, findings.score_on(later, entry.label)
        rest = f"{entry.wrong_peak_share:.0%}", _cost(entry.optimizer)
        yield str(entry.rank), f"`{entry.label}`", entry.reaction, *scores, *rest


def _cost(optimizer: str) -> str:
    microseconds = measured_costs().microseconds.get(optimizer)
    return "" if microseconds is None else f"{microseconds:,.0f}"


def _extent(board: Board) -> str:
    ranked, known = len(board.entries), len(listed_optimizers())
    return f"The leaderboard ranks {ranked} of the {known} optimizers in `gmpb list`."


def _full_length_errors() -> dict[str, Scores]:
    """Of the optimizers that have full-length runs on all of the quick suite's scenarios."""
    runs = shipped_runs(scenarios=[get_scenario(each.name) for each in QUICK.scenarios])
    errors = _values(runs, lambda run: run.e_bbc)
    everywhere = set.intersection(*map(set, errors.values()))
    return {name: {each: row[each] for each in row if each in everywhere} for name, row in errors.items()}


def _larger_scenarios() -> dict[str, Scores]:
    """The errors of the quick runs outside the suite, with the fewest variables first."""
    parts = [part for part in quick_parts() if part.scenario not in QUICK.scenarios]
    parts.sort(key=lambda part: part.scenario.dimension)
    return _values((run for part in parts for run in read_part(part)), lambda run: run.e_bbc)


def _values(runs: Iterable[RunResult], measure: Measure) -> dict[str, Scores]:
    table: defaultdict[str, Scores] = defaultdict(dict)
    for run in runs:
        table[run.scenario.name].setdefault(run.optimizer, {})[run.seed] = measure(run)
    return dict(table)


def _agreement(entries: Sequence[Entry], later: Board, full: dict[str, Scores]) -> Table:
    yield "optimizer", "quick", "later", "full length", "quick / full length"
    full_scores = {name: each.score for name, each in score(full).scores.items()}
    for entry in entries:
        if whole := full_scores.get(entry.optimizer):
            scores = figure(entry.score), findings.score_on(later, entry.label), figure(whole)
            yield f"`{entry.label}`", *scores, f"{entry.score / whole:.2f}"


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
