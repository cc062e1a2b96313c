"""Tables and sentences for a terminal of any width. No name is cut inside a word or read as markup."""

import io
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from gmpb_adapters.basics.streams import encodable, write
from gmpb_adapters.basics.text import pieces, wrapped

UNLIMITED = 10_000
"""The width for a file or a pipe, which gets each row and each sentence on one line."""
GAP = 2
RULE = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
"""Hyphens below the headings, which every encoding has."""


class Table(NamedTuple):
    """Columns of `words` come first, and may wrap. Columns of `figures` follow, and stand flush right.

    A column named in `once` is said once above the table instead, if several rows all have the same value.
    """

    title: str
    words: Sequence[str]
    figures: Sequence[str]
    rows: Sequence[Sequence[str]]
    once: Sequence[str] = ()

    def columns(self) -> list[tuple[str, ...]]:
        """Return each column as its heading followed by its cells."""
        return list(zip([*self.words, *self.figures], *self.rows, strict=True))

    def without_shared(self) -> tuple["Table", str]:
        """Return the table without the columns that have one value, and a line that gives those values."""
        columns = self.columns()
        shared = [c for c in columns if c[0] in self.once and len(c) > 2 and len(set(c[1:])) == 1]
        headings, *rows = zip(*(column for column in columns if column not in shared), strict=True)
        words = sum(column not in shared for column in columns[: len(self.words)])
        facts = "; ".join(f"{heading} = {value}" for heading, value, *_ in shared)
        return Table(self.title, headings[:words], headings[words:], rows), facts and f"All rows: {facts}"


Block = Table | str


def show(blocks: Iterable[Block]) -> None:
    """Print tables and sentences on standard output."""
    bold = Console().color_system not in (None, "windows")  # The old Windows console has no ANSI codes.
    write(_rendered(blocks, width_of(sys.stdout), bold), sys.stdout)


def as_text(blocks: Iterable[Block]) -> str:
    """Return what `show` would print to a file, in characters that standard output can take."""
    return _rendered(blocks, UNLIMITED, bold=False).rstrip()


def width_of(stream: TextIO) -> int:
    """Return how many characters a line of this stream holds."""
    return Console(file=stream).width if stream.isatty() else UNLIMITED


def filled(sentences: str, width: int) -> str:
    """Break the text into lines, but only at spaces."""
    return textwrap.fill(sentences, width, break_long_words=False, break_on_hyphens=False)


def _rendered(blocks: Iterable[Block], width: int, bold: bool) -> str:
    buffer = io.StringIO()
    colors: Literal["standard"] | None = "standard" if bold else None
    console = Console(
        file=buffer, width=UNLIMITED, color_system=colors, force_jupyter=False, legacy_windows=False
    )

    def say(sentences: str, style: str = "") -> None:
        console.print(Text(filled(encodable(sentences, sys.stdout), width), style=style))

    for block in blocks:
        if isinstance(block, str):
            say(block)
            continue
        table, shared = block.without_shared()
        say(table.title, "bold")
        if shared:
            say(shared)
        columns = [[encodable(cell, sys.stdout) for cell in column] for column in table.columns()]
        console.print(_laid_out(columns, len(table.words), width), "", sep="\n")
    return buffer.getvalue()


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
    table = RichTable(box=RULE, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for place, (heading, *_) in enumerate(columns):
        table.add_column(Text(wrapped(heading, widths[place])), justify="left" if place < words else "right")
    for row in list(zip(*columns, strict=True))[1:]:
        table.add_row(*(Text(wrapped(cell, size)) for cell, size in zip(row, widths, strict=True)))
    return table
