"""What happens in a worker process, which makes one run at a time.

A worker serves either stock optimizers or one program of the user's. The user's code may change any setting
of a library, so each of its runs has a process to itself: a fork of the worker as it was after the import.
Where forking is unsafe, the worker makes one run and ends.
"""

import atexit
import contextlib
import functools
import pickle
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import IO, Any

from gmpb_adapters.execution.ending import (
    finish_files,
    flush_files,
    freeze,
    has_open_stream,
    users_exit_handlers,
)
from gmpb_adapters.execution.outcomes import JobOutcome, RunFailure
from gmpb_adapters.execution.processes import (
    ask_fork,
    can_fork,
    end_children,
    end_with,
    open_channel,
    program_in_fork,
    read_files,
)
from gmpb_adapters.inputs import hashes
from gmpb_adapters.inputs.named import Named
from gmpb_adapters.inputs.recorder import Recorder
from gmpb_adapters.results.format import encode
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.runs.making import execute, run
from gmpb_adapters.studies.study import Job
from gmpb_adapters.user_code.program import Program
from gmpb_adapters.user_code.travel import PickledOptimizer, choose_pickle, unpack
from gmpb_core.scenario.scenario import Scenario

Reply = Callable[[Any], object]


def serve(parent: int) -> None:
    """Reply twice to each job: first whether this process can take another job, and then the outcome.

    None in place of a job ends the process.
    """
    end_with(parent)
    requests, replies = open_channel()
    reply, host = functools.partial(_send, replies), None
    atexit.register(end_children)
    atexit.register(finish_files)  # It comes after the user's handlers, which may write.
    # This loads the kernel and the versions once for all runs, and outside their time limit.
    run("baseline:random", Scenario(groups=(2,), separable=1, change_frequency=2, environments=2), 0)
    while requests.peek(1) and (job := pickle.load(requests)):
        if (program := job.optimizer.pickled.program) is None:
            content = choose_pickle(job.optimizer.pickled)
            with contextlib.suppress(Exception):  # It imports the framework. The run reports any error.
                unpack(content)
            reply(True)
            reply(_make(job, content))
        else:
            host = host or _Host(program, job.optimizer.named)
            host.serve(job, program, reply)


class _Host:
    """This process, once it has imported a program."""

    def __init__(self, program: Program, named: Named) -> None:
        self._files, self._recorder = read_files(), Recorder(named)
        self._failure: RunFailure | None = None
        self._pickles: dict[PickledOptimizer, bytes | RunFailure] = {}
        with users_exit_handlers() as self._exit_handlers, self._recorder.watching():
            try:
                program.load()
            except BaseException as error:  # noqa: BLE001 (reported with the run)
                cause, traceback = RunFailure.of(error)
                self._failure = RunFailure(
                    f"the top level of your module failed in a worker: {cause}", traceback
                )

    def serve(self, job: Job, program: Program, reply: Reply) -> None:
        """Make the run, and reply."""
        if self._failure:
            reply(False)
            reply(self._failure)
            return
        program.preload()
        forks, pickled = self._may_fork(), job.optimizer.pickled
        reply(forks)
        if forks:
            freeze()
        if pickled not in self._pickles:
            self._pickles[pickled] = ask_fork(lambda: _choose(pickled)) if forks else _choose(pickled)
        content = self._pickles[pickled]
        if isinstance(content, RunFailure):
            reply(content)
        elif forks:
            with program_in_fork(lambda: (_make(job, content, self._recorder), hashes.remembered)) as answer:
                outcome, remembered = (answer, {}) if isinstance(answer, RunFailure) else answer
                hashes.remembered.update(remembered)
                reply(outcome)
        else:
            reply(_make(job, content, self._recorder))

    def _may_fork(self) -> bool:
        """Return whether runs may be forks, which share a file's position and repeat the exit handlers."""
        return can_fork() and read_files() <= self._files and not (self._exit_handlers or has_open_stream())


def _choose(pickled: PickledOptimizer) -> bytes | RunFailure:
    try:
        return choose_pickle(pickled)
    except Exception as error:  # noqa: BLE001 (reported with the run)
        return RunFailure.of(error)


def _make(job: Job, content: bytes, recorder: Recorder | None = None) -> JobOutcome:
    """Make a run. Only those of the user's code have a recorder."""
    optimizer = job.optimizer

    def make_run() -> RunResult:
        code, label = optimizer.method.code, optimizer.label
        result = execute(setup, job.scenario, job.seed, code, label, job.optimizer_seed)
        if recorder:
            flush_files()  # The recorder must see which files the run has changed.
        return result

    try:
        with recorder.watching() if recorder else contextlib.nullcontext():
            setup = unpack(content)
        result = recorder.record(make_run, optimizer.named, setup.own_code) if recorder else make_run()
        notes = {"namesakes": list(optimizer.namesakes)} if optimizer.namesakes else {}
        return encode(optimizer.labelled(replace(result, notes=result.notes | notes)))
    except BaseException as error:  # noqa: BLE001 (reported with the run, and sys.exit is a failure too)
        return RunFailure.of(error)


def _send(replies: IO[bytes], message: object) -> None:
    sys.stdout.flush()
    pickle.dump(message, replies)
    replies.flush()
