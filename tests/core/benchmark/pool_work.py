"""What the guard's tests give to workers. It stands apart so that a new process imports little."""

import multiprocessing
import sys

import numpy as np

from gmpb_adapters import Benchmark, Scenario

SCENARIO = Scenario(groups=(3,), change_frequency=10, environments=2)
POINTS = np.random.default_rng(0).uniform(-50, 50, (20, 3))
STATUS_OF_NO_REFUSAL = 10
_kept = []


def refusals(*evaluators):
    """Count those that give no value because their benchmark is another process's."""
    count = 0
    for evaluate in evaluators:
        try:
            evaluate(POINTS[0])
        except RuntimeError as error:
            count += "belongs to another process" in str(error)
    return count


def exit_with_refusals(*evaluators):
    sys.exit(STATUS_OF_NO_REFUSAL + refusals(*evaluators))


def keep(*evaluators):
    _kept[:] = evaluators


def use_what_was_kept():
    return refusals(*_kept)


def whole_run(benchmark):
    benchmark.evaluate(POINTS[benchmark.evaluations :])
    return benchmark.result()


def adopted_run(benchmark):
    benchmark.adopt()
    return whole_run(benchmark)


def new_run():
    benchmark = Benchmark(SCENARIO, 1)
    assert benchmark._guard.is_owned
    return whole_run(benchmark)


def run_in_fork():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(new_run)
