"""Keeping a pool of workers busy, in such a way that Ctrl-C or SIGTERM drops no run that has ended."""

import contextlib
import itertools
import signal
import threading
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import CancelledError, Future
from queue import Empty, SimpleQueue
from typing import Protocol

from gmpb_adapters.execution.outcomes import JobOutcome, RunFailure
from gmpb_adapters.inputs.present import Question
from gmpb_adapters.results.inputs import Fingerprint
from gmpb_adapters.studies.study import Job

POLL_SECONDS = 0.1


class PoolLostError(ConnectionError):
    """The workers can no longer be reached."""


class Pool(Protocol):
    """Workers, here or elsewhere."""

    capacity: int

    def submit(self, job: Job) -> Future[JobOutcome]:
        """Start a run, or queue it."""

    def present_inputs(self, questions: list[Question]) -> list[Fingerprint]:
        """Look at the inputs of stored runs where the workers would read them."""

    def check(self) -> None:
        """Raise `PoolLostError` if no further result can come."""

    def close(self) -> None:
        """End or release the workers."""


def dispatch(
    pool: Pool,
    jobs: Iterator[Job],
    receive: Callable[[Job, JobOutcome], object],
    show: Callable[[Collection[Job]], object] = len,
) -> None:
    """Run the jobs and hand over each outcome. A job is drawn only when the pool has room for it.

    `show` is told now and then which jobs are under way.
    """
    running: dict[Future[JobOutcome], Job] = {}
    ended: SimpleQueue[Future[JobOutcome]] = SimpleQueue()
    with _interrupt_deferred() as interrupted:
        while True:
            if ended.empty():
                if interrupted.is_set():
                    show(running.values())
                    raise KeyboardInterrupt
                pool.check()
                for job in itertools.islice(jobs, pool.capacity - len(running)):
                    future = pool.submit(job)
                    running[future] = job
                    future.add_done_callback(ended.put)
                show(running.values())
            if not running:
                return
            try:
                future = ended.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            outcome = _outcome(future)
            # A cluster's SIGTERM reaches the workers too, and their death is then no failure of their runs.
            if not (interrupted.is_set() and isinstance(outcome, RunFailure) and not outcome.traceback):
                receive(running.pop(future), outcome)


def _outcome(future: Future[JobOutcome]) -> JobOutcome:
    try:
        error = future.exception()
    except CancelledError:
        return RunFailure("the scheduler cancelled it")
    return future.result() if error is None else RunFailure.of(error)


@contextlib.contextmanager
def _interrupt_deferred() -> Iterator[threading.Event]:
    """Let the first Ctrl-C or SIGTERM only set the event. A second one interrupts at once."""
    interrupted = threading.Event()

    def note(*_: object) -> None:
        if interrupted.is_set():
            raise KeyboardInterrupt
        interrupted.set()

    with on_interrupt(note):
        yield interrupted


@contextlib.contextmanager
def on_interrupt(handler: Callable[..., object]) -> Iterator[None]:
    """Handle Ctrl-C and SIGTERM alike, unless the program has a handler of its own or ignores the signal."""
    with contextlib.ExitStack() as stack:
        for number in (signal.SIGINT, signal.SIGTERM):
            is_usual = signal.getsignal(number) in (signal.default_int_handler, signal.SIG_DFL)
            if is_usual and threading.current_thread() is threading.main_thread():
                stack.callback(signal.signal, number, signal.signal(number, handler))
        yield
