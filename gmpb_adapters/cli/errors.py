"""How a command ends when something goes wrong."""

import functools
import io
import signal
import sys
import traceback
import warnings
from collections.abc import Callable
from typing import Any

import typer

from gmpb_adapters.basics.warning import ResultsWarning
from gmpb_adapters.cli.output import tell
from gmpb_adapters.execution.dispatch import on_interrupt
from gmpb_adapters.studies.errors import is_refusal

RUN_FAILED, BAD_USAGE, INTERRUPTED = 1, 2, 130


def with_messages(command: Callable[..., None]) -> Callable[..., None]:
    """Let bad usage end a command with a message. An error of running code keeps its traceback."""

    @functools.wraps(command)
    def guarded(*arguments: Any, **options: Any) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):  # A label may hold what the terminal's code page lacks.
            sys.stdout.reconfigure(errors="backslashreplace")
        # A cluster sends SIGTERM at its time limit.
        with warnings.catch_warnings(), on_interrupt(signal.default_int_handler):
            warnings.simplefilter("default", ResultsWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            try:
                command(*arguments, **options)
            except BrokenPipeError:
                raise  # Typer ends quietly, as `gmpb list | head` should.
            except (OSError, TypeError, ValueError) as error:
                if not (is_refusal(error) or _is_about_a_path(error)):
                    traceback.print_exception(error)
                    raise typer.Exit(RUN_FAILED) from error
                tell(f"error: {_describe(error)}")
                raise typer.Exit(BAD_USAGE) from error

    return guarded


def _is_about_a_path(error: Exception) -> bool:
    """The system's own refusal of a file, or of more data. In the user's module it is a `UserCodeError`."""
    return isinstance(error, OSError) and error.errno is not None


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)
