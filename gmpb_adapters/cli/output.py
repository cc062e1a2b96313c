"""What all commands say on standard error, which leaves standard output to the results."""

import contextlib
import sys
from collections.abc import Iterable
from pathlib import Path

from gmpb_adapters.basics.streams import write
from gmpb_adapters.output.reports.console import filled, width_of
from gmpb_core.basics.errors import BadValueError


def tell(message: str) -> None:
    """Print a message. One of several lines, such as a traceback, keeps its own layout."""
    with contextlib.suppress(OSError):  # A message that nobody can read must not stop the work.
        write((message if "\n" in message else filled(message, width_of(sys.stderr))) + "\n", sys.stderr)


def refuse_unless(fits: bool, place: str, **options: object) -> None:
    """An option that would have no effect is an error, so that nobody believes that it had one."""
    for name, value in options.items():
        if value is not None and not fits:
            raise BadValueError(f"--{name} goes only with {place}")


def finish(path: Path | None, notes: Iterable[str] = ()) -> None:
    """Print the notes, and name the file that was written."""
    for note in notes:
        tell(f"Note: {note}")
    if path:
        tell(f"Wrote {path}")
