"""The score: what is recorded of each environment, and the indicators of a run."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.kernel.scans import BEST, ERROR_SUM, USED, add_to_tally
from gmpb_core.landscape.diagnosis import Diagnosis
from gmpb_core.scenario.scenario import Scenario

EVEN_CHECKPOINTS = 50


def trace_checkpoints(change_frequency: int) -> Indices:
    """Return the evaluations at which an environment's error is traced: 1, 2, 4, ... and 50 even steps."""
    early = {2**k for k in range(change_frequency.bit_length())}
    even = {-(-change_frequency * k // EVEN_CHECKPOINTS) for k in range(1, EVEN_CHECKPOINTS + 1)}
    return np.array(sorted(early | even))


@dataclass(frozen=True, eq=False)
class Record:
    """What happened in one environment.

    Examples:
        >>> from gmpb_adapters import get_scenario, run
        >>> result = run("baseline:random", get_scenario("f1", environments=3, change_frequency=100), seed=1)
        >>> record = result.records[-1]
        >>> record.environment, record.error == record.optimum_value - record.best_value
        (2, True)

    Attributes:
        environment: its index, from 0.
        best_value: the highest value evaluated in it.
        best_position: the first point that had this value (read-only).
        optimum_value: the highest value there was.
        offline_error: the mean, over its evaluations, of the error of the best value so far.
        trace: that error at each of `trace_checkpoints` (read-only).
    """

    environment: int
    best_value: float
    best_position: Array = field(repr=False)
    optimum_value: float
    offline_error: float
    trace: Array = field(repr=False)

    def __post_init__(self) -> None:
        for name in ("best_position", "trace"):
            array = np.array(getattr(self, name), dtype=np.float64)
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    @property
    def error(self) -> float:
        """The error of the best value before the change."""
        return self.optimum_value - self.best_value

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Record):
            return NotImplemented
        return all(np.array_equal(value, getattr(other, name)) for name, value in vars(self).items())

    def __hash__(self) -> int:
        return hash((self.environment, self.best_value, self.optimum_value))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(vars(self).values())

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self


class Trace(NamedTuple):
    """The error of the environment's best value so far, after each of these numbers of evaluations."""

    evaluations: Indices
    errors: Array


@dataclass(frozen=True, repr=False)
class Result:
    """The score of a run. Every indicator covers the environments in `records`.

    Examples:
        >>> from gmpb_adapters import get_scenario, run
        >>> result = run("baseline:random", get_scenario("f1", environments=3, change_frequency=100), seed=1)
        >>> result.complete, result.e_bbc <= result.offline_error
        (True, True)

    Attributes:
        records: one for each environment that has ended.
        evaluations: the number of evaluations counted.
        complete: whether the whole budget was used.
        out_of_bounds: how many of the counted points lay outside the box.
        change_frequency: the number of evaluations in each environment.
        generator_version: the version of the rules that turn a seed into an instance.
        scenario: the benchmark's scenario. That of recorded landscapes has a digest of them in its name.
        seed: the benchmark's seed, which is 0 for recorded landscapes. Both are None in a result that was
            pickled by a release that did not keep them.
        diagnosis: the two parts of the errors, if the run is finished and they were kept with it. Read them
            with `diagnose`, which also finds those of other runs.
    """

    records: tuple[Record, ...]
    evaluations: int
    complete: bool
    out_of_bounds: int
    change_frequency: int
    generator_version: int
    scenario: Scenario | None = field(compare=False, kw_only=True)
    seed: int | None = field(compare=False, kw_only=True)
    diagnosis: Diagnosis | None = field(default=None, compare=False, kw_only=True)

    def __post_init__(self) -> None:
        if self.diagnosis and len(self.diagnosis.by_environment.wrong_peak) != len(self.records):
            object.__setattr__(self, "diagnosis", None)  # `dataclasses.replace` has given it other records.

    @property
    def e_bbc(self) -> float:
        """The mean error of the best value before each change (equation 14)."""
        return self._mean(record.error for record in self.records)

    @property
    def offline_error(self) -> float:
        """The mean, over all evaluations, of the error of the environment's best value so far."""
        return self._mean(record.offline_error for record in self.records)

    @property
    def trace(self) -> Trace:
        """The error over the run, at a bounded number of points in each environment."""
        begins = self.change_frequency * np.arange(len(self.records))
        evaluations = begins[:, None] + trace_checkpoints(self.change_frequency)
        return Trace(evaluations.ravel(), np.ravel([record.trace for record in self.records]))

    def _mean(self, errors: Iterable[float]) -> float:
        return math.fsum(error / len(self.records) for error in errors) if self.records else math.nan

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}(e_bbc={self.e_bbc:.6g}, offline_error={self.offline_error:.6g}, "
            f"evaluations={self.evaluations}, complete={self.complete})"
        )


class Tally:
    """The running score of one environment."""

    def __init__(self, optimum_value: float, dimension: int, checkpoints: Indices) -> None:
        self._optimum_value = optimum_value
        self._checkpoints = checkpoints
        self._numbers = np.zeros(4)
        self._position = np.zeros(dimension)
        self._trace = np.zeros(len(checkpoints))

    @property
    def used(self) -> int:
        """The number of evaluations counted in this environment."""
        return int(self._numbers.item(USED))

    def add(self, points: Array, values: Array) -> int:
        """Count evaluations, no more than the environment has left, and return `used`."""
        return add_to_tally(
            self._numbers, self._position, self._trace, self._checkpoints, self._optimum_value, points, values
        )

    def record(self, environment: int) -> Record:
        """Return the record of the environment, once it has ended."""
        best, error_sum = self._numbers.item(BEST), self._numbers.item(ERROR_SUM)
        return Record(
            environment, best, self._position, self._optimum_value, error_sum / self.used, self._trace
        )
