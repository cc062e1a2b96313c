"""Making a run, and keeping what a picture of it needs."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gmpb_adapters.results.run_result import RunResult
from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.basics.errors import BadValueError
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.benchmark.indicators import Record, Tally

MOST_POINTS = 200


class Step(NamedTuple):
    """A stretch of an environment's evaluations. Its positions have only the watched variables.

    Attributes:
        evaluations: how many of the environment's evaluations had been made at its end.
        points: those that were evaluated in it, or an even sample of `MOST_POINTS` of them.
        best_position: the environment's best point so far.
        error: the error of that point.
    """

    evaluations: int
    points: Array
    best_position: Array
    error: float


def watch(
    make_run: Callable[[], RunResult], variables: Sequence[int], steps: int
) -> tuple[RunResult, list[list[Step]]]:
    """Make a run, and return it with so many steps of each environment.

    A solver makes its own benchmark, so every benchmark that this process makes meanwhile keeps its points.
    The steps travel in the records, and so they belong to the very evaluations that were scored.
    """
    Benchmark._new_tally = functools.partial(_WatchedTally, variables, steps)
    try:
        result = make_run()
    finally:
        Benchmark._new_tally = Tally
    watched = [record.steps for record in result.records if isinstance(record, _WatchedRecord)]
    if len(watched) < len(result.records):
        raise BadValueError(f"{result.optimizer} made its run in another process, so it cannot be watched")
    return result, watched


@dataclass(frozen=True, eq=False)
class _WatchedRecord(Record):
    steps: list[Step] = field(repr=False)


class _WatchedTally(Tally):
    """Scores as any tally does, and keeps each evaluation until the environment ends."""

    def __init__(
        self, variables: Sequence[int], steps: int, optimum_value: float, dimension: int, checkpoints: Indices
    ) -> None:
        super().__init__(optimum_value, dimension, checkpoints)
        length = int(checkpoints[-1])
        # The user's code may also make a smaller benchmark of its own, whose points are never shown.
        self._variables = np.minimum(variables, dimension - 1)
        self._ends = sorted({-(-length * step // steps) for step in range(1, steps + 1)})
        self._points, self._values = np.empty((length, len(variables))), np.empty(length)

    def add(self, points: Array, values: Array) -> int:
        rows = slice(self.used, self.used + len(values))
        self._points[rows], self._values[rows] = points[:, self._variables], values
        return super().add(points, values)

    def record(self, environment: int) -> Record:
        steps = [self._step(start, end) for start, end in zip([0, *self._ends], self._ends, strict=False)]
        return _WatchedRecord(**vars(super().record(environment)), steps=steps)

    def _step(self, start: int, end: int) -> Step:
        sample = np.linspace(start, end - 1, min(end - start, MOST_POINTS)).round().astype(int)
        best = self._values[:end].argmax()
        error = self._optimum_value - float(self._values[best])
        return Step(end, self._points[sample], self._points[best].copy(), error)
