"""What all commands print alike: tables, warnings and errors."""

import functools
import io
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gmpb_adapters.storage import ResultsWarning

RUN_FAILED, BAD_USAGE, INTERRUPTED = 1, 2, 130


def with_messages(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command end with a message and an exit status, where Python would show a traceback."""

    @functools.wraps(command)
    def guarded(*arguments: Any, **options: Any) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):  # A label may hold what the terminal's code page lacks.
            sys.stdout.reconfigure(errors="backslashreplace")
        with warnings.catch_warnings():
            warnings.simplefilter("default", ResultsWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            try:
                command(*arguments, **options)
            except BrokenPipeError:
                raise  # Typer ends quietly, as `gmpb list | head` should.
            except (OSError, TypeError, ValueError) as error:
                tell(f"error: {_describe(error)}")
                raise typer.Exit(BAD_USAGE) from error

    return guarded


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


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)
