"""How long the runs of a study will take, from stored runs or else from a short trial."""

import statistics
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gmpb_adapters.results.identity import Method
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.runs.making import execute
from gmpb_adapters.solvers.setup import OptimizerSetup
from gmpb_adapters.studies.study import Job
from gmpb_adapters.user_code.travel import choose_pickle, unpack
from gmpb_core.adapting.detection import sentinel_bytes
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.scenario.memory import is_quick_to_try, landscape_bytes
from gmpb_core.scenario.scenario import Scenario

TRIAL_SECONDS = 0.25
FIRST_TRIAL = 250
"""Evaluations in each environment. Each further trial is four times as long."""


class Rate(NamedTuple):
    """The time that a method takes.

    Attributes:
        seconds: the time for each evaluation.
        source: where that figure is from, in words for the reader.
        is_lower_bound: whether the optimizer's own time is left out.
    """

    seconds: float
    source: str
    is_lower_bound: bool = False


def rates(pending: Iterable[Job], finished: Mapping[Job, RunResult]) -> dict[tuple[Method, int], Rate]:
    """Return the rate of each method at each dimension that it still has to run on."""
    stored: dict[tuple[Method, int], list[float]] = {}
    for job, result in finished.items():
        stored.setdefault(rate_key(job), []).append(result.seconds / result.evaluations)
    examples = {rate_key(job): job for job in pending}
    return {
        key: Rate(statistics.mean(stored[key]), "stored runs") if key in stored else _measure(job)
        for key, job in examples.items()
    }


def rate_key(job: Job) -> tuple[Method, int]:
    """Return a key that runs share if their evaluations cost about the same."""
    return job.optimizer.method, job.scenario.dimension


def _measure(job: Job) -> Rate:
    if not is_quick_to_try(landscape_bytes(job.scenario)):
        return Rate(0.0, "benchmark too large for a short trial", is_lower_bound=True)
    if job.optimizer.method.code:  # A dry run never calls the user's code, which may have side effects.
        return _benchmark_alone(job.scenario, "benchmark alone")
    frequency = min(FIRST_TRIAL, job.scenario.change_frequency)
    try:
        setup = unpack(choose_pickle(job.optimizer.pickled))
        needed = setup.solver._needed_bytes(job.scenario, setup.reaction)
        if not is_quick_to_try(
            needed + sentinel_bytes(setup.detection, job.scenario), job.scenario.dimension
        ):
            return _benchmark_alone(job.scenario, "benchmark alone; too large for a short trial")
        result = _trial(setup, job, frequency)
        while result.seconds < TRIAL_SECONDS and frequency < job.scenario.change_frequency:
            frequency = min(4 * frequency, job.scenario.change_frequency)
            result = _trial(setup, job, frequency)
    except Exception as error:  # noqa: BLE001 (shown in place of the source; a whole run may still work)
        return _benchmark_alone(job.scenario, f"benchmark alone; a short trial failed: {error}")
    return Rate(result.seconds / result.evaluations, "short trial")


def _trial(setup: OptimizerSetup, job: Job, frequency: int) -> RunResult:
    """Return the second of two equal runs. The first pays for importing and compiling what they reach."""
    short = replace(job.scenario, change_frequency=frequency, environments=min(2, job.scenario.environments))
    execute(setup, short, job.seed, code=None)
    return execute(setup, short, job.seed, code=None)


def _benchmark_alone(scenario: Scenario, source: str) -> Rate:
    """Time the evaluations without any optimizer."""
    benchmark, rows = Benchmark(scenario, 0), min(500, 1 + 10**6 // scenario.dimension)
    points = np.random.default_rng(0).uniform(benchmark.lower, benchmark.upper, (rows, scenario.dimension))
    benchmark.landscape.evaluate(points[:1])
    begin = time.perf_counter()
    benchmark.landscape.evaluate(points)
    return Rate((time.perf_counter() - begin) / len(points), source, is_lower_bound=True)
