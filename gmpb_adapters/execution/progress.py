"""Progress on standard error: a bar on a terminal, and plain lines elsewhere."""

import sys
import time
from collections.abc import Sequence
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, ProgressColumn, SpinnerColumn, Task, TimeElapsedColumn
from rich.text import Text

from gmpb_adapters.studies.study import Job

UNITS = (("days", 86400), ("h", 3600), ("min", 60))


class ProgressBar(ProgressColumn):
    """Counts the runs as they end. The time left assumes that evaluations go on at the rate so far."""

    def __init__(self, pending: Sequence[Job], total: int, shown: bool) -> None:
        super().__init__()
        self._shown = shown
        self._runs, self._total = total - len(pending), total
        self._evaluations, self._budget = 0, sum(job.scenario.budget for job in pending)
        self._begin = time.monotonic()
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
        if self._live:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._bar.stop()

    def advance(self, job: Job, news: str, made: bool, urgent: bool = False) -> None:
        """Count a run. Only one that was `made` here tells the rate. A bar shows only `urgent` news."""
        self._runs += 1
        if made:
            self._evaluations += job.scenario.budget
        else:
            self._budget -= job.scenario.budget
        if self._evaluations:
            self._end = self._begin + (time.monotonic() - self._begin) * self._budget / self._evaluations
        self._bar.advance(self._task)
        if urgent or not self._live:
            self.say(f"[{self._runs}/{self._total}] {news}{self._time_left()}")

    def say(self, line: str) -> None:
        """Print a line, above the bar if there is one."""
        if self._shown:
            print(line, file=sys.stderr, flush=True)

    def render(self, task: Task) -> Text:
        """The words beside the bar."""
        return Text(
            f"{self._runs:,} of {self._total:,} runs{self._time_left() or '; time left follows the first'}"
        )

    def _time_left(self) -> str:
        if self._end is None or self._runs == self._total:
            return ""
        return f"; about {duration(max(1, self._end - time.monotonic()))} left"


def duration(seconds: float) -> str:
    """Such as "40 s", "12 min" or "3.5 h"."""
    unit, size = next(((unit, size) for unit, size in UNITS if seconds >= 2 * size), ("s", 1))
    amount = seconds / size
    return f"{amount:,.{0 if amount >= 10 else 1}f} {unit}"
