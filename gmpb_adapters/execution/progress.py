"""Progress on standard error: a bar on a terminal, and plain lines elsewhere."""

import contextlib
import itertools
import sys
import time
from collections.abc import Callable, Collection, Sequence
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, ProgressColumn, SpinnerColumn, Task, TimeElapsedColumn
from rich.table import Column
from rich.text import Text

from gmpb_adapters.basics.streams import write
from gmpb_adapters.studies.study import Job

UNITS = (("days", 86400), ("h", 3600), ("min", 60))
RUNS_NAMED = 8
SILENT_SECONDS = 30.0


class ProgressBar(ProgressColumn):
    """Counts the runs as they end. The time left assumes that evaluations go on at the rate so far."""

    def __init__(self, pending: Sequence[Job], total: int, shown: bool, title: Callable[[Job], str]) -> None:
        super().__init__(Column(overflow="fold"))
        self._title = title
        self.under_way, self._silence = "", SILENT_SECONDS
        self._shown = shown
        self._runs, self._total = total - len(pending), total
        self._evaluations, self._budget = 0, sum(job.scenario.budget for job in pending)
        self._begin = self._last_line = time.monotonic()
        self._end: float | None = None
        console = Console(stderr=True)
        self._live = shown and (console.is_jupyter or (console.is_interactive and sys.stderr.isatty()))
        self._bar = Progress(
            *(SpinnerColumn(), BarColumn(bar_width=20), TimeElapsedColumn(), self),
            console=console,
            transient=True,
            refresh_per_second=4,
            redirect_stdout=sys.stdout.isatty(),
        )
        self._task = self._bar.add_task("", total=total, completed=self._runs)

    def __enter__(self) -> Self:
        self._begin = time.monotonic()
        if self._live:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            with contextlib.suppress(OSError):
                self._bar.stop()

    def advance(self, job: Job, news: str, made: bool, urgent: bool = False) -> None:
        """Count a run. Only one that was `made` here tells the rate. A bar shows only `urgent` news."""
        self._runs, self._silence = self._runs + 1, SILENT_SECONDS
        if made:
            self._evaluations += job.scenario.budget
        else:
            self._budget -= job.scenario.budget
        if self._evaluations:
            self._end = self._begin + (time.monotonic() - self._begin) * self._budget / self._evaluations
        self._bar.advance(self._task)
        if urgent or not self._live:
            self.say(f"[{self._runs}/{self._total}] {news}{self._time_left()}")

    def show(self, running: Collection[Job]) -> None:
        """Name the runs under way: beside the bar, or in a line whenever nothing has ended for a while."""
        titles = [self._title(job) for job in itertools.islice(running, RUNS_NAMED)]
        more = [f"and {len(running) - len(titles):,} more"] if len(running) > len(titles) else []
        self.under_way = "; ".join(titles + more)
        if running and not self._live and time.monotonic() > self._last_line + self._silence:
            self._silence *= 1.5
            self.say(f"Under way: {self.under_way}")

    def say(self, line: str) -> None:
        """Print a line, above the bar if there is one. If nobody reads it, the study goes on."""
        self._last_line = time.monotonic()
        if self._shown:
            with contextlib.suppress(OSError):
                write(f"{line}\n", sys.stderr)

    def render(self, task: Task) -> Text:
        """The words beside the bar."""
        left = self._time_left() or "; time left follows the first"
        return Text(f"{self._runs:,} of {self._total:,} runs{left}\n{self.under_way}".strip())

    def _time_left(self) -> str:
        if self._end is None or self._runs == self._total:
            return ""
        return f"; about {duration(max(1, self._end - time.monotonic()))} left"


def duration(seconds: float) -> str:
    """Such as "40 s", "12 min" or "3.5 h"."""
    unit, size = next(((unit, size) for unit, size in UNITS if seconds >= 2 * size), ("s", 1))
    amount = seconds / size
    return f"{amount:,.{0 if amount >= 10 else 1}f} {unit}"
