"""DG2, on plain functions, on the scenarios, and across changes."""

import numpy as np
import pytest

from benchmarks.reference.grouping import recovery
from gmpb_adapters import Benchmark, Scenario, Sentinel, get_scenario
from gmpb_adapters.baselines import dg2
from gmpb_adapters.baselines.coevolution.context import find_groups
from gmpb_adapters.baselines.coevolution.grouping import as_groups
from tests.baselines.objectives import new_objective

BOX = [-1.0] * 6, [3.0] * 6


def chained(x):
    """Variables 0 and 5 are linked only through 3, and variable 2 stands alone."""
    return x[0] * x[3] + (x[3] - x[5]) ** 2 + np.cos(x[1] + x[4]) + np.exp(x[2])


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (-1, 0), (1e-30, 0), (1e30, 0), (1, 1e6), (1, -1e6)])
def test_groups_are_connected_components_whatever_the_sign_and_size(scale, offset):
    assert dg2(lambda x: scale * chained(x) + offset, *BOX) == ((0, 3, 5), (1, 4), (2,))


def test_terms_that_cancel_are_not_taken_for_an_interaction():
    # All four values of the pair (0, 1) are rounding errors of sums near a million.
    def cancelling(x):
        return ((1e6 * x[2] + 1e-3 * x[0]) + 1e-3 * np.sin(x[1])) + 1e6

    assert dg2(cancelling, [-1, -1, -1], [2, 2, 1]) == ((0,), (1,), (2,))


@pytest.mark.parametrize(("function", "evaluations"), [(np.sum, 6 * 7 // 2 + 1), (np.linalg.norm, 2 * 6)])
def test_it_costs_the_published_number_at_most_and_skips_pairs_already_joined(function, evaluations):
    seen = []
    dg2(lambda x: seen.append(x) or function(x), [1] * 6, [3] * 6)
    assert len(seen) == evaluations


def test_one_variable_and_a_constant():
    assert dg2(np.sum, [0], [1]) == ((0,),)
    assert dg2(lambda x: 0, [0, 0], [1, 1]) == ((0,), (1,))


@pytest.mark.parametrize(
    ("arguments", "options", "error", "message"),
    [
        ((3, *BOX), {}, TypeError, "needs a function"),
        ((chained, [0, 0], [1]), {}, ValueError, "one bound per variable"),
        ((chained, -1, 1), {}, ValueError, "one bound per variable"),
        ((chained, [0, 1], [1, 1]), {}, ValueError, "variable 1 has"),
        ((chained, [0, -np.inf], [1, 1]), {}, ValueError, "variable 1 has"),
        ((lambda x: np.nan, *BOX), {}, ValueError, "gave nan"),
        ((lambda x: x, *BOX), {}, ValueError, "one number for each point"),
        ((np.sum, *BOX), {"vectorized": True}, ValueError, "one number for each point"),
        ((chained, *BOX), {"tolerance": -1}, ValueError, "tolerance"),
    ],
)
def test_bad_input_is_named(arguments, options, error, message):
    with pytest.raises(error, match=message):
        dg2(*arguments, **options)


@pytest.mark.parametrize("number", range(1, 16))
def test_it_recovers_the_groups_of_each_scenario(number):
    assert recovery(f"f{number}", seeds=(101, 102))["exact"] == 2


@pytest.mark.parametrize("detection", ["informed", "sentinel", Sentinel(interval=10**6)])
@pytest.mark.parametrize("change_frequency", [317, 500, 701])
def test_grouping_goes_on_across_changes_noticed_or_not(detection, change_frequency):
    benchmark = Benchmark(get_scenario("f1", change_frequency=change_frequency), seed=3)
    groups, complete = find_groups(new_objective(benchmark, detection))
    assert benchmark.environment >= 1
    assert (groups, complete) == (as_groups(benchmark.landscape.groups), True)


@pytest.mark.parametrize("change_frequency", [7, 51, 120])
def test_hopeless_grouping_stops_at_the_first_change_and_splits_no_true_group(change_frequency):
    benchmark = Benchmark(get_scenario("f2", change_frequency=change_frequency), seed=3)
    groups, complete = find_groups(new_objective(benchmark, "informed"))
    assert (complete, benchmark.evaluations) == (False, change_frequency)
    assert sorted(variable for group in groups for variable in group) == list(range(50))
    for true_group in as_groups(benchmark.landscape.groups):
        assert any(set(true_group) <= set(group) for group in groups)


def test_variables_judged_before_giving_up_keep_their_own_groups():
    benchmark = Benchmark(Scenario(separable=50, change_frequency=120), seed=1)
    assert find_groups(new_objective(benchmark, "informed")) == (((0,), tuple(range(1, 50))), False)
