"""What the change callbacks of all frameworks have in common."""

from os import PathLike

from gmpb_core.adapting.detection import Detection, Detector, EarlierValues, checked_detection, new_detector
from gmpb_core.adapting.log import RecordLog
from gmpb_core.basics.errors import BadTypeError, BadValueError
from gmpb_core.benchmark.benchmark import Benchmark, Hook
from gmpb_core.benchmark.indicators import Record


class ChangeWatcher:
    """Notices changes for an optimizer, and passes each ended environment's record on to the user.

    It polls the benchmark and registers no hook, so a pickled watcher resumes with all its state.

    Attributes:
        records: the record of each environment that has ended.
        detections: the evaluation counts at which a change was noticed.
    """

    def __init__(
        self,
        detection: Detection = "informed",
        on_change: Hook | None = None,
        log: str | PathLike[str] | None = None,
    ) -> None:
        if on_change is not None and not callable(on_change):
            raise BadTypeError(f"on_change must be a function that takes a record, not {on_change!r}")
        self.records: list[Record] = []
        self.detections: list[int] = []
        self._detection = checked_detection(detection)
        self._on_change = on_change
        self._log = None if log is None else RecordLog(log)
        self._benchmark: Benchmark | None = None
        self._detector: Detector | None = None

    @property
    def started(self) -> bool:
        """Whether it belongs to a run yet."""
        return self._detector is not None

    def start(self, benchmark: Benchmark, earlier: EarlierValues | None = None) -> Detector:
        """Begin to watch, unless that has been done. It costs no evaluation."""
        if self._detector is None:
            self._benchmark, self._detector = benchmark, new_detector(self._detection, benchmark, earlier)
            if self._log is not None:
                self._log.start()
        elif benchmark is not self._benchmark:
            raise BadValueError("this callback has already watched another run; make a new one for each run")
        return self._detector

    def changed(self, benchmark: Benchmark) -> bool:
        """Report ended environments, and say whether there is a new change to react to."""
        detector = self.start(benchmark)
        noticed = not benchmark.finished and detector.changed()
        if noticed:
            self.detections.append(benchmark.evaluations)
        self.report(benchmark)
        return noticed and not benchmark.finished

    def report(self, benchmark: Benchmark) -> None:
        """Log each record not yet seen and call `on_change`. Call it again after a reaction."""
        for record in benchmark.records[len(self.records) :]:
            self.records.append(record)
            if self._log is not None:
                self._log.update(self.records)
            if self._on_change is not None:
                benchmark._call_hook(self._on_change, record)
