"""The evolution strategies and the interval search of `baseline:cooperative-es`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from benchmarks.inexact import Inexact, in_single_precision, with_noise
from gmpb_adapters import Benchmark, BlackBox, Scenario, get_scenario, run
from gmpb_adapters.baselines.coevolution.context import Context
from gmpb_adapters.baselines.cooperative_es.lines import CAPACITY
from gmpb_adapters.baselines.cooperative_es.optimizer import CooperativeES, cooperative_es
from tests.baselines.objectives import Plain, cones

NAME = "baseline:cooperative-es"
MIXED = Scenario(groups=(2, 5), separable=3, environments=6)


def started(function, groups):
    rng = np.random.default_rng(1)
    context = Context(Plain(function, sum(map(len, groups))), groups, rng)
    return context, CooperativeES(context, rng)


def spend(context, es, evaluations):
    context.objective.batches.clear()
    while context.objective.evaluations < evaluations:
        es.iterate()


class Rescaled:
    """A problem in other units: its points are `origin + unit * x`, and its values `zero + scale * F`."""

    def __init__(self, problem, origin=0.0, unit=1.0, zero=0.0, scale=1.0):
        self.problem, self.units = problem, (origin, unit, zero, scale)
        self.lower, self.upper = origin + unit * problem.lower, origin + unit * problem.upper

    environment = property(lambda self: self.problem.environment)
    finished = property(lambda self: self.problem.finished)

    def evaluate(self, points):
        origin, unit, zero, scale = self.units
        return zero + scale * self.problem.evaluate_until_change((points - origin) / unit)


def in_other_units(seed, **units):
    benchmark = Benchmark(MIXED, seed)
    assert cooperative_es(Rescaled(BlackBox(benchmark), **units), seed)["groups"] == 5
    return benchmark.result()


def test_it_finds_each_groups_best_peak_and_switches_when_a_tracked_one_overtakes_it():
    def landscape(shift, heights):
        pair = cones(np.array([[-30, 20], [25, -10]]) + shift, heights)
        single = cones(np.array([[-20], [30]]) + shift, heights)
        return lambda rows: pair(rows[:, [0, 2]]) + single(rows[:, [1]])

    context, es = started(landscape(0, [50, 45]), ((0, 2), (1,)))
    spend(context, es, 2000)
    assert_allclose(context.vector, [-30, -20, 20], atol=0.05)
    context.objective.change(landscape(1, [10, 15]))
    es.iterate()  # This round is lost to the change.
    spend(context, es, 150)
    assert_allclose(context.vector, [26, 31, -9], atol=1)
    spend(context, es, 2000)
    assert_allclose(context.vector, [26, 31, -9], atol=0.05)


@pytest.mark.parametrize("size", [1, 6])
def test_a_summit_in_a_corner_is_reached_from_inside_the_box(size):
    context, es = started(cones([[50] * size], 0), (tuple(range(size)),))
    spend(context, es, 3000)
    assert_allclose(context.vector, 50, atol=0.01)
    assert np.abs(np.vstack(context.objective.batches)).max() <= 50


def test_the_shift_of_a_group_is_measured():
    context, es = started(cones([[0, 0, 0, 0]], 0), ((0, 1, 2, 3),))
    for change in range(1, 5):
        spend(context, es, 2000)
        context.objective.change(cones([[7 * change, 0, 0, 0]], 0))
    spend(context, es, 200)
    # The shift step is 1.4 times the root mean square of (7, 0, 0, 0), in a box of width 100.
    assert es.methods[0].state.groups["shift_step"] == pytest.approx(1.4 * 3.5 / 100, rel=0.02)


def test_a_separable_variable_first_looks_one_measured_shift_away():
    context, es = started(cones([[0]], 0), ((0,),))
    for change in range(1, 4):
        spend(context, es, 200)
        context.objective.change(cones([[7 * change]], 0))
    es.iterate()
    es.iterate()
    assert_allclose(context.objective.batches[-1].ravel(), [7, 14, 21], atol=0.05)


def test_a_generation_is_the_mean_and_mirrored_samples_in_orthogonal_directions():
    context, es = started(cones([[0] * 4], 0), ((0, 1, 2, 3),))
    spend(context, es, 80)
    mean, *samples = context.objective.batches[-1][:9]
    along, against = (samples - mean)[::2], (samples - mean)[1::2]
    assert_allclose(along, -against, atol=1e-9)
    assert_allclose(along @ along.T / (along[0] @ along[0]), np.eye(4), atol=1e-9)


@pytest.mark.parametrize("heavy", [0, 1])
def test_the_group_with_more_to_gain_gets_more_evaluations(heavy):
    weights = np.roll([1e4, 1], heavy)
    context, es = started(
        lambda rows: -np.linalg.norm(rows.reshape(-1, 2, 10), axis=2) @ weights,
        (tuple(range(10)), tuple(range(10, 20))),
    )
    spend(context, es, 2000)
    varied = sum(len(batch) * (np.ptp(batch, axis=0)[::10] > 0) for batch in context.objective.batches)
    assert varied[heavy] > 5 * varied[1 - heavy]


@pytest.mark.parametrize("function", [lambda rows: np.zeros(len(rows)), lambda rows: rows.sum(axis=1)])
@pytest.mark.parametrize("size", [1, 2])
def test_it_goes_on_asking_for_points_in_the_box_when_nothing_is_left_to_gain(function, size):
    context, es = started(function, (tuple(range(size)),))
    spend(context, es, 5 * CAPACITY)
    assert all(len(batch) and (np.abs(batch) <= 50).all() for batch in context.objective.batches)


def test_scaling_the_box_and_the_values_by_powers_of_two_changes_no_point():
    plain, scaled = in_other_units(101), in_other_units(101, unit=2.0**-20, scale=2.0**30)
    assert_array_equal(*([record.best_position for record in r.records] for r in (plain, scaled)))
    assert plain.offline_error == scaled.offline_error


@pytest.mark.parametrize(
    "units",
    [{"origin": 1e3, "unit": np.geomspace(1e-1, 1e3, 10)}, {"zero": -3e-4, "scale": 1e-7}],
    ids=["box", "values"],
)
def test_shifting_and_scaling_leaves_it_as_good(units):
    plain, other = (
        np.median([in_other_units(seed, **given).offline_error for seed in range(101, 106)])
        for given in ({}, units)
    )
    assert other == pytest.approx(plain, rel=0.2)


@pytest.mark.parametrize(
    ("scenario", "detection"),
    [
        (get_scenario("f1", environments=4), "informed"),
        (get_scenario("f1", environments=4), "sentinel"),
        (get_scenario("f1", environments=8, challenging=True), "informed"),
        (get_scenario("f4", environments=4), "informed"),
        (get_scenario("f5", environments=2), "informed"),
        (Scenario(groups=(), separable=1), "informed"),
    ],
    ids=["f1", "sentinels", "challenging", "separable", "one group", "one variable"],
)
def test_it_beats_cooperative_pso_on_both_indicators(scenario, detection):
    es, pso = (run(name, scenario, 101, detection=detection) for name in (NAME, "baseline:cooperative-pso"))
    assert es.e_bbc < pso.e_bbc / 2
    assert es.offline_error < pso.offline_error


def test_it_beats_mpso_on_the_classic_moving_peaks():
    scenario = get_scenario("cec2025-f2", environments=30, round_peaks=True, tau_range=0, width_exponent=2)
    es, pso = (
        np.mean([run(name, scenario, seed).e_bbc for seed in range(101, 109)])
        for name in (NAME, "baseline:mpso")
    )
    assert es < pso


def test_a_steep_cone_that_covers_under_a_hundredth_of_the_box_is_found():
    gentle, steep = cones([[-20, -20, -20]], 50), cones([[25, 20, 30]], 6)
    context, es = started(lambda rows: np.maximum(gentle(rows), 12 * steep(rows)), ((0, 1, 2),))
    spend(context, es, 30_000)
    assert_allclose(context.vector, [25, 20, 30], atol=0.1)


@pytest.mark.parametrize("distortion", [in_single_precision, with_noise(1e-6)], ids=["float32", "noise"])
def test_inexact_values_cost_it_neither_its_groups_nor_a_change(distortion):
    benchmark = Benchmark(get_scenario("f2", environments=6), 101)
    details = cooperative_es(Inexact(BlackBox(benchmark), distortion), 101)
    assert (details["grouping"], details["groups"]) == ("found", 39)
    assert details["detections"] in (5, 6)  # Noise raises one false alarm.
    assert benchmark.result().e_bbc < run("baseline:cooperative-pso", benchmark.scenario, 101).e_bbc


def test_noise_that_hides_the_groups_is_reported():
    problem = BlackBox(Benchmark(get_scenario("f2", environments=1), 101))
    assert cooperative_es(Inexact(problem, with_noise(1.0)), 101)["grouping"] == "given up"


def test_the_true_groups_can_be_asked_for():
    scenario = get_scenario("f13", environments=1, change_frequency=1500)  # Grouping needs about 1,800.
    paying, told = run(NAME, scenario, 101), run(f"{NAME}(true_groups=True)", scenario, 101)
    assert (paying.details["grouping"], told.details["grouping"]) == ("cut short by the end", "given")
    assert told.optimizer == f"{NAME}(true_groups=True)"
    assert told.details["groups"] == 18
    assert told.e_bbc < paying.e_bbc / 2


@pytest.mark.parametrize("detection", ["informed", "sentinel"])
@pytest.mark.parametrize("change_frequency", [20, 60])
def test_it_still_beats_random_search_when_changes_leave_no_time_for_grouping(change_frequency, detection):
    scenario = get_scenario("f1", environments=6000 // change_frequency, change_frequency=change_frequency)
    assert run(NAME, scenario, 101, detection=detection).e_bbc < run("baseline:random", scenario, 101).e_bbc


@pytest.mark.parametrize("change_frequency", [1, 2, 3, 17])
def test_the_budget_is_exact_however_fast_the_changes(change_frequency):
    scenario = Scenario(groups=(2,), separable=1, change_frequency=change_frequency, environments=40)
    result = run(f"{NAME}(true_groups=True)", scenario, 101)
    assert (result.evaluations, result.complete) == (40 * change_frequency, True)


def test_each_group_stays_within_its_own_bounds():
    overrides = {0: {"bounds": (0.1, 0.7)}, 1: {"bounds": (-1e3, -7)}}
    scenario = Scenario(groups=(3,), separable=2, overrides=overrides, environments=3)
    result = run(NAME, scenario, 101)
    assert result.out_of_bounds == 0
    assert result.e_bbc < run("baseline:random", scenario, 101).e_bbc / 2
