"""Tables and sentences for a terminal of any width. No name is cut inside a word or read as markup."""

import io
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from gmpb_adapters.text import pieces, wrapped

UNLIMITED = 10_000
"""The width for a file or a pipe, which gets each row and each sentence on one line."""
GAP = 2


class Table(NamedTuple):
    """Columns of `words` come first, and may wrap. Columns of `figures` follow, and stand flush right.

    A column named in `once` is said once above the table instead, if several rows all have the same value.
    """

    title: str
    words: Sequence[str]
    figures: Sequence[str]
    rows: Sequence[Sequence[str]]
    once: Sequence[str] = ()


Block = Table | str


def show(blocks: Iterable[Block]) -> None:
    """Print tables and sentences on standard output."""
    _print(blocks, Console(width=UNLIMITED), width_of(sys.stdout))


def as_text(blocks: Iterable[Block]) -> str:
    """What `show` would print to a file."""
    buffer = io.StringIO()
    _print(blocks, Console(file=buffer, width=UNLIMITED, force_jupyter=False, color_system=None), UNLIMITED)
    return buffer.getvalue().rstrip()


def width_of(stream: TextIO) -> int:
    """How many characters a line of this stream holds."""
    return Console(file=stream).width if stream.isatty() else UNLIMITED


def filled(sentences: str, width: int) -> str:
    """Lines that break only at spaces."""
    return textwrap.fill(sentences, width, break_long_words=False, break_on_hyphens=False)


def _print(blocks: Iterable[Block], console: Console, width: int) -> None:
    for block in blocks:
        if isinstance(block, str):
            console.print(Text(filled(block, width)))
            continue
        headings = [*block.words, *block.figures]
        columns = [list(column) for column in zip(headings, *block.rows, strict=True)]
        shared = [c for c in columns if c[0] in block.once and len(c) > 2 and len(set(c[1:])) == 1]
        console.print(Text(filled(block.title, width), style="bold"))
        if shared:
            facts = "; ".join(f"{heading} = {value}" for heading, value, *_ in shared)
            console.print(Text(filled(f"All rows: {facts}", width)))
        shown = [column for column in columns if column not in shared]
        console.print(
            _laid_out(shown, sum(c not in shared for c in columns[: len(block.words)]), width), "", sep="\n"
        )


def _laid_out(columns: list[list[str]], words: int, width: int) -> RichTable:
    """Until the table fits, wrap the headings of the figures, and then the widest column of words."""
    widths = [max(map(cell_len, column)) for column in columns]
    unbreakable = [
        [piece.rstrip() for cell in column for piece in pieces(cell)]
        if place < words
        else [*column[0].split(), *column[1:]]
        for place, column in enumerate(columns)
    ]
    least = [max(map(cell_len, parts), default=0) for parts in unbreakable]
    for group in (range(words, len(columns)), range(words)):
        while sum(widths) + GAP * (len(columns) - 1) > width:
            if not (loose := [place for place in group if widths[place] > least[place]]):
                break
            widest = max(loose, key=lambda place: widths[place])
            lines = (
                line for cell in columns[widest] for line in wrapped(cell, widths[widest] - 1).split("\n")
            )
            widths[widest] = min(widths[widest] - 1, max(map(cell_len, lines)))
    table = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for place, (heading, *_) in enumerate(columns):
        table.add_column(Text(wrapped(heading, widths[place])), justify="left" if place < words else "right")
    for row in list(zip(*columns, strict=True))[1:]:
        table.add_row(*(Text(wrapped(cell, size)) for cell, size in zip(row, widths, strict=True)))
    return table
