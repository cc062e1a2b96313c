"""Noticing changes ahead of their signal."""

import contextlib

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from benchmarks.inexact import Inexact, with_noise
from gmpb_adapters import Benchmark, BlackBox, Scenario, Sentinel
from gmpb_adapters.baselines.cooperative_es.watch import INTERVAL, TRIALS, WatchedObjective
from gmpb_adapters.baselines.objective import ChangeNoticed

SCENARIO = Scenario(groups=(3,), change_frequency=1000, environments=10)
BATCH = np.random.default_rng(0).uniform(-50, 50, (40, 3))


def lags(benchmark, problem):
    """How many evaluations after the latest change each alarm came."""
    objective, seen = WatchedObjective(problem), []
    while benchmark.evaluations < 9500:
        try:
            objective.evaluate(BATCH)
        except ChangeNoticed:
            seen.append(benchmark.evaluations % 1000)
    assert objective.changes == len(seen)
    return seen


def test_once_a_signal_has_come_late_each_change_is_noticed_early_and_only_once():
    benchmark = Benchmark(SCENARIO, 1)
    seen = lags(benchmark, BlackBox(benchmark, Sentinel(interval=300)))
    assert len(seen) == 9
    assert max(seen[1:]) <= INTERVAL + 1 + Sentinel().points


def test_noise_neither_hides_a_change_nor_keeps_raising_alarms():
    benchmark = Benchmark(SCENARIO, 1)
    seen = lags(benchmark, Inexact(BlackBox(benchmark), with_noise(1e-3)))
    assert len(seen) == 9 + 1
    assert max(seen) <= 2 * len(BATCH) + INTERVAL + 1


@pytest.mark.parametrize(("changes", "checks"), [(0, 0), (1, 3), (TRIALS, 3), (TRIALS + 1, 0)])
def test_a_punctual_signal_is_soon_trusted_and_checks_leave_the_values_alone(changes, checks):
    benchmark = Benchmark(SCENARIO, 1)
    objective = WatchedObjective(BlackBox(benchmark))
    while objective.changes < changes:
        with contextlib.suppress(ChangeNoticed):
            objective.evaluate(BATCH)
    objective.evaluate(BATCH[0])
    before = benchmark.evaluations
    assert_array_equal(objective.evaluate(BATCH), benchmark.landscape.evaluate(BATCH))
    assert benchmark.evaluations - before == len(BATCH) + checks
