"""The cooperative baseline."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gmpb_adapters import Scenario, get_scenario, run
from gmpb_adapters.baselines.coevolution.context import Context
from gmpb_adapters.baselines.cooperative_pso import CooperativePSO
from tests.baselines.objectives import Plain, cones, repeat

NAME = "baseline:cooperative-pso"


def started(function, groups):
    rng = np.random.default_rng(1)
    context = Context(Plain(function, sum(map(len, groups))), groups, rng)
    return context, CooperativePSO(context, rng)


def test_it_finds_each_groups_best_peak_and_switches_when_a_tracked_one_overtakes_it():
    def landscape(shift, heights):
        pair = cones(np.array([[-30, 20], [25, -10]]) + shift, heights)
        single = cones(np.array([[-20], [30]]) + shift, heights)
        return lambda rows: pair(rows[:, [0, 2]]) + single(rows[:, [1]])

    context, pso = started(landscape(0, [50, 45]), ((0, 2), (1,)))
    repeat(pso.iterate, 400)
    assert_allclose(context.vector, [-30, -20, 20], atol=0.01)
    context.objective.change(landscape(1, [10, 15]))
    repeat(pso.iterate, 4)
    assert_allclose(context.vector, [26, 31, -9], atol=2)
    repeat(pso.iterate, 100)
    assert_allclose(context.vector, [26, 31, -9], atol=0.01)


@pytest.mark.parametrize("heavy", [0, 1])
def test_the_group_with_more_to_gain_gets_more_evaluations(heavy):
    weights = np.roll([1e4, 1], heavy)
    context, pso = started(
        lambda rows: -np.linalg.norm(rows.reshape(-1, 2, 10), axis=2) @ weights,
        (tuple(range(10)), tuple(range(10, 20))),
    )
    repeat(pso.iterate, 40)
    varied = sum(len(batch) * (np.ptp(batch, axis=0)[::10] > 0) for batch in context.objective.batches)
    assert varied[heavy] > 1.5 * varied[1 - heavy]


def test_grouping_is_paid_from_the_budget_unless_the_true_groups_are_asked_for():
    scenario = get_scenario("f4", environments=1, change_frequency=1200)  # DG2 needs 1,276
    paying, told = run(NAME, scenario, 1), run(f"{NAME}(true_groups=True)", scenario, 1)
    assert paying.details == {"detections": 0, "true_groups": False, "grouping": "cut short by the end"}
    assert told.details == {"detections": 0, "true_groups": True, "grouping": "given", "groups": 50}
    assert (paying.optimizer, told.optimizer) == (NAME, f"{NAME}(true_groups=True)")
    assert told.e_bbc < paying.e_bbc / 4


@pytest.mark.parametrize("detection", ["informed", "sentinel"])
def test_it_copes_with_changes_during_grouping(detection):
    result = run(NAME, get_scenario("f2", environments=12, change_frequency=1000), 1, detection=detection)
    assert (result.details["grouping"], result.details["groups"]) == ("found", 39)
    assert result.records[-1].error < result.records[0].error / 4


@pytest.mark.parametrize("change_frequency", [20, 60])
def test_it_still_beats_random_search_when_changes_leave_no_time_for_grouping(change_frequency):
    scenario = get_scenario("f1", environments=6000 // change_frequency, change_frequency=change_frequency)
    result = run(NAME, scenario, 1)
    assert result.details["grouping"] == "given up"
    assert result.e_bbc < run("baseline:random", scenario, 1).e_bbc


@pytest.mark.parametrize("change_frequency", [1, 2, 3])
def test_the_budget_is_exact_however_fast_the_changes(change_frequency):
    result = run(NAME, Scenario(groups=(2,), change_frequency=change_frequency, environments=20), 1)
    assert (result.evaluations, result.complete) == (20 * change_frequency, True)


def test_each_group_stays_within_its_own_bounds():
    overrides = {0: {"bounds": (0.1, 0.7)}, 1: {"bounds": (-1e3, -7)}}
    scenario = Scenario(groups=(3,), separable=2, overrides=overrides, environments=3)
    result = run(NAME, scenario, 1)
    assert result.out_of_bounds == 0
    assert result.e_bbc < run("baseline:random", scenario, 1).e_bbc


def test_it_more_than_halves_the_error_of_a_swarm_without_groups():
    scenario = get_scenario("f1", environments=2)
    assert run(NAME, scenario, 101).e_bbc < run("baseline:mpso", scenario, 101).e_bbc / 2
