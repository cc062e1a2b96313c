"""What every optimizer that `gmpb list` shows promises, with each of its reactions."""

import random
from dataclasses import replace

import numpy as np
import pytest

from gmpb_adapters import Scenario, run
from gmpb_adapters.solvers import FAMILIES, family

# No population divides the change frequency, so changes and the end fall inside generations.
SCENARIO = Scenario(groups=(2,), separable=1, change_frequency=131, environments=3)
# These are other algorithms on a few variables: tests/nevergrad_adapter/test_repeatability.py has those.
AT_FULL_WIDTH = dict.fromkeys(
    ("nevergrad:MetaModel", "nevergrad:NGOpt", "nevergrad:NgIohTuned"), replace(SCENARIO, separable=48)
)
# Cobyla has no population, and takes milliseconds for each point.
SCENARIOS = AT_FULL_WIDTH | {"nevergrad:Cobyla": replace(SCENARIO, change_frequency=31)}
LISTINGS = [line for name in FAMILIES for line in family(name).listing()]


def assert_whole(result):
    budget = 93 if result.optimizer == "nevergrad:Cobyla" else 393
    assert (result.evaluations, result.complete, len(result.records)) == (budget, True, 3)
    assert 0 <= result.e_bbc <= result.offline_error < np.inf


@pytest.mark.parametrize(
    ("optimizer", "reaction"), [(line.name, reaction) for line in LISTINGS for reaction in line.reactions]
)
def test_the_budget_is_exact_and_the_score_repeats(optimizer, reaction):
    results = []
    for disturbance in (1, 2):
        np.random.seed(disturbance)
        random.seed(disturbance)
        results.append(run(optimizer, SCENARIOS.get(optimizer, SCENARIO), seed=0, reaction=reaction))
    assert_whole(results[0])
    assert results[0].reaction == reaction
    assert results[0].records == results[1].records


@pytest.mark.parametrize("line", LISTINGS, ids=lambda line: line.name)
def test_sentinels_are_paid_from_the_same_budget_and_auto_is_named(line):
    result = run(line.name, SCENARIOS.get(line.name, SCENARIO), seed=0, detection="sentinel")
    assert_whole(result)
    assert (result.reaction, result.detection) == (line.auto, "sentinel")
