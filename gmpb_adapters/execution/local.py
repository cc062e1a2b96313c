"""Workers on this machine. Each process makes one run at a time, and dies alone."""

import contextlib
import json
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from queue import Empty, LifoQueue, SimpleQueue
from typing import Any

from joblib import cpu_count

from gmpb_adapters.execution.outcomes import JobOutcome, RunFailure
from gmpb_adapters.execution.processes import EXIT_SECONDS, POLL_SECONDS, await_end, end_tree
from gmpb_adapters.execution.worker import serve
from gmpb_adapters.inputs.named import THREAD_VARIABLES
from gmpb_adapters.inputs.present import Question, present_inputs
from gmpb_adapters.results.inputs import Fingerprint
from gmpb_adapters.studies.study import Job
from gmpb_adapters.user_code.program import Program
from gmpb_core.basics.errors import BadValueError

ONE_THREAD = dict.fromkeys(THREAD_VARIABLES, "1")
MAX_JOBS_PER_CORE = 8
KEPT_PROCESSES = 4
"""How many programs a worker keeps imported, each in a process of its own."""
IMPORT_SECONDS = 300
"""Imports and the compilation of the kernel may take this much longer than the time limit of a run."""

# Ctrl-C reaches every process of the terminal, and only the main one should act on it.
START = f"""
import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)
import json, sys; sys.path[:], sys.argv[:], parent = json.loads(sys.argv[1])
from {serve.__module__} import serve; serve(parent)
"""


class _Process:
    """A process that runs `worker.serve`. On Linux it ends with the thread that starts it.

    Attributes:
        ends_itself: whether it has run the user's code and is idle, so that it should end as a program does.
    """

    def __init__(self) -> None:
        setting = json.dumps([[str(entry) for entry in sys.path], sys.argv[:100], os.getpid()])
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        command = [sys.executable, "-P", "-c", START, setting]
        self._process = subprocess.Popen(command, env=os.environ | ONE_THREAD, **pipes)
        self._requests: Any = self._process.stdin
        self.ends_itself, self._stopping = False, threading.Lock()
        self.replies: SimpleQueue[Any] = SimpleQueue()
        threading.Thread(target=self._listen, args=(self._process.stdout,), daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, job: Job | None) -> None:
        self.ends_itself = False
        with contextlib.suppress(OSError, ValueError):  # It has died, as `replies` will say.
            pickle.dump(job, self._requests)
            self._requests.flush()

    def stop(self) -> None:
        with self._stopping:
            if self.ends_itself:
                self.send(None)
                await_end(self._process, 2 * EXIT_SECONDS)  # It may first have to wait for its last fork.
            elif self.alive:
                end_tree(self._process.pid)
        self._process.wait()
        with contextlib.suppress(OSError):
            self._requests.close()

    def _listen(self, stream: Any) -> None:
        with stream, contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                self.replies.put(pickle.load(stream))
        self.replies.put(RunFailure.of_death(self._process.wait()))


class Worker:
    """Makes one run at a time, in processes that start on demand and are replaced if they die."""

    def __init__(self, time_limit: float | None = None) -> None:
        self._time_limit = time_limit or math.inf
        self._processes: dict[Program | None, _Process] = {}
        self._lock, self.stopped = threading.Lock(), False

    def run(self, job: Job, cancelled: Callable[[], bool] = lambda: False) -> JobOutcome:
        """Wait for the run to end, or end it once it is overdue or nobody wants its result."""
        with self._lock:
            if self.stopped:
                return RunFailure("it was cancelled")
            process = self._process_for(job)
        process.send(job)
        reusable = self._reply(process, self._time_limit + IMPORT_SECONDS, cancelled)
        if isinstance(reusable, RunFailure):
            return reusable
        outcome: JobOutcome = self._reply(process, self._time_limit, cancelled)
        process.ends_itself = process.alive and job.optimizer.pickled.program is not None
        if not reusable:
            process.stop()
        return outcome

    def stop(self) -> None:
        """End the processes for good, also in the middle of a run."""
        with self._lock:
            self.stopped = True
            while self._processes:
                self._processes.popitem()[1].stop()

    def _process_for(self, job: Job) -> _Process:
        program = job.optimizer.pickled.program
        process = self._processes.pop(program, None)
        if process and not process.alive:
            process.stop()
            process = None
        if len(self._processes) >= KEPT_PROCESSES:  # Optimizers take turns, so the latest is needed last.
            self._processes.popitem()[1].stop()
        self._processes[program] = process or _Process()
        return self._processes[program]

    def _reply(self, process: _Process, seconds: float, cancelled: Callable[[], bool]) -> Any:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline and not cancelled():
            with contextlib.suppress(Empty):
                return process.replies.get(timeout=POLL_SECONDS)
        process.stop()
        limit = f"it took longer than the time limit of {self._time_limit:g} s"
        return RunFailure("it was cancelled" if cancelled() else limit)


class LocalPool:
    """Makes up to `capacity` runs at a time."""

    def __init__(self, capacity: int, time_limit: float | None = None) -> None:
        self.capacity = capacity
        self._workers = [Worker(time_limit) for _ in range(capacity)]
        self._idle: LifoQueue[Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(capacity)

    def submit(self, job: Job) -> Future[JobOutcome]:
        """Start a run."""
        return self._threads.submit(self._run, job)

    def present_inputs(self, questions: list[Question]) -> list[Fingerprint]:
        """Look at inputs in this process, whose files and variables the workers share."""
        return present_inputs(questions)

    def check(self) -> None:
        """Do nothing, because local workers have no connection that could be lost."""

    def close(self) -> None:
        """End every worker."""
        with ThreadPoolExecutor(self.capacity) as threads:
            list(threads.map(Worker.stop, self._workers))
        self._threads.shutdown()

    def _run(self, job: Job) -> JobOutcome:
        worker = self._idle.get()
        try:
            return worker.run(job)
        finally:
            self._idle.put(worker)


def local_jobs(jobs: int | None) -> int:
    """Return the number of workers: by default, one for each core that this process may use."""
    cores: int = cpu_count()
    if jobs is not None and jobs > MAX_JOBS_PER_CORE * cores:
        raise BadValueError(
            f"jobs is {jobs:,}, over the limit of {MAX_JOBS_PER_CORE} for each of {cores} cores"
        )
    return jobs or cores
