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
from gmpb_core.basics.errors import RefusalError

RUN_FAILED, BAD_USAGE, INTERRUPTED = 1, 2, 130


def with_messages(command: Callable[..., None]) -> Callable[..., None]:
    """Show a refusal as a message. Any other error keeps its traceback."""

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
            except (OSError, RefusalError) as error:  # In the user's module, either is a `UserCodeError`.
                tell(f"error: {_describe(error)}")
                raise typer.Exit(BAD_USAGE) from error
            except (TypeError, ValueError) as error:
                traceback.print_exception(error)
                raise typer.Exit(RUN_FAILED) from error

    return guarded


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)
