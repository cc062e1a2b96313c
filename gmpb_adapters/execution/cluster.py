"""Workers on a Dask cluster. Code goes out and results come back through the scheduler, not a disk."""

import functools
import threading
import uuid
from concurrent.futures import Future
from typing import Any

from gmpb_adapters.basics.warning import warn
from gmpb_adapters.execution.dispatch import PoolLostError
from gmpb_adapters.execution.local import Worker
from gmpb_adapters.execution.outcomes import JobOutcome
from gmpb_adapters.inputs.present import Question, present_inputs
from gmpb_adapters.results.inputs import Fingerprint
from gmpb_adapters.studies.study import Job
from gmpb_core.basics.errors import BadValueError

MAX_QUEUED = 10_000
IDLE_SECONDS = 60

_thread = threading.local()


class ClusterPool:
    """Keeps up to `capacity` runs with the scheduler."""

    def __init__(self, address: str, capacity: int | None, time_limit: float | None = None) -> None:
        self._study, self._time_limit = uuid.uuid4().hex, time_limit
        self.capacity = capacity or MAX_QUEUED
        self._address = address
        self._client = _connect(address)
        self._executor = self._client.get_executor(pure=False)
        if not self._client.nthreads():
            warn(f"the scheduler at {address} has no workers yet; the runs wait for one")

    def submit(self, job: Job) -> Future[JobOutcome]:
        """Queue a run."""
        future: Future[JobOutcome] = self._executor.submit(gmpb_run, job, self._study, self._time_limit)
        return future

    def present_inputs(self, questions: list[Question]) -> list[Fingerprint]:
        """Ask one of the workers, whose files, variables and packages need not be those of this machine."""
        answers: list[Fingerprint] = self._executor.submit(
            functools.partial(present_inputs, questions)
        ).result()
        return answers

    def check(self) -> None:
        """Raise `PoolLostError` if no further result can come."""
        if self._client.status != "running":
            raise PoolLostError(f"the connection to the scheduler at {self._address} was lost")

    def close(self) -> None:
        """Leave the cluster, which cancels the runs that wait and those under way."""
        self._client.close()


def gmpb_run(job: Job, study: str, time_limit: float | None) -> JobOutcome:
    """Make a run on a Dask worker. Each of its threads hands its runs to a process of its own.

    In the thread itself, runs would share the global random generators with each other and with Dask,
    so their scores would depend on timing, and one crash would take the others along.
    """
    from distributed import get_worker

    if hasattr(_thread, "worker"):
        _thread.rest.cancel()
        _thread.rest.join()
        if _thread.study != study:  # Another study's imports may have read files that have changed since.
            _thread.worker.stop()
    if not hasattr(_thread, "worker") or _thread.worker.stopped:
        _thread.worker, _thread.study = Worker(time_limit), study
    _thread.rest = threading.Timer(IDLE_SECONDS, _thread.worker.stop)
    _thread.rest.daemon = True
    try:
        # Dask cannot stop a task that is under way. It only notes that its result is no longer wanted.
        task = get_worker().state.tasks[get_worker().get_current_task()]
        outcome: JobOutcome = _thread.worker.run(job, lambda: task.state == "cancelled")
    finally:
        _thread.rest.start()
    return outcome


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise BadValueError("a scheduler needs Dask: pip install 'gmpb-adapters[dask]'") from error
    try:
        return Client(address, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise ConnectionError(f"cannot reach a Dask scheduler at {address}: {error}") from error
