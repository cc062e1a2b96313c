"""The rule that a benchmark belongs to one process.

A copy in another process would count on a clock of its own, so it gives no values until it is adopted there.

A worker that imports a module again also makes the benchmarks at that module's top level again. They stand
for the parent's, so they give values only until that import ends.
"""

from typing import Any, Protocol

from gmpb_core.basics.errors import IncompleteRunError
from gmpb_core.benchmark import workers
from gmpb_core.benchmark.workers import ThisProcess

WHOLE_RUNS_ONLY = "Use threads for the evaluations of one run, and processes for whole runs (gmpb run --jobs)"

MAX_IDLE_ROUNDS = 10_000
"""After a copy was made for another process, a loop may go round so often without a counted evaluation."""
ROUNDS_FOR_A_COPY = 100
"""A round that makes another copy is slow, so it counts as this many."""


class _Clock(Protocol):
    @property
    def evaluations(self) -> int: ...


class CopyGuard:
    """Knows which process a benchmark belongs to."""

    def __init__(self) -> None:
        self._uncounted = False
        self._was_pickled = False
        self._forks = ThisProcess.forks
        self._idle_rounds = self._evaluations = 0
        self._take()

    @property
    def is_owned(self) -> bool:
        """Whether the benchmark belongs to this process."""
        return self._owner == ThisProcess.token

    def adopt(self) -> None:
        """Make this process the owner."""
        if not self.is_owned:
            self._take()

    def require_owner(self) -> None:
        """Refuse a copy that belongs to another process."""
        if self._owner == ThisProcess.token:
            return
        if self._importer != ThisProcess.token or not workers.any_under_way(self._imports):
            raise RuntimeError(
                "this benchmark belongs to another process, so it gives no values here. A run cannot be "
                "evaluated in a process pool: each worker would advance its own copy of the clock. "
                f"{WHOLE_RUNS_ONLY}. If the whole run has moved here, as with a checkpoint, call "
                "benchmark.adopt() first; a problem or a function has it as .benchmark"
            )

    def require_progress(self, clock: _Clock) -> None:
        """End a loop that would wait for ever, because its workers evaluate copies and hide the refusals."""
        has_new_copy = self._was_pickled or self._forks != ThisProcess.forks
        if not (has_new_copy or self._idle_rounds):
            return
        self._was_pickled, self._forks = False, ThisProcess.forks
        if clock.evaluations != self._evaluations:
            self._evaluations, self._idle_rounds = clock.evaluations, 0
        self._idle_rounds += ROUNDS_FOR_A_COPY if has_new_copy else min(self._idle_rounds, 1)
        if self._idle_rounds > MAX_IDLE_ROUNDS:
            self._idle_rounds = 0
            raise IncompleteRunError(
                "this run would never finish: its loop goes on, but the count of evaluations stays at "
                f"{self._evaluations:,}. The copies in a process pool give no values. {WHOLE_RUNS_ONLY}"
            )

    def require_all_counted(self) -> None:
        """Refuse a score if an earlier release noted in the pickle that some evaluations went uncounted."""
        if self._uncounted:
            raise IncompleteRunError(
                "this run has no score, because a copy of it was evaluated in another process, as in a "
                f"process pool, and those evaluations were never counted. {WHOLE_RUNS_ONLY}"
            )

    def _take(self) -> None:
        self._imports = workers.repeated_imports()
        self._owner = None if self._imports else ThisProcess.token
        self._importer = ThisProcess.token if self._imports else None

    def __copy__(self) -> "CopyGuard":
        twin = object.__new__(CopyGuard)
        vars(twin).update(vars(self))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        self._was_pickled = True
        return vars(self) | {"_was_pickled": False, "_idle_rounds": 0}
