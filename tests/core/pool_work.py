"""What the guard's tests give to workers. It stands apart so that a new process imports little."""

import contextlib

import numpy as np

from gmpb_adapters import Scenario

SCENARIO = Scenario(groups=(3,), change_frequency=10, environments=2)
POINTS = np.random.default_rng(0).uniform(-50, 50, (20, 3))
_kept = []


def quietly(*evaluators):
    for evaluate in evaluators:
        with contextlib.suppress(Exception):
            evaluate(POINTS[0])


def keep(*evaluators):
    _kept[:] = evaluators


def use_what_was_kept():
    quietly(*_kept)


def whole_run(benchmark):
    benchmark.evaluate(POINTS[benchmark.evaluations :])
    return benchmark.result()


def call(function):
    for point in POINTS:
        function(point)
    function.benchmark.result()


@contextlib.contextmanager
def paused_run(context, benchmark):
    """A worker makes one evaluation before the block, and the rest of its run after it."""
    ours, theirs = context.Pipe()
    process = context.Process(target=_pause_and_finish, args=(benchmark, theirs), daemon=True)
    process.start()
    theirs.close()
    ours.recv()
    yield
    ours.send("go on")
    process.join()
    assert process.exitcode == 0


def _pause_and_finish(benchmark, connection):
    benchmark.evaluate(POINTS[0])
    connection.send("paused")
    connection.recv()
    whole_run(benchmark)
