"""`gmpb leaderboard`: the shipped optimizers in order, with the user's own among them."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from gmpb_adapters.analysis.leaderboard import Board, Entry, make_board
from gmpb_adapters.reports.console import Block, Table, show
from gmpb_adapters.reports.numbers import MISSING, number
from gmpb_adapters.significance import ALPHA
from gmpb_adapters.studies.suites import SUITES
from gmpb_adapters.text import listed, visible

LEVEL = f"{1 - ALPHA:.0%}"
KEY = (
    "The score is the geometric mean of the scenarios' means; lower is better.",
    "Other optimizers of gmpb list have no shipped runs for this suite.",
)
QUICK_KEY = "Runs this short favour a fast start, so longer ones may change the order."
COLUMN_KEYS = {
    "wrong peak": '"wrong peak" is the mean share of E_BBC lost on lower peaks, not a score.',
    "us": '"us" is microseconds per evaluation; shipped ones come from another machine.',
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
    ranked = [entry for entry in board.entries if entry.rank]
    own = [entry for entry in ranked if not entry.shipped]
    if ranked:
        table = _table(ranked, f"The {suite} suite, by {visible(board.indicator.phrase)}")
        yield table
        yield from (*KEY, *(key for column, key in COLUMN_KEYS.items() if column in table.figures))
        if suite == "quick":
            yield QUICK_KEY
    if cut := [visible(label) for label in board.cut]:
        yield f"Longer runs are cut to fit the suite: those of {listed(cut)}."
    for entry in own:
        yield from ("", *_standing(board, ranked, entry))
    if own and len(ranked) > 1:
        yield from ("", TEST_KEY)
    if board.warnings:
        yield from ("", *map(visible, board.warnings))
    if not own or any(not (entry.rank or entry.shipped) for entry in board.entries):
        yield from ("", "To place an optimizer, run these two commands:")
        yield f"  gmpb run -o NAME --suite {suite} --out FOLDER"
        yield f"  gmpb leaderboard FOLDER --suite {suite}"


def _table(entries: list[Entry], title: str) -> Table:
    columns = {
        "score": [number(entry.score) for entry in entries],
        f"{LEVEL} interval": [_interval(entry.low, entry.high) for entry in entries],
        "wrong peak": [_text(entry.wrong_peak_share, ".0%") for entry in entries],
        "us": [_text(entry.microseconds, ",.0f") for entry in entries],
    }
    columns = {name: cells for name, cells in columns.items() if set(cells) != {MISSING}}
    names = [(f"{entry.rank}{'' if entry.shipped else '*'}", visible(entry.label)) for entry in entries]
    rows = [(*name, *cells) for name, *cells in zip(names, *columns.values(), strict=True)]
    return Table(title, ("#", "optimizer"), list(columns), rows)


def _standing(board: Board, ranked: list[Entry], entry: Entry) -> Iterator[str]:
    """Its place, and how it compares with the entries above and below it."""
    yield f"* {visible(entry.label)} has place {entry.rank} of {len(ranked)}."
    place = [each.label for each in ranked].index(entry.label)
    for other in (*ranked[max(place - 1, 0) : place], *ranked[place + 1 : place + 2]):
        *_, ratio, low, high = board.against(entry.label, other.label)
        verdict = "significantly better than" if high < 1 else "significantly worse than" if low > 1 else ""
        if math.isnan(low):
            yield f"It cannot be tested against {visible(other.label)}, because an error is infinite."
        else:
            yield (
                f"It is {verdict or 'not significantly different from'} {visible(other.label)}: the ratio of "
                f"their scores is {number(ratio)} ({number(low)} to {number(high)})."
            )


def _interval(low: float, high: float) -> str:
    return MISSING if math.isnan(low) else "-".join(_text(end, "#.3g").rstrip(".") for end in (low, high))


def _text(value: float, form: str) -> str:
    return MISSING if math.isnan(value) else format(value, form)
