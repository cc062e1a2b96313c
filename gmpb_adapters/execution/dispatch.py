"""Keeping a pool of workers busy, in such a way that Ctrl-C drops no run that has ended."""

import contextlib
import itertools
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from queue import Empty, SimpleQueue
from typing import Protocol

from gmpb_adapters.execution.worker import RunFailure
from gmpb_adapters.studies.study import Job

POLL_SECONDS = 0.1


class PoolLostError(ConnectionError):
    """The workers can no longer be reached."""


class Pool(Protocol):
    """Workers, here or elsewhere."""

    capacity: int

    def submit(self, job: Job) -> Future[bytes | RunFailure]:
        """Start a run, or queue it."""

    def check(self) -> None:
        """Raise `PoolLostError` if no further result can come."""

    def close(self) -> None:
        """Give the workers up."""


def dispatch(pool: Pool, jobs: Iterator[Job], receive: Callable[[Job, bytes | RunFailure], None]) -> None:
    """Run the jobs and hand over each outcome. A job is drawn only when the pool has room for it."""
    running: dict[Future[bytes | RunFailure], Job] = {}
    ended: SimpleQueue[Future[bytes | RunFailure]] = SimpleQueue()
    with _interrupt_deferred() as interrupted:
        while True:
            if ended.empty():
                if interrupted.is_set():
                    raise KeyboardInterrupt
                pool.check()
                for job in itertools.islice(jobs, pool.capacity - len(running)):
                    future = pool.submit(job)
                    running[future] = job
                    future.add_done_callback(ended.put)
            if not running:
                return
            try:
                future = ended.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            receive(running.pop(future), _outcome(future))


def _outcome(future: Future[bytes | RunFailure]) -> bytes | RunFailure:
    try:
        error = future.exception()
    except CancelledError:
        return RunFailure("the scheduler cancelled it")
    return future.result() if error is None else RunFailure.of(error)


@contextlib.contextmanager
def _interrupt_deferred() -> Iterator[threading.Event]:
    """The first Ctrl-C only sets the event. A second one acts at once."""
    interrupted = threading.Event()
    in_charge = threading.current_thread() is threading.main_thread()
    if not in_charge or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield interrupted
        return

    def note(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interrupted.set()

    signal.signal(signal.SIGINT, note)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
