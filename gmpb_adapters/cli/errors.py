"""How a command ends when something goes wrong."""

import functools
import io
import sys
import warnings
from collections.abc import Callable
from typing import Any

import typer

from gmpb_adapters.cli.output import tell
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


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)
