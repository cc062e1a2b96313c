"""What the change callbacks of all frameworks have in common."""

from collections.abc import Callable
from os import PathLike
from typing import Any

from gmpb_core.adapting.detection import Announcements, Detection, Detector, checked_detection, new_detector
from gmpb_core.adapting.log import ENVIRONMENT_COLUMNS, STRETCH_COLUMNS, RecordLog
from gmpb_core.adapting.problem import Run
from gmpb_core.adapting.sentinels import EarlierValues, Probe
from gmpb_core.adapting.stretches import Stretches
from gmpb_core.basics.errors import BadTypeError, BadValueError

OnChange = Callable[[Any], object]
"""It is given a `Record` on the benchmark, and a `Stretch` on a user's own problem."""


class ChangeWatcher:
    """Notices changes for an optimizer, and passes the record of each environment or stretch to the user.

    It polls the run and registers no hook, so a pickled watcher resumes with all its state.

    Attributes:
        records: the record of each environment, or each stretch, that has ended.
        detections: the evaluation counts at which a change was noticed.
    """

    def __init__(
        self,
        detection: Detection = "informed",
        on_change: OnChange | None = None,
        log: str | PathLike[str] | None = None,
    ) -> None:
        self.records: list[Any] = []
        self.detections: list[int] = []
        self._detection = checked_detection(detection)
        if callable(detection):  # It is asked now, because pymoo first calls back after a whole generation.
            self._detection = Announcements(detection)
        self._on_change = checked_on_change(on_change)
        self._log = None if log is None else RecordLog(log)
        self._run: Run | None = None
        self._detector: Detector | None = None

    @property
    def started(self) -> bool:
        """Whether it belongs to a run yet."""
        return self._detector is not None

    def start(self, run: Run, probe: Probe | None = None, earlier: EarlierValues | None = None) -> Detector:
        """Begin to watch, unless that has been done. It costs no evaluation."""
        if self._detector is None:
            self._run, self._detector = run, new_detector(self._detection, run, probe, earlier)
            if self._log is not None:
                self._log.start(STRETCH_COLUMNS if isinstance(run, Stretches) else ENVIRONMENT_COLUMNS)
        elif run is not self._run:
            raise reuse_error()
        return self._detector

    def changed(self, run: Run) -> bool:
        """Report the new records, and say whether there is a new change to react to."""
        detector = self.start(run)
        noticed = not run.finished and detector.changed()
        if noticed:
            self.detections.append(run.evaluations)
        self.report(run)
        return noticed and not run.finished

    def report(self, run: Run) -> None:
        """Log each record not yet seen and call `on_change`. Call it again after a reaction."""
        for record in run.records[len(self.records) :]:
            self.records.append(record)
            if self._log is not None:
                self._log.update(self.records)
            if self._on_change is not None:
                run._call_hook(self._on_change, record)


def checked_on_change(on_change: OnChange | None) -> OnChange | None:
    """Refuse an `on_change` that is not a function."""
    if on_change is not None and not callable(on_change):
        raise BadTypeError(f"on_change must be a function that takes a record, not {on_change!r}")
    return on_change


def reuse_error() -> BadValueError:
    """Return the error for a callback that is given to a second run."""
    return BadValueError("this callback has already watched another run; make a new one for each run")
