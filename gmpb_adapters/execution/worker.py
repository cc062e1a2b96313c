"""What happens in a worker process, which makes one run at a time.

A worker serves either stock optimizers or one program of the user's. The user's code may change any setting
of a library, so each of its runs has a process to itself: a fork of the worker as it was after the import.
Where forking is unsafe, the worker makes one run and ends.
"""

import contextlib
import functools
import gc
import os
import pickle
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import IO, Any

from gmpb_adapters.execution.outcomes import JobOutcome, Replayed, RunFailure
from gmpb_adapters.execution.processes import can_fork, end_with, in_fork, open_channel, read_files
from gmpb_adapters.optimizers.own_code.program import Program
from gmpb_adapters.optimizers.own_code.travel import PickledOptimizer, choose_pickle, unpack
from gmpb_adapters.runs import execute, run
from gmpb_adapters.storage.format import encode
from gmpb_adapters.studies.study import Job
from gmpb_adapters.versions import versions_for
from gmpb_core.benchmark import OBSERVERS, Benchmark
from gmpb_core.scenario import Scenario

REPLAYED_ENVIRONMENTS = 2

Deliver = Callable[[Any], object]


def serve(parent: int) -> None:
    """Answer each job twice: as it begins, with whether this process can take another; then the outcome."""
    end_with(parent)
    requests, replies = open_channel()
    reply, host = functools.partial(_send, replies), None
    # This loads the kernel and the versions once for all runs, and outside their time limit.
    run("baseline:random", Scenario(groups=(2,), separable=1, change_frequency=2, environments=2), 0)
    while requests.peek(1):
        job: Job = pickle.load(requests)
        if (program := job.optimizer.pickled.program) is None:
            content = choose_pickle(job.optimizer.pickled)
            with contextlib.suppress(Exception):  # It imports the framework. The run reports any error.
                unpack(content)
            reply(True)
            _make(job, content, {}, reply)
        else:
            host = host or _Host(program)
            host.make(job, program, reply)


class _Host:
    """This process, once it has imported a program."""

    def __init__(self, program: Program) -> None:
        self._files = read_files()
        self._failure: RunFailure | None = None
        self._pickles: dict[PickledOptimizer, Any] = {}
        try:
            program.load()
        except BaseException as error:  # noqa: BLE001 (reported with the run)
            self._failure = RunFailure.of(error)

    def make(self, job: Job, program: Program, reply: Deliver) -> None:
        """Make the run, and reply."""
        if self._failure:
            cause = f"the top level of your module failed in a worker: {self._failure.cause}"
            reply(False)
            reply(self._failure._replace(cause=cause))
            return
        program.preload()
        # Forks would share the position in a file that the top level has left open.
        forks, pickled = can_fork() and read_files() <= self._files, job.optimizer.pickled
        gc.freeze()  # Else each fork would copy all the memory as its collector runs.
        reply(forks)
        if pickled not in self._pickles:
            self._pickles[pickled] = (
                in_fork(lambda send: send(self._choose(pickled))) if forks else self._choose(pickled)
            )
        content = self._pickles[pickled]
        notes: dict[str, Any] = {}
        if isinstance(content, RunFailure):
            reply(content)
        elif forks:
            reply(in_fork(functools.partial(_make, job, content, notes)))
        else:
            _make(job, content, notes, reply)

    def _choose(self, pickled: PickledOptimizer) -> bytes | RunFailure:
        try:
            return choose_pickle(pickled)
        except Exception as error:  # noqa: BLE001 (reported with the run)
            return RunFailure.of(error)


def _make(job: Job, content: bytes, notes: dict[str, Any], deliver: Deliver) -> None:
    outcome: JobOutcome
    try:
        setup = unpack(content)
        if job.replay:
            OBSERVERS.append(functools.partial(_end_replay, job, setup.solver.distributions, deliver))
        result = execute(setup, job.scenario, job.seed, job.optimizer.method.code, job.optimizer.label)
        if job.optimizer.namesakes:
            notes = notes | {"namesakes": list(job.optimizer.namesakes)}
        if job.replay:
            outcome = Replayed(result.records[:REPLAYED_ENVIRONMENTS], result.versions)
        else:
            outcome = encode(replace(result, notes=result.notes | notes))
    except BaseException as error:  # noqa: BLE001 (reported with the run, and sys.exit is a failure too)
        outcome = RunFailure.of(error)
    deliver(outcome)


def _end_replay(job: Job, distributions: tuple[str, ...], deliver: Deliver, benchmark: Benchmark) -> None:
    """The optimizer counts on its whole budget, and no exception is sure to stop it. So its process ends."""
    is_the_run = (benchmark.scenario, benchmark.seed) == (job.scenario, job.seed)
    if is_the_run and len(benchmark.records) == REPLAYED_ENVIRONMENTS:
        deliver(Replayed(benchmark.records, versions_for(distributions)))
        os._exit(0)


def _send(replies: IO[bytes], message: object) -> None:
    sys.stdout.flush()
    pickle.dump(message, replies)
    replies.flush()
