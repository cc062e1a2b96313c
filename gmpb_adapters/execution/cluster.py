"""Workers on a Dask cluster. Code goes out and results come back through the scheduler, not a disk."""

import multiprocessing
import threading
from concurrent.futures import Future
from typing import Any

from gmpb_adapters.execution.dispatch import PoolLostError
from gmpb_adapters.execution.local import Worker
from gmpb_adapters.execution.worker import RunFailure
from gmpb_adapters.storage.folder import warn
from gmpb_adapters.studies.study import Job

MAX_QUEUED = 10_000

_thread = threading.local()


class ClusterPool:
    """Keeps up to `capacity` runs with the scheduler."""

    def __init__(self, address: str, capacity: int | None) -> None:
        self.capacity = capacity or MAX_QUEUED
        self._address = address
        self._client = _connect(address)
        self._executor = self._client.get_executor(pure=False)
        if not self._client.nthreads():
            warn(f"the scheduler at {address} has no workers yet; the runs wait for one")

    def submit(self, job: Job) -> Future[bytes | RunFailure]:
        """Queue a run."""
        future: Future[bytes | RunFailure] = self._executor.submit(gmpb_run, job)
        return future

    def check(self) -> None:
        """Raise `PoolLostError` if no further result can come."""
        if self._client.status != "running":
            raise PoolLostError(f"the connection to the scheduler at {self._address} was lost")

    def close(self) -> None:
        """Leave the cluster, which cancels the runs that wait and those under way."""
        self._client.close()


def gmpb_run(job: Job) -> bytes | RunFailure:
    """Each thread of a Dask worker hands its runs to a process of its own.

    In the thread itself, runs would share the global random generators with each other and with Dask,
    so their scores would depend on timing, and one crash would take the others along.
    """
    from distributed import get_worker

    if not hasattr(_thread, "worker"):
        # Python forbids a daemon to have children, lest they outlive it. Ours end with their parent.
        multiprocessing.current_process().daemon = False
        _thread.worker = Worker()
    # Dask cannot stop a task that is under way. It only notes that its result is no longer wanted.
    task = get_worker().state.tasks[get_worker().get_current_task()]
    outcome: bytes | RunFailure = _thread.worker.run(job, lambda: task.state == "cancelled")
    return outcome


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise ValueError("a scheduler needs Dask: pip install 'gmpb-adapters[dask]'") from error
    try:
        return Client(address, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise ConnectionError(f"cannot reach a Dask scheduler at {address}: {error}") from error
