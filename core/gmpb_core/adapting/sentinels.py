"""Noticing a change by evaluating a few kept points again and again."""

from typing import Any, NamedTuple, Protocol

import numpy as np

from gmpb_core.adapting.problem import WORST_LOSS, ChangingProblem, Run
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadValueError

ROUNDING = 1e-12
"""A vectorised function may round a point's value differently in another batch, by this share of it."""
SUSPECT_CHECKS = 3
"""After so many checks in a row that found a change, the sentinels are tested for noise."""
RESTLESS_CHECKS = 20
"""A problem counts as noisy if all of its first checks, up to this many, found a change."""


class Probe(Protocol):
    """How sentinels are made and evaluated. Each framework has one that respects its constraints."""

    def draw(self, count: int, rng: np.random.Generator) -> Any:
        """Return an array of random points that the optimizer might have asked for itself."""

    def measure(self, points: Any) -> Array:
        """Evaluate points at the run's cost. Each gets a row with its value, and then its constraints."""


class BoxProbe:
    """The probe of a problem that has a box and no other constraint."""

    def __init__(self, problem: ChangingProblem) -> None:
        self._problem = problem

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        problem = self._problem
        return rng.uniform(problem.lower, problem.upper, (count, problem.dimension))

    def measure(self, points: Array) -> Array:
        values: Array = self._problem.evaluate_to_end(points)
        return values[:, None]


class EarlierValues(NamedTuple):
    """The evaluations that an optimizer made just before it was watched.

    Attributes:
        number: how many there were.
        first_point: the point of the first.
        first_value: what the probe would have measured there.
    """

    number: int
    first_point: Any
    first_value: Any


class SentinelDetector:
    """Compares the sentinels' values with those that they had after the last noticed change.

    A slow drift therefore adds up until it passes the tolerance. A value that is NaN or infinite tells
    nothing, and a sentinel that has no other to compare with is moved to another point.
    """

    def __init__(
        self,
        run: Run,
        probe: Probe,
        points: int,
        interval: int,
        tolerance: float,
        earlier: EarlierValues | None,
    ) -> None:
        self._run, self._probe, self._earlier = run, probe, earlier
        self._interval, self._tolerance = interval, tolerance
        self._rng = np.random.default_rng(0)
        self._points = probe.draw(points, self._rng)
        self._values: Array | None = None
        self._rounded_rows = 0
        self._due = 0

    def changed(self) -> bool:
        if self._run.evaluations < self._due:
            return False
        changed = self._first_check() if self._values is None else self._check()
        if self._values is not None and (blind := np.isnan(self._values[:, 0])).any():
            self._points[blind] = self._probe.draw(int(blind.sum()), self._rng)
            self._values[blind] = np.nan
        self._due = self._run.evaluations + self._interval
        return changed

    def _first_check(self) -> bool:
        self._values = self._measure(self._points)
        if self._earlier is None:
            return False
        now = self._measure(np.array([self._earlier.first_point]))
        changed = len(self._moved_rows(now, self._earlier.first_value, rounded_rows=1)) > 0
        if changed:  # The change may have fallen inside this check too.
            self._values = self._measure(self._points)
        return changed

    def _check(self) -> bool:
        values = self._measure(self._points)
        moved = self._moved_rows(values, self._values, self._rounded_rows)
        if not len(moved):
            self._values = np.where(np.isnan(self._values), values, self._values)  # type: ignore[arg-type]
            return False
        self._values, self._rounded_rows = values, int(moved[0])
        if moved[0] > 0:
            # The change fell inside this check. Left as they are, the rows before it would report it again.
            values[: moved[0]] = self._measure(self._points[: moved[0]])
        return True

    def _measure(self, points: Any) -> Array:
        values = self._probe.measure(points)
        return np.where(np.abs(values) < WORST_LOSS, values, np.nan)

    def _moved_rows(self, values: Array, before: Any, rounded_rows: int) -> Any:
        """Return the rows that differ. The first `rounded_rows` were measured in a batch of another size."""
        moves = np.abs(values - before)
        if rounded_rows:
            moves[:rounded_rows] -= ROUNDING * np.abs(values[:rounded_rows])
        return (moves > self._tolerance).any(axis=1).nonzero()[0]


class NoiseAwareDetector(SentinelDetector):
    """For a user's problem, in which a point may have no single value. Noise is an error."""

    _checks = _alarms_in_a_row = 0

    def _check(self) -> bool:
        changed = super()._check()
        self._checks += 1
        self._alarms_in_a_row = self._alarms_in_a_row + 1 if changed else 0
        if self._alarms_in_a_row == self._checks == RESTLESS_CHECKS:
            raise self._noise_error()
        if self._alarms_in_a_row == SUSPECT_CHECKS:
            # A true change may fall between two of these measurements, but hardly between all three.
            first, second, third = (self._measure(self._points) for _ in range(3))
            if len(self._moved_rows(second, first, 0)) and len(self._moved_rows(third, second, 0)):
                raise self._noise_error()
            self._values, self._rounded_rows = third, 0
        return changed

    def _noise_error(self) -> BadValueError:
        return BadValueError(
            f"the same points had other values at each of {self._alarms_in_a_row} checks in a row, so the "
            "problem is noisy or never stands still, and the optimizer would react at every check. Pass "
            "detection=Sentinel(tolerance=...) with a tolerance above the noise, which "
            f"{self._tolerance:g} is not, or a function that returns the version of your data"
        )
