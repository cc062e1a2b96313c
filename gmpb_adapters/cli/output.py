"""What all commands print alike: tables and notes."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text


def tell(message: str) -> None:
    """Print to standard error, which leaves standard output to the results."""
    print(message, file=sys.stderr, flush=True)


def print_table(
    title: str, words: Sequence[str], figures: Sequence[str], rows: Iterable[Sequence[str]]
) -> None:
    """Print a table with columns of `words`, then of `figures`. No cell is read as markup or cut short."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in words:
        table.add_column(heading, overflow="fold")
    for heading in figures:
        table.add_column(heading, justify="right", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console(width=None if sys.stdout.isatty() else 10_000)
    console.print(Text(title, style="bold"), table, "", sep="\n")


def refuse_unless(fits: bool, place: str, **options: object) -> None:
    """An option that would have no effect is an error, so that nobody believes that it had one."""
    for name, value in options.items():
        if value is not None and not fits:
            raise ValueError(f"--{name} goes only with {place}")


def finish(path: Path | None, notes: Iterable[str] = ()) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)
    if path:
        print(f"Wrote {path}", file=sys.stderr)
