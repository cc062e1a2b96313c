"""The ways of noticing that the landscape has changed."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadValueError, unknown_name, whole_number
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.scenario.memory import FLOAT_BYTES, require_memory
from gmpb_core.scenario.scenario import Scenario

DETECTIONS = ("informed", "sentinel")


@dataclass(frozen=True)
class Sentinel:
    """Detection by re-evaluating a few kept points, paid from the budget.

    Examples:
        >>> from gmpb_adapters import Sentinel, get_scenario, run
        >>> short = get_scenario("f1", environments=3, change_frequency=500)
        >>> run("baseline:mqso", short, seed=1, detection=Sentinel(points=5, interval=50)).details
        {'detections': 2}

    Attributes:
        points: how many are kept. Every sub-function adds to the value of each.
        interval: the optimizer's evaluations between two checks. By default 100, or a quarter of an
            environment if that is less, but at least four for each point.
    """

    points: int = 3
    interval: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", whole_number("points", self.points, 1))
        if self.interval is not None:
            object.__setattr__(self, "interval", whole_number("interval", self.interval, 1))


Detection = str | Sentinel


class EarlierValues(NamedTuple):
    """The latest evaluations, if an optimizer made them before it was watched: how many, and the first."""

    number: int
    first_point: Array
    first_value: float


class Detector(Protocol):
    """One way of detection, at work on one benchmark."""

    def changed(self) -> bool:
        """Whether a change has been noticed since the last call."""


def checked_detection(detection: Detection) -> Detection:
    """Refuse an unknown detection."""
    if not isinstance(detection, Sentinel) and detection not in DETECTIONS:
        raise unknown_name("detection", detection, DETECTIONS)
    return detection


def require_room_for_sentinels(detection: Detection, scenario: Scenario) -> None:
    """Refuse sentinels that would leave the optimizer no evaluation, or fill the memory."""
    if isinstance(detection, Sentinel):
        if detection.points >= scenario.budget:
            raise BadValueError(
                f"one check of {detection.points:,} sentinel points would use up the budget of "
                f"{scenario.name}; the limit there is {scenario.budget - 1:,} points"
            )
        require_memory("the sentinels", sentinel_bytes(detection, scenario), scenario, "use fewer points")


def sentinel_bytes(detection: Detection, scenario: Scenario) -> int:
    """The memory of the sentinels' points, if their number is not the default."""
    return FLOAT_BYTES * detection.points * scenario.dimension if isinstance(detection, Sentinel) else 0


def new_detector(
    detection: Detection, benchmark: Benchmark, earlier: EarlierValues | None = None
) -> Detector:
    """Start watching a benchmark. A change in the past is reported only if it came after `earlier` began."""
    if checked_detection(detection) == "informed":
        return _InformedDetector(benchmark, earlier)
    return _SentinelDetector(benchmark, detection if isinstance(detection, Sentinel) else Sentinel(), earlier)


class _InformedDetector:
    def __init__(self, benchmark: Benchmark, earlier: EarlierValues | None) -> None:
        self._benchmark = benchmark
        start = max(benchmark.evaluations - (earlier.number if earlier else 0), 0)
        self._known = start // benchmark.change_frequency

    def changed(self) -> bool:
        before, self._known = self._known, self._benchmark.environment
        return self._known != before


class _SentinelDetector:
    """Values are compared exactly, because a point has one value: there are no false alarms."""

    def __init__(self, benchmark: Benchmark, sentinel: Sentinel, earlier: EarlierValues | None) -> None:
        self._benchmark = benchmark
        self._earlier = earlier
        usual = max(min(100, benchmark.change_frequency // 4), 4 * sentinel.points)
        self._interval = sentinel.interval or usual
        shape = (sentinel.points, benchmark.dimension)
        self._points = np.random.default_rng(0).uniform(benchmark.lower, benchmark.upper, shape)
        self._values: Array | None = None
        self._due = 0

    def changed(self) -> bool:
        if self._benchmark.evaluations < self._due:
            return False
        values = self._benchmark.evaluate_to_end(self._points)
        moved = np.flatnonzero(values != (values if self._values is None else self._values))
        changed = len(moved) > 0
        if changed and moved[0] > 0:
            # The change fell inside this check. Left as they are, the rows before it would report it again.
            values[: moved[0]] = self._benchmark.evaluate_to_end(self._points[: moved[0]])
        if self._values is None and self._earlier is not None:
            changed = self._benchmark.evaluate_to_end(self._earlier.first_point) != self._earlier.first_value
            if changed:  # It may have fallen inside this check too.
                values = self._benchmark.evaluate_to_end(self._points)
        self._values = values
        self._due = self._benchmark.evaluations + self._interval
        return bool(changed)
