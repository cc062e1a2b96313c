"""The ways of noticing that the landscape has changed."""

import inspect
import math
import numbers
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass
from typing import Any, Protocol, cast

import numpy as np

from gmpb_core.adapting.problem import ChangingProblem, Run
from gmpb_core.adapting.sentinels import BoxProbe, EarlierValues, NoiseAwareDetector, Probe, SentinelDetector
from gmpb_core.adapting.stretches import Stretches
from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name, whole_number
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.scenario.memory import points_bytes, require_memory
from gmpb_core.scenario.scenario import Scenario

DETECTIONS = ("informed", "sentinel")
USUAL_INTERVAL = 100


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
        tolerance: a point's value, or one of its constraints, must move by more than this to count as a
            change. The benchmark needs none, and a noisy problem of your own needs one above its noise.
    """

    points: int = 3
    interval: int | None = None
    tolerance: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", whole_number("points", self.points, 1))
        if self.interval is not None:
            object.__setattr__(self, "interval", whole_number("interval", self.interval, 1))
        tolerance = self.tolerance
        if isinstance(tolerance, bool) or not isinstance(tolerance, numbers.Real):
            raise BadTypeError(f"tolerance must be a number, not {tolerance!r}")
        if not 0 <= tolerance < math.inf:
            raise BadValueError(f"tolerance must be finite and at least 0, not {tolerance!r}")
        object.__setattr__(self, "tolerance", float(tolerance))

    def __repr__(self) -> str:
        # Results name their detection by this text, so it must stay as it is for those without a tolerance.
        tolerance = f", tolerance={self.tolerance}" if self.tolerance else ""
        return f"Sentinel(points={self.points}, interval={self.interval}{tolerance})"


Detection = str | Sentinel | Callable[[], object]


class Detector(Protocol):
    """One way of detection, at work on one run."""

    def changed(self) -> bool:
        """Say whether a change has been noticed since the last call."""


def checked_detection(detection: Detection) -> Detection:
    """Refuse an unknown detection."""
    if detection is Sentinel:
        raise BadTypeError("the detection is the class Sentinel; write Sentinel(), with parentheses")
    if not (isinstance(detection, Sentinel) or callable(detection) or detection in DETECTIONS):
        raise unknown_name("detection", detection, DETECTIONS)
    if inspect.isroutine(detection) and not inspect.isbuiltin(detection):
        try:
            inspect.signature(detection).bind()
        except TypeError as error:
            raise BadTypeError(f"a function as the detection is called without arguments: {error}") from error
    return detection


def detection_name(detection: Detection) -> str:
    """Return what a result calls a detection."""
    if callable(detection):
        return "function"
    return "sentinel" if detection == Sentinel() else str(detection)


def require_uninformed(detection: Detection) -> None:
    """Refuse informed detection on a problem that is not the benchmark."""
    if detection == "informed":
        raise BadValueError(
            "only the benchmark can inform an optimizer of its changes, through a GMPBProblem or a "
            'GMPBFunction. On a problem of your own, pass detection="sentinel", or a function without '
            "arguments that returns the version of your data"
        )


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
    """Return the memory of the sentinels' points, if their number is not the default."""
    return points_bytes(detection.points, scenario.dimension) if isinstance(detection, Sentinel) else 0


def new_detector(
    detection: Detection, run: Run, probe: Probe | None = None, earlier: EarlierValues | None = None
) -> Detector:
    """Start watching a run.

    Args:
        detection: as the user wrote it.
        run: a benchmark, or the stretches of a user's problem. Each noticed change ends one of those.
        probe: makes and evaluates the sentinels. Without one, the run must be a `ChangingProblem`.
        earlier: a change in the past is reported only if it came after these evaluations began.
    """
    if isinstance(run, Benchmark) and detection == "informed":
        return _InformedDetector(run, earlier)
    require_uninformed(checked_detection(detection))
    if isinstance(run, Benchmark):
        run._detection = detection_name(detection)
    if callable(detection):
        detector: Detector = detection if isinstance(detection, Announcements) else Announcements(detection)
    else:
        sentinel = detection if isinstance(detection, Sentinel) else Sentinel()
        detector = _sentinel_detector(sentinel, run, probe or BoxProbe(cast(ChangingProblem, run)), earlier)
    return _StretchEnder(detector, run) if isinstance(run, Stretches) else detector


def _sentinel_detector(sentinel: Sentinel, run: Run, probe: Probe, earlier: EarlierValues | None) -> Detector:
    if isinstance(run, Benchmark):  # A point has one value there, so every alarm is a change.
        kind, usual = SentinelDetector, min(USUAL_INTERVAL, run.change_frequency // 4)
    else:
        kind, usual = NoiseAwareDetector, USUAL_INTERVAL
    interval = sentinel.interval or max(usual, 4 * sentinel.points)
    return kind(run, probe, sentinel.points, interval, sentinel.tolerance, earlier)


class Announcements:
    """Detection by a function of the user's, which returns something else after each change."""

    def __init__(self, version: Callable[[], object]) -> None:
        self._version = version
        self._known = self()

    def __call__(self) -> object:
        return _comparable(self._version())

    def changed(self) -> bool:
        before, self._known = self._known, self()
        return bool(self._known != before)


def _comparable(version: Any) -> object:
    """Return a form that `!=` can compare, and that stays as it is when the user edits their own in place."""
    if isinstance(version, Mapping):
        return {key: _comparable(value) for key, value in version.items()}
    if isinstance(version, list | tuple):
        return [_comparable(item) for item in version]
    if isinstance(version, Set):
        return frozenset(version)
    if isinstance(version, float) or hasattr(version, "__array__"):  # As bytes, NaN equals itself.
        array = np.asarray(version)
        return array.tolist() if array.dtype.hasobject else (array.shape, array.tobytes())
    return version


class _InformedDetector:
    def __init__(self, benchmark: Benchmark, earlier: EarlierValues | None) -> None:
        self._benchmark = benchmark
        start = max(benchmark.evaluations - (earlier.number if earlier else 0), 0)
        self._known = start // benchmark.change_frequency

    def changed(self) -> bool:
        before, self._known = self._known, self._benchmark.environment
        return self._known != before


class _StretchEnder:
    """Ends a stretch at each change that another detector notices, unless no evaluation is left to follow."""

    def __init__(self, detector: Detector, stretches: Stretches) -> None:
        self._detector, self._stretches = detector, stretches

    def changed(self) -> bool:
        changed = self._detector.changed() and not self._stretches.finished
        if changed:
            self._stretches.end_stretch()
        return changed
