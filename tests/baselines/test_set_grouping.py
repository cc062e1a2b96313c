"""Grouping by sets, with exact and inexact values, and across changes."""

import numpy as np
import pytest

from benchmarks.inexact import Inexact, in_single_precision, with_noise
from gmpb_adapters import Benchmark, BlackBox, Sentinel, get_scenario
from gmpb_adapters.baselines.coevolution.grouping import as_groups
from gmpb_adapters.baselines.coevolution.set_grouping import find_groups_by_sets
from gmpb_adapters.baselines.objective import Objective
from tests.baselines.objectives import Plain


def grouped(objective, seed=101):
    return find_groups_by_sets(objective, np.random.default_rng(seed))


def on_benchmark(benchmark, distortion=lambda values, rng: values, detection="informed"):
    """Whether the groups are the true ones, and whether they are said to be."""
    groups, found = grouped(Objective(Inexact(BlackBox(benchmark, detection), distortion)), benchmark.seed)
    return groups == as_groups(benchmark.landscape.groups), found


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (-1, 0), (1e-30, 0), (1e30, 0), (1, 1e8), (1, -1e8)])
def test_groups_are_connected_components_whatever_the_sign_and_size(scale, offset):
    def chained(rows):
        x = rows.T
        return scale * (x[0] * x[3] + (x[3] - x[5]) ** 2 + np.hypot(x[1], x[4]) + x[2] ** 2) + offset

    assert grouped(Plain(chained, 6)) == (((0, 3, 5), (1, 4), (2,)), True)


def test_a_chain_of_neighbours_is_one_group():
    chain = Plain(lambda rows: (np.diff(rows) ** 2).sum(axis=1), 40)
    assert grouped(chain) == ((tuple(range(40)),), True)


def test_the_errors_of_a_long_sum_in_single_precision_join_nothing():
    objective = Plain(lambda rows: (rows.astype(np.float32) ** 2).cumsum(axis=1)[:, -1].astype(float), 100)
    assert len(grouped(objective)[0]) == 100


def test_variables_without_an_effect_are_not_said_to_be_separable():
    assert grouped(Plain(lambda rows: np.zeros(len(rows)), 3)) == (((0, 1, 2),), False)
    assert grouped(Plain(lambda rows: rows[:, 1], 3)) == (((0, 2), (1,)), False)


@pytest.mark.parametrize("number", range(1, 16))
def test_it_recovers_the_groups_of_each_scenario_in_about_n_log_n_evaluations(number):
    benchmark = Benchmark(f"f{number}", 101)
    assert on_benchmark(benchmark) == (True, True)
    assert benchmark.evaluations < 1.5 * benchmark.dimension * np.log2(benchmark.dimension)
    assert benchmark.evaluations < 2000  # The manual says so.


@pytest.mark.parametrize(
    "distortion",
    [in_single_precision, with_noise(1e-9), with_noise(1e-6), lambda values, rng: values.round(5)],
    ids=["float32", "1e-9", "1e-6", "five decimals"],
)
def test_slightly_inexact_values_give_the_true_groups(distortion):
    assert {on_benchmark(Benchmark("f1", seed), distortion) for seed in range(101, 106)} == {(True, True)}


@pytest.mark.parametrize("size", [1e-4, 1e-3, 1e-2, 0.1, 1, 10])
def test_wrong_groups_are_never_said_to_be_found(size):
    for distortion in (with_noise(size), lambda values, rng: size * np.round(values / size)):
        outcomes = {on_benchmark(Benchmark("f1", seed), distortion) for seed in range(101, 106)}
        assert (False, True) not in outcomes


@pytest.mark.parametrize("deviation", [0.1, 0.3, 1])
def test_noise_does_not_split_a_group(deviation):
    benchmarks = (Benchmark("cec2025-f2", seed) for seed in range(101, 201))
    assert all(on_benchmark(benchmark, with_noise(deviation))[0] for benchmark in benchmarks)


@pytest.mark.parametrize("detection", ["informed", "sentinel", Sentinel(interval=10**6)])
def test_it_goes_on_across_changes_noticed_or_not(detection):
    benchmark = Benchmark(get_scenario("f1", change_frequency=250), 101)
    assert on_benchmark(benchmark, detection=detection) == (True, True)
    assert benchmark.environment >= 1


@pytest.mark.parametrize("change_frequency", [7, 51, 100])
def test_hopeless_grouping_stops_at_the_third_change_and_splits_nothing(change_frequency):
    benchmark = Benchmark(get_scenario("f2", change_frequency=change_frequency), 101)
    assert grouped(Objective(BlackBox(benchmark))) == ((tuple(range(50)),), False)
    assert benchmark.evaluations == 3 * change_frequency
