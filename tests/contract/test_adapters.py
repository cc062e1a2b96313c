"""What every adapter promises. Each test runs once for each of `DRIVERS`."""

import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gmpb_adapters import Benchmark, IncompleteRunError, Scenario, get_scenario
from gmpb_core.catalog import SCENARIO_NAMES
from tests.contract.drivers import DRIVERS
from tests.equations import plain, plain_optimum

SCENARIO = Scenario(groups=(2, 3), separable=2, change_frequency=37, environments=3)
POINTS = np.random.default_rng(0).uniform(-50, 50, (SCENARIO.budget, SCENARIO.dimension))


@pytest.fixture(params=DRIVERS)
def adapter(request):
    return DRIVERS[request.param]


@pytest.fixture(scope="module")
def landscapes():
    """The three landscapes of seed 1, reached by a clock of one evaluation each."""
    benchmark, found = Benchmark(replace(SCENARIO, change_frequency=1), seed=1), []
    while not benchmark.finished:
        found.append(benchmark.landscape)
        benchmark.evaluate(POINTS[0])
    return found


@pytest.fixture(scope="module")
def values(landscapes):
    """By the equations: F at `POINTS`, a row for each environment."""
    return np.array([plain(*pair) for pair in zip(landscapes, np.split(POINTS, 3), strict=True)])


@pytest.mark.parametrize("name", SCENARIO_NAMES)
def test_values_follow_the_equations_in_every_named_scenario(adapter, name):
    driver = adapter(get_scenario(name, peaks=2) if name == "f15" else name, seed=1)
    points = np.random.default_rng(1).uniform(*driver.box(), (2, driver.benchmark.dimension))
    assert_allclose(driver.evaluate(points), plain(driver.benchmark.landscape, points), rtol=1e-9, atol=1e-9)


def test_values_equal_those_of_the_core_to_the_bit(adapter):
    assert_array_equal(adapter(SCENARIO, seed=1).evaluate(POINTS), Benchmark(SCENARIO, 1).evaluate(POINTS))


def test_the_optimum_is_best_in_the_frameworks_own_direction(adapter, landscapes):
    driver = adapter(SCENARIO, seed=1)
    seen = driver.call(np.vstack([POINTS[:5], landscapes[0].optimum_position]))
    assert (np.argmax(seen) if driver.sign > 0 else np.argmin(seen)) == 5
    assert seen[5] == pytest.approx(driver.sign * plain_optimum(landscapes[0]))


def test_the_framework_sees_the_scenarios_box(adapter):
    lower, upper = adapter(replace(SCENARIO, bounds=(-3, 8)), seed=1).box()
    assert_array_equal(lower, np.full(7, -3))
    assert_array_equal(upper, np.full(7, 8))


def test_a_change_inside_a_batch_splits_it(adapter, values):
    driver = adapter(SCENARIO, seed=1)
    assert_allclose(driver.evaluate(POINTS[:50]), values.ravel()[:50], rtol=1e-9)
    assert (driver.benchmark.environment, driver.benchmark.evaluations) == (1, 50)


@pytest.mark.parametrize("batches", [1, 7, 111])
def test_the_indicators_follow_their_definitions_however_points_are_batched(
    adapter, landscapes, values, batches
):
    driver = adapter(SCENARIO, seed=1)
    for batch in np.array_split(POINTS, batches):
        driver.evaluate(batch)
    errors = np.array([[plain_optimum(each)] for each in landscapes]) - np.maximum.accumulate(values, axis=1)
    result = driver.benchmark.result()
    assert result.e_bbc == pytest.approx(errors[:, -1].mean(), rel=1e-9)
    assert result.offline_error == pytest.approx(errors.mean(), rel=1e-9)


def test_there_is_no_score_one_evaluation_before_the_end(adapter):
    driver = adapter(SCENARIO, seed=1)
    driver.evaluate(POINTS[:-1])
    with pytest.raises(IncompleteRunError, match="110 of 111"):
        driver.benchmark.result()
    assert not driver.benchmark.result(partial=True).complete


@pytest.mark.filterwarnings("ignore:all 111 evaluations")
def test_rows_past_the_budget_get_values_and_count_for_nothing(adapter, landscapes, values):
    driver = adapter(SCENARIO, seed=1)
    late = driver.evaluate(np.vstack([POINTS, landscapes[2].optimum_position]))[-1]
    result = driver.benchmark.result()
    assert late == pytest.approx(plain_optimum(landscapes[2]))
    assert (result.evaluations, result.complete, driver.benchmark.environment) == (111, True, 2)
    assert result.records[2].best_value == pytest.approx(values[2].max())


def test_a_hook_is_called_once_for_each_environment(adapter, values):
    driver, seen = adapter(SCENARIO, seed=1), []
    driver.benchmark.on_change(seen.append)
    driver.evaluate(POINTS)
    assert [record.environment for record in seen] == [0, 1, 2]
    assert_allclose([record.best_value for record in seen], values.max(axis=1), rtol=1e-9)


@pytest.mark.parametrize(
    ("point", "error", "cause"),
    [
        ([0.0] * 6, ValueError, r"\(7,\)"),
        ([0.0] * 6 + [np.nan], ValueError, "row 0 has nan for variable 6"),
        ([np.inf] + [0.0] * 6, ValueError, "row 0 has inf for variable 0"),
        ([0.0] * 6 + ["1"], TypeError, "row 0 has '1' for variable 6"),
        ([0.0] * 6 + [None], TypeError, "row 0 has None"),
        ([1j] * 7, TypeError, "row 0 has 1j"),
    ],
)
def test_a_bad_point_is_named_and_costs_nothing(adapter, point, error, cause):
    driver = adapter(SCENARIO, seed=1)
    with pytest.raises(error, match=cause):
        driver.evaluate([point])
    assert driver.benchmark.evaluations == 0


@pytest.mark.parametrize(
    "convert",
    [np.ndarray.tolist, np.asfortranarray, lambda x: x.astype(np.float32), lambda x: x.astype(np.int8)],
)
def test_any_kind_of_real_array_works_and_is_left_alone(adapter, landscapes, convert):
    whole = POINTS[:4].round()
    given = convert(whole.copy())
    assert_allclose(adapter(SCENARIO, seed=1).evaluate(given), plain(landscapes[0], whole), rtol=1e-9)
    assert_array_equal(given, whole)


def test_points_outside_the_box_are_evaluated_by_the_formula_and_counted(adapter, landscapes):
    driver, points = adapter(SCENARIO, seed=1), np.array([[50.0] * 7, [50.5] * 7, [-1e6] * 7])
    assert_allclose(driver.evaluate(points), plain(landscapes[0], points), rtol=1e-9)
    assert driver.benchmark.result(partial=True).out_of_bounds == 2


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda driver: pickle.loads(pickle.dumps(driver))])
def test_a_copy_goes_on_exactly_on_a_clock_of_its_own(adapter, values, clone):
    driver = adapter(SCENARIO, seed=1)
    driver.evaluate(POINTS[:50])
    twin = clone(driver)
    assert_allclose(twin.evaluate(POINTS[50:]), values.ravel()[50:], rtol=1e-9)
    assert (driver.benchmark.evaluations, twin.benchmark.evaluations) == (50, 111)
