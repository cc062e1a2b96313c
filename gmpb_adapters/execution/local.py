"""Workers on this machine: joblib's processes, each in a pool of its own so that it dies alone."""

import os
import re
import signal
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from queue import SimpleQueue

from joblib import cpu_count
from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

from gmpb_adapters.execution.worker import RunFailure, work
from gmpb_adapters.studies.study import Job

IDLE_SECONDS = 60
CANCEL_SECONDS = 0.5
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
MAX_JOBS_PER_CORE = 8


class Worker:
    """One process, which is started when it is needed and replaced when it dies."""

    def __init__(self) -> None:
        self._pool = _new_pool()

    def run(self, job: Job, cancelled: Callable[[], bool] = lambda: False) -> bytes | RunFailure:
        """Wait for the run to end, or end it once nobody wants its result."""
        try:
            future = self._pool.submit(work, job, os.getpid())
        except BrokenProcessPool:  # It died while idle, which is not this run's fault.
            self._pool = _new_pool()
            future = self._pool.submit(work, job, os.getpid())
        while not wait([future], CANCEL_SECONDS).done:
            if cancelled():
                self._replace_process()
                return RunFailure("it was cancelled")
        try:
            outcome: bytes | RunFailure = future.result()
        except BrokenProcessPool as error:
            self._pool = _new_pool()
            code = re.search(r"exit codes of the workers are \{(.+?)\}", str(error))
            return RunFailure(
                f"its worker process died ({f'exit code {code[1]}' if code else error}); "
                "the usual causes are a crash in compiled code and too little memory"
            )
        if job.optimizer.pickled.folders is not None:
            # What this run has left in the user's modules would make the next score depend on the order.
            self._replace_process()
        return outcome

    def stop(self) -> None:
        """End the process, also in the middle of a run."""
        self._pool.shutdown(kill_workers=True)

    def _replace_process(self) -> None:
        self.stop()
        self._pool = _new_pool()


class LocalPool:
    """Makes up to `capacity` runs at a time."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._workers = [Worker() for _ in range(capacity)]
        self._idle: SimpleQueue[Worker] = SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(capacity)

    def submit(self, job: Job) -> Future[bytes | RunFailure]:
        """Start a run."""
        return self._threads.submit(self._run, job)

    def check(self) -> None:
        """Nothing can part this process from its workers."""

    def close(self) -> None:
        """End every worker."""
        for worker in self._workers:
            worker.stop()
        self._threads.shutdown()

    def _run(self, job: Job) -> bytes | RunFailure:
        worker = self._idle.get()
        try:
            return worker.run(job)
        finally:
            self._idle.put(worker)


def local_jobs(jobs: int | None) -> int:
    """The number of workers: by default, one for each core that this process may use."""
    cores: int = cpu_count()
    if jobs is not None and jobs > MAX_JOBS_PER_CORE * cores:
        raise ValueError(f"jobs is {jobs:,}, over the limit of {MAX_JOBS_PER_CORE} for each of {cores} cores")
    return jobs or cores


def _new_pool() -> ProcessPoolExecutor:
    # Ctrl-C reaches every process of the terminal, and it is for the main one to answer.
    deaf = (signal.SIGINT, signal.SIG_IGN)
    return ProcessPoolExecutor(
        1, timeout=IDLE_SECONDS, env=ONE_THREAD, initializer=signal.signal, initargs=deaf
    )
