"""The guard against evaluations that a run's own clock never sees.

A process pool gives each worker a copy of the benchmark, and with it a clock of its own. Such a copy
leaves a mark in the folder for temporary files before it serves a value. The original has no score once it
finds that mark, whether or not anyone has seen an error in the worker.
"""

import contextlib
import multiprocessing
import os
import tempfile
from pathlib import Path
from typing import Any

from gmpb_core.errors import IncompleteRunError

WHOLE_RUNS_ONLY = "Use threads for the evaluations of one run, and processes for whole runs (gmpb run --jobs)"


class _ThisProcess:
    """Kept up to date at each fork, because `os.getpid` would slow down every evaluation."""

    id = os.getpid()
    forks = 0


class CopyGuard:
    """Every benchmark has one, and every evaluation passes it.

    Attributes:
        token: names the original among all processes.
        refusal: if set, a worker's copy gives no values at all, and this is the advice in its error.
        sole: whether no other process may continue the run, not even from a checkpoint.
    """

    _marked: bool

    def __init__(self) -> None:
        self.refusal: str | None = None
        self.sole = False
        self._uncounted = False
        self._begin()

    def before_evaluation(self) -> None:
        """In a worker's copy, mark the run as one that has no score."""
        if self._process == _ThisProcess.id:
            return
        if not self._marked:
            try:
                self._mark().touch()
            except OSError as error:
                raise RuntimeError(
                    f"this benchmark is a copy in a worker process, and cannot tell its original so: {error}"
                ) from error
            self._marked = True
        if self.refusal:
            raise RuntimeError(
                "a run cannot be evaluated in a process pool: each worker would advance its own copy of the "
                f"clock. {self.refusal}"
            )

    def require_all_counted(self) -> None:
        """In the original, refuse to go on if a worker's copy has been asked for values."""
        if self._has_uncounted():
            raise IncompleteRunError(
                "this run has no score, because a copy of it was evaluated in another process, as in a "
                f"process pool, and those evaluations were never counted. {WHOLE_RUNS_ONLY}"
            )

    def adopt(self) -> None:
        """Declare that the whole run goes on in this process, although it is a worker of a pool."""
        if self._process != _ThisProcess.id and not self.sole:
            if self._marked:
                self._mark().unlink(missing_ok=True)
            self._begin()

    def __copy__(self) -> "CopyGuard":
        twin = object.__new__(CopyGuard)
        vars(twin).update(vars(self), _uncounted=self._has_uncounted())
        if self._process == _ThisProcess.id:
            twin._begin()
        return twin

    def __getstate__(self) -> dict[str, Any]:
        self._pickled = True
        return vars(self) | {"_uncounted": self._has_uncounted(), "_marked": False}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        is_checkpoint = not self.sole and multiprocessing.parent_process() is None
        if is_checkpoint or self._process == _ThisProcess.id:
            self._begin()

    def __del__(self) -> None:
        with contextlib.suppress(Exception):  # The interpreter may be half gone.
            self._has_uncounted()  # This removes a mark that nobody has looked for.

    def _begin(self) -> None:
        self.token = os.urandom(16).hex()
        self._process, self._forks = _ThisProcess.id, _ThisProcess.forks
        self._pickled = self._marked = False

    def _has_uncounted(self) -> bool:
        may_have_copies = self._pickled or self._forks != _ThisProcess.forks
        if may_have_copies and self._process == _ThisProcess.id:
            with contextlib.suppress(FileNotFoundError):
                if self._mark().exists():
                    self._uncounted = True
                    self._mark().unlink()
        return self._uncounted

    def _mark(self) -> Path:
        return Path(tempfile.gettempdir(), f"gmpb-uncounted-{self.token}")


def _count_fork() -> None:
    _ThisProcess.forks += 1


def _note_new_process() -> None:
    _ThisProcess.id = os.getpid()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_count_fork, after_in_child=_note_new_process)
