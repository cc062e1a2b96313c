"""`gmpb leaderboard`: the shipped optimizers in order, with the user's own among them."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from gmpb_adapters.archive.runs import is_tuned
from gmpb_adapters.basics.text import listed, visible
from gmpb_adapters.comparison.leaderboard import Board, Entry, make_board, score_against
from gmpb_adapters.output.reports.console import Block, Table, show
from gmpb_adapters.output.reports.numbers import MISSING, number
from gmpb_adapters.statistics.significance import ALPHA
from gmpb_adapters.studies.suites import QUICK_SUITES, SUITES

LEVEL = f"{1 - ALPHA:.0%}"
KEY = (
    "The score is the geometric mean of the scenarios' means; lower is better.",
    "Other optimizers of gmpb list have no shipped runs for this suite.",
)
QUICK_KEY = "Runs this short favour a fast start, so longer ones may change the order."
OUTDATED = "^"
OUTDATED_KEY = (
    f"{OUTDATED} marks runs of an earlier revision. This release would give that optimizer other scores."
)
COLUMN_KEYS = {
    "later": '"later" is the score without the first environment.',
    "wrong peak": '"wrong peak" is the mean share of E_BBC lost on lower peaks, not a score.',
    "us": '"us" is microseconds per evaluation; shipped ones are of f1, on another machine.',
}
TEST_KEY = (
    f"A difference is significant if the {LEVEL} interval of the ratio leaves out 1. The runs are paired by "
    "seed, and there is no correction for the number of optimizers."
)


def leaderboard(
    folders: Annotated[list[Path] | None, typer.Argument(help="Folders with runs of your own.")] = None,
    suite: Annotated[str, typer.Option(metavar="NAME", help=f"One of: {', '.join(SUITES)}.")] = "quick",
    indicator: Annotated[str, typer.Option(metavar="NAME", help="What is scored.")] = "e_bbc",
) -> None:
    """Rank the shipped optimizers on a suite, with your own among them."""
    show(_blocks(make_board(folders or None, suite, indicator), suite.strip().lower()))


def _blocks(board: Board, suite: str) -> Iterator[Block]:
    scored = [entry for entry in board.entries if not math.isnan(entry.score)]
    ranked = [entry for entry in scored if entry.rank]
    own = [entry for entry in ranked if not entry.shipped]
    if scored:
        table = _table(scored, f"The {suite} suite, by {visible(board.indicator.phrase)}")
        yield table
        yield from (*KEY, *(key for column, key in COLUMN_KEYS.items() if column in table.figures))
        if any(entry.outdated for entry in scored):
            yield OUTDATED_KEY
        if twins := [f"{entry.same_as} is {entry.optimizer}" for entry in scored if entry.same_as]:
            yield f"Optimizers that ask for the same points share a row: {listed(twins)}."
        if tuned := [entry for entry in scored if entry.shipped and is_tuned(entry.method)]:
            settings = [f"{entry.optimizer} with {entry.reaction}" for entry in tuned]
            yield f"These were tuned on other seeds: {listed(settings)}."
        if names := board.not_reproducible:
            yield f"The runs of {listed(names)} are not reproducible: the same seeds give other scores."
        if suite in QUICK_SUITES:
            yield QUICK_KEY
    if cut := [visible(label) for label in board.cut]:
        yield f"Longer runs are cut to fit the suite: those of {listed(cut)}."
    for entry in own:
        yield from ("", *_standing(board, ranked, entry))
    if own and len(ranked) > 1:
        yield from ("", TEST_KEY)
    if board.warnings:
        yield from ("", *map(visible, board.warnings))
    if not own or any(math.isnan(entry.score) and not entry.shipped for entry in board.entries):
        yield from ("", "To place an optimizer, run these two commands:")
        yield f"  gmpb run -o NAME --suite {suite} --out FOLDER"
        yield f"  gmpb leaderboard FOLDER --suite {suite}"


def _table(entries: list[Entry], title: str) -> Table:
    columns = {
        "score": [number(entry.score) for entry in entries],
        f"{LEVEL} interval": [_interval(entry.low, entry.high) for entry in entries],
        "later": [_text(entry.later, "#.3g").rstrip(".") for entry in entries],
        "wrong peak": [_text(entry.wrong_peak_share, ".0%") for entry in entries],
        "us": [_text(entry.microseconds, ",.0f") for entry in entries],
    }
    columns = {name: cells for name, cells in columns.items() if set(cells) != {MISSING}}
    names = [(_place(entry), visible(entry.label)) for entry in entries]
    rows = [(*name, *cells) for name, *cells in zip(names, *columns.values(), strict=True)]
    return Table(title, ("#", "optimizer"), list(columns), rows)


def _place(entry: Entry) -> str:
    """Return the rank, with the marks of the user's own runs and of outdated ones."""
    return f"{entry.rank or '-'}{'*' * (not entry.shipped)}{OUTDATED * entry.outdated}"


def _standing(board: Board, ranked: list[Entry], entry: Entry) -> Iterator[str]:
    """Yield an entry's place, and how it compares with the entries above and below it."""
    yield f"* {visible(entry.label)} has place {entry.rank} of {len(ranked)}."
    place = [each.method for each in ranked].index(entry.method)
    for other in (*ranked[max(place - 1, 0) : place], *ranked[place + 1 : place + 2]):
        name = visible(other.label) + " (of an earlier revision)" * other.outdated
        *_, ratio, low, high = score_against(board.values, entry.method, other.method)
        verdict = "significantly better than" if high < 1 else "significantly worse than" if low > 1 else ""
        if math.isnan(low):
            yield f"It cannot be tested against {name}, because an error is infinite."
        else:
            yield (
                f"It is {verdict or 'not significantly different from'} {name}: the ratio of "
                f"their scores is {number(ratio)} ({number(low)} to {number(high)})."
            )


def _interval(low: float, high: float) -> str:
    return MISSING if math.isnan(low) else "-".join(_text(end, "#.3g").rstrip(".") for end in (low, high))


def _text(value: float, form: str) -> str:
    return MISSING if math.isnan(value) else format(value, form)
