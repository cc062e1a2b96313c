"""Progress on standard error. Long work takes a `Progress` callback, and only `ProgressBar` prints."""

import contextlib
import sys
import time
from collections.abc import Callable, Sequence
from typing import Protocol, Self

from gmpb_adapters.basics.streams import write
from gmpb_adapters.basics.text import duration

Progress = Callable[[int, int], object]
"""A function that is called with the number of steps done, and the number of all steps."""

BRIEF_SECONDS = 2.0
"""Work that ends sooner shows no progress."""
SILENT_SECONDS = 30.0
"""Without a bar, a line is printed after this much silence. Each further wait is half as long again."""
REDRAW_SECONDS = 0.25
WIDTH = 20
MOST_NAMED = 8


def no_progress(done: int, total: int) -> None:
    """Ignore the progress."""


class ProgressBar:
    """A bar on a terminal or in a notebook, and plain lines elsewhere. Its `update` is a `Progress`.

    Args:
        unit: what is counted, such as "runs".
        shown: whether anything is printed.
        at_once: whether the bar appears at once, rather than after `BRIEF_SECONDS`.
    """

    def __init__(self, unit: str, shown: bool = True, at_once: bool = False) -> None:
        self.under_way = ""
        self._unit, self._shown, self._at_once = unit, shown, at_once
        self._done = self._total = 0
        self._end: float | None = None
        self._begin = self._last_line = self._last_drawing = time.monotonic()
        self._silence = SILENT_SECONDS
        self._appeared = at_once
        self._display: _Display | None = None

    def __enter__(self) -> Self:
        self._begin = time.monotonic()
        if self._at_once:
            self._appear()
        return self

    def __exit__(self, *_: object) -> None:
        display, self._display = self._display, None
        if display:
            with contextlib.suppress(OSError):
                display.draw(self._done, self._total, self._count())
                display.close()

    def update(self, done: int, total: int, share: float | None = None) -> None:
        """Set the count. If steps differ in length, `share` says how much of the work is done."""
        now, share = time.monotonic(), done / max(total, 1) if share is None else share
        if share and done > self._done:
            self._end = self._begin + (now - self._begin) / share
        self._done, self._total = done, total
        if self._appeared:
            self._refresh()
        elif now >= self._begin + BRIEF_SECONDS and done < total:
            self._appear()
            if not self._display:
                self._report(self._unit)

    def show(self, under_way: Sequence[str]) -> None:
        """Name the steps that are under way."""
        more = [f"and {len(under_way) - MOST_NAMED:,} more"] if under_way[MOST_NAMED:] else []
        self.under_way = "; ".join([*under_way[:MOST_NAMED], *more])
        if under_way:
            self._refresh()

    def announce(self, news: str, urgent: bool = False) -> None:
        """Print a line on the step that has just ended. Where there is a bar, only urgent news is printed."""
        self._silence = SILENT_SECONDS
        if urgent or not self._display:
            self._report(news)

    def say(self, line: str) -> None:
        """Print a line, above the bar if there is one. The work goes on if the line cannot be printed."""
        self._last_line = time.monotonic()
        if self._shown:
            with contextlib.suppress(OSError):
                if self._display:
                    self._display.make_room()
                write(f"{line}\n", sys.stderr)

    def _appear(self) -> None:
        self._appeared = True
        self._display = _new_display() if self._shown else None
        self._draw()

    def _refresh(self) -> None:
        now = time.monotonic()
        if self._display:
            if now > self._last_drawing + REDRAW_SECONDS:
                self._draw()
        elif now > self._last_line + self._silence:
            self._silence *= 1.5
            self._report(f"Under way: {self.under_way}" if self.under_way else self._unit)

    def _draw(self) -> None:
        self._last_drawing = time.monotonic()
        if self._display:
            with contextlib.suppress(OSError):
                self._display.draw(self._done, self._total, f"{self._count()}\n{self.under_way}".strip())

    def _report(self, news: str) -> None:
        self.say(f"[{self._done}/{self._total}] {news}{self._time_left()}")

    def _count(self) -> str:
        left = "; time left follows the first" if self._end is None else self._time_left()
        return f"{self._done:,} of {self._total:,} {self._unit}{left}"

    def _time_left(self) -> str:
        if self._end is None or self._done == self._total:
            return ""
        return f"; about {duration(max(1, self._end - time.monotonic()))} left"


class _Display(Protocol):
    """A place where a bar can be redrawn."""

    def draw(self, done: int, total: int, words: str) -> None:
        """Replace the bar and the words beside it."""

    def make_room(self) -> None:
        """Prepare for a line that is printed above the bar."""

    def close(self) -> None:
        """Stop drawing."""


def _new_display() -> _Display | None:
    """Return the display that suits standard error, or None if that is a file or a pipe."""
    from rich.console import Console  # Neither a worker nor `import gmpb_adapters` should wait for Rich.

    console = Console(stderr=True)
    if console.is_jupyter:
        return _Notebook()
    return _Terminal() if console.is_interactive and sys.stderr.isatty() else None


class _Terminal:
    """Rich's bar, which stays below whatever else is printed, and vanishes at the end."""

    def __init__(self) -> None:
        from rich import console, progress, table

        words = progress.TextColumn(
            "{task.description}", markup=False, table_column=table.Column(overflow="fold")
        )
        self._bar = progress.Progress(
            *(progress.SpinnerColumn(), progress.BarColumn(WIDTH), progress.TimeElapsedColumn(), words),
            console=console.Console(stderr=True),
            transient=True,
            refresh_per_second=1 / REDRAW_SECONDS,
            redirect_stdout=sys.stdout.isatty(),
        )
        self._task = self._bar.add_task("")

    def draw(self, done: int, total: int, words: str) -> None:
        self._bar.update(self._task, completed=done, total=total, description=words)
        self._bar.start()

    def make_room(self) -> None:
        """Do nothing, because Rich moves its bar by itself."""

    def close(self) -> None:
        self._bar.stop()


class _Notebook:
    """One line of text that a carriage return replaces. Rich's bar would need ipywidgets."""

    def __init__(self) -> None:
        self._line = ""

    def draw(self, done: int, total: int, words: str) -> None:
        filled = "#" * (WIDTH * done // max(total, 1))
        line = f"[{filled:.<{WIDTH}}] {words.splitlines()[0]}"
        if line != self._line:  # A notebook's file may keep every line.
            write("\r" + line.ljust(len(self._line)), sys.stderr)
            self._line = line

    def make_room(self) -> None:
        write("\r" + " " * len(self._line) + "\r", sys.stderr)
        self._line = ""

    def close(self) -> None:
        write("\n", sys.stderr)
