"""The guard against evaluations that a run's own clock never sees.

A process pool gives each worker a copy of the benchmark, and with it a clock of its own. Such a copy
leaves a mark before it serves a value. The original has no score once it finds that mark, whether or not
anyone has seen an error in the worker.

A copy that comes by fork or by pickle addresses its mark to the original's token. But a worker also imports
its parent's modules again, and so *remakes* a benchmark that one of them holds. That one knows no token, and
addresses its mark to the parent process, with the instance as the subject.
"""

import atexit
import contextlib
import hashlib
import os
import time
from pathlib import Path
from typing import Any

from gmpb_core import marks, workers
from gmpb_core.errors import IncompleteRunError
from gmpb_core.workers import ThisProcess

WHOLE_RUNS_ONLY = "Use threads for the evaluations of one run, and processes for whole runs (gmpb run --jobs)"


class CopyGuard:
    """Every benchmark has one, and every evaluation passes it.

    Args:
        instance: its `repr` tells the benchmark's instance from others.

    Attributes:
        token: names the original among all processes.
        refusal: if set, a copy that is sent to a worker gives no values, and this is the advice in its error.
        sole: whether no other process may continue the run, not even from a checkpoint.
    """

    # A pickle of an earlier release lacks these.
    _instance = "unknown"
    _temporary_folder: str | None = None
    _mark: Path | None = None
    _remade = _came_at_start = False

    def __init__(self, instance: object = None) -> None:
        self.refusal: str | None = None
        self.sole = False
        self._instance = hashlib.sha256(repr(instance).encode(errors="replace")).hexdigest()[:16]
        self._uncounted = False
        self._begin()

    def before_evaluation(self) -> None:
        """In a worker's copy, mark the run as one that has no score."""
        if (self._process == ThisProcess.id and not self._remade) or self._is_original():
            return
        if self._mark is None:
            try:
                self._mark = self._leave_mark()
            except OSError as error:
                raise RuntimeError(
                    f"this benchmark is a copy in a worker process, and cannot tell its original so: {error}"
                ) from error
        # What a worker starts with may be its own whole run, which shows only when it asks for the score.
        if self.refusal and (self.sole or not (self._remade or self._came_at_start)):
            raise RuntimeError(
                "a run cannot be evaluated in a process pool: each worker would advance its own copy of the "
                f"clock. {self.refusal}"
            )

    def require_all_counted(self, thorough: bool = False) -> None:
        """In the original, refuse to go on if a worker's copy has been asked for values."""
        by_remade = thorough or workers.has_workers()
        if (by_remade or self._pickled or self._forks != ThisProcess.forks) and self._is_marked(by_remade):
            self._uncounted = True
            marks.clear(self.token, self._temporary_folder)
        if self._uncounted:
            raise IncompleteRunError(
                "this run has no score, because a copy of it was evaluated in another process, as in a "
                f"process pool, and those evaluations were never counted. {WHOLE_RUNS_ONLY}"
            )

    def before_score(self) -> None:
        """Refuse a score that lacks evaluations. A worker that asks for one has made a whole run."""
        self.adopt()
        self.require_all_counted(thorough=True)

    def adopt(self) -> None:
        """Declare that the whole run goes on in this process, although it is a worker of a pool."""
        if not self.sole and not self._is_original():
            if self._mark is not None:
                marks.take_back(self._mark)
            self._begin()

    def __copy__(self) -> "CopyGuard":
        twin = object.__new__(CopyGuard)
        vars(twin).update(vars(self), _uncounted=self._uncounted or self._is_marked())
        if self._is_original():
            twin._begin()
        return twin

    def __getstate__(self) -> dict[str, Any]:
        self._pickled = True
        if self._is_original() and not self._temporary_folder:  # A worker's may be another.
            self._temporary_folder = marks.temporary_folder()
        return vars(self) | {"_mark": None, "_was_marked": self._is_marked()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _remade=False, _came_at_start=workers.is_starting())
        was_marked = vars(self).pop("_was_marked", False)
        if self._process == ThisProcess.id or not (self.sole or self._is_sent_to_worker()):
            # A worker's copy ignores those marks, since they may be of whole runs that are still under way.
            self._uncounted |= was_marked
            self._begin()

    def __del__(self) -> None:
        with contextlib.suppress(Exception):  # The interpreter may be half gone.
            if self._may_have_copies():
                marks.clear(self.token, self._temporary_folder)

    def _begin(self) -> None:
        self.token = os.urandom(16).hex()
        self._process, self._forks, self._since = ThisProcess.id, ThisProcess.forks, time.time()
        self._temporary_folder = self._mark = None
        self._pickled = self._came_at_start = False
        self._remade = workers.is_worker() and workers.is_importing()

    def _is_original(self) -> bool:
        """One that is remade is an original only until the import is over."""
        return self._process == ThisProcess.id and (not self._remade or self.sole or workers.is_importing())

    def _is_sent_to_worker(self) -> bool:
        """Otherwise it is a checkpoint, which another program has loaded or a module loads again."""
        if self._process in ThisProcess.forked_from:
            return True
        return workers.is_worker() and not workers.is_importing()

    def _leave_mark(self) -> Path:
        if self._remade and not self.sole:
            return marks.leave(str(workers.parent_id()), self._instance)
        return marks.leave(self.token, within=self._temporary_folder)

    def _may_have_copies(self) -> bool:
        return (self._pickled or self._forks != ThisProcess.forks) and self._process == ThisProcess.id

    def _is_marked(self, by_remade: bool = True) -> bool:
        if self._may_have_copies() and marks.found(self.token, within=self._temporary_folder):
            return True
        if not by_remade or self.sole or self._process != ThisProcess.id:
            return False
        return marks.found(str(ThisProcess.id), self._instance, since=self._since)


atexit.register(lambda: marks.clear(str(ThisProcess.id)))
