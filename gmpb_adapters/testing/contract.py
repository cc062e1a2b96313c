"""What every adapter promises. The expected values come from the core, which the adapter must only relay."""

import copy
import pickle
from collections.abc import Callable
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gmpb_adapters.testing.driver import Driver
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BudgetExhaustedError, IncompleteRunError
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.benchmark.indicators import Record
from gmpb_core.landscape.landscape import Landscape
from gmpb_core.scenario.catalog import SCENARIO_NAMES, get_scenario
from gmpb_core.scenario.scenario import Scenario

SCENARIO = Scenario(groups=(2, 3), separable=2, change_frequency=37, environments=3)
SEED = 5
POINTS = np.random.default_rng(0).uniform(-50, 50, (SCENARIO.budget, SCENARIO.dimension))
POINTS.flags.writeable = False

WRONG_COUNT = "each point must be counted exactly once: pass it to benchmark.evaluate_to_end, with no cache"
WRONG_VALUES = "the framework must get the benchmark's own values, multiplied by the driver's sign"


class AdapterContract:
    """The tests that every adapter must pass. Subclass it in a test file, set `driver`, and run pytest.

    The name of the subclass must begin with `Test`, so that pytest collects it.

    Examples:
        >>> from gmpb_adapters import Benchmark
        >>> from gmpb_adapters.testing import AdapterContract, Driver
        >>> class MyDriver(Driver):
        ...     sign = -1
        ...     def __init__(self, scenario, seed):
        ...         self.benchmark = Benchmark(scenario, seed)
        ...     def call(self, points):
        ...         return -self.benchmark.evaluate_to_end(points)
        ...     def box(self):
        ...         return self.benchmark.lower, self.benchmark.upper
        >>> class TestMyAdapter(AdapterContract):
        ...     driver = MyDriver
        >>> TestMyAdapter().test_values_equal_those_of_the_core_to_the_bit()  # one of the tests

    Attributes:
        driver: your subclass of `Driver`.
    """

    driver: ClassVar[type[Driver]]

    def test_the_driver_states_the_frameworks_direction(self) -> None:
        sign = getattr(self.driver, "sign", None)
        assert sign in (-1, 1), "set the driver's sign to -1 if the framework minimises, or else to 1"

    def test_the_optimum_is_best_in_the_frameworks_own_direction(self) -> None:
        driver, landscape = self.driver(SCENARIO, SEED), landscapes()[0]
        values = values_through(driver, np.vstack([POINTS[:5], landscape.optimum_position]))
        assert values.argmax() == 5, (
            "the optimum must be the best point for the framework. GMPB is maximised, so a framework that "
            "minimises must get -F, and its driver must have sign = -1"
        )
        assert values[5] == pytest.approx(landscape.optimum_value), WRONG_VALUES

    @pytest.mark.parametrize("seed", [0, 1, 2**40 + 3])
    def test_the_scenario_and_the_seed_pick_the_instance(self, seed: int) -> None:
        driver = self.driver(SCENARIO, seed)
        message = "the adapter must pass its scenario and its seed to Benchmark unchanged"
        assert (driver.benchmark.scenario, driver.benchmark.seed) == (SCENARIO, seed), message
        expected = Benchmark(SCENARIO, seed).evaluate(POINTS[:3])
        assert_allclose(values_through(driver, POINTS[:3]), expected, rtol=1e-9, err_msg=WRONG_VALUES)

    @pytest.mark.parametrize("overrides", [{}, {1: {"bounds": (0.1, 2.3)}}], ids=["cube", "uneven"])
    def test_the_framework_sees_the_scenarios_box(self, overrides: dict[int, Any]) -> None:
        scenario = replace(SCENARIO, bounds=(-3, 8), overrides=overrides)
        core, (lower, upper) = Benchmark(scenario, SEED), self.driver(scenario, SEED).box()
        message = "the framework must get benchmark.lower and benchmark.upper as its bounds"
        assert_array_equal(lower, core.lower, err_msg=message)
        assert_array_equal(upper, core.upper, err_msg=message)

    def test_values_equal_those_of_the_core_to_the_bit(self) -> None:
        assert_array_equal(
            values_through(self.driver(SCENARIO, SEED), POINTS),
            expected_values().ravel(),
            err_msg=f"{WRONG_VALUES}. If the difference is small, keep points and values as float64, and "
            "neither round nor rescale them",
        )

    @pytest.mark.parametrize("name", SCENARIO_NAMES)
    def test_every_named_scenario_works(self, name: str) -> None:
        scenario = get_scenario(name)
        core = Benchmark(scenario, SEED)
        points = np.random.default_rng(1).uniform(core.lower, core.upper, (2, core.dimension))
        values = values_through(self.driver(scenario, SEED), points)
        assert_array_equal(values, core.evaluate(points), err_msg=WRONG_VALUES)

    def test_each_point_is_counted_once_even_if_it_comes_again(self) -> None:
        driver = self.driver(SCENARIO, SEED)
        driver.box()
        assert driver.benchmark.evaluations == 0, "building the adapter must not use any of the budget"
        for rows in ([0], [0], [1, 1, 2]):
            values_through(driver, POINTS[rows])
        assert driver.benchmark.evaluations == 5, WRONG_COUNT

    def test_a_change_inside_a_batch_splits_it(self) -> None:
        driver = self.driver(SCENARIO, SEED)
        values = values_through(driver, POINTS[:50])
        assert (driver.benchmark.environment, driver.benchmark.evaluations) == (1, 50), WRONG_COUNT
        message = "the rows after a change must get their values from the new landscape"
        assert_array_equal(values, expected_values().ravel()[:50], err_msg=message)

    @pytest.mark.parametrize("batches", [1, 7, 111])
    def test_the_indicators_follow_their_definitions_however_points_are_batched(self, batches: int) -> None:
        driver = self.driver(SCENARIO, SEED)
        for batch in np.array_split(POINTS, batches):
            values_through(driver, batch)
        assert driver.benchmark.finished, WRONG_COUNT
        optima = np.array([[landscape.optimum_value] for landscape in landscapes()])
        errors = optima - np.maximum.accumulate(expected_values(), axis=1)
        result = driver.benchmark.result()
        message = "the benchmark must get the framework's points unchanged, and in their order"
        assert result.e_bbc == pytest.approx(errors[:, -1].mean(), rel=1e-9), message
        assert result.offline_error == pytest.approx(errors.mean(), rel=1e-9), message

    def test_there_is_no_score_one_evaluation_before_the_end(self) -> None:
        driver = self.driver(SCENARIO, SEED)
        values_through(driver, POINTS[:-1])
        assert driver.benchmark.evaluations == 110, WRONG_COUNT
        with pytest.raises(IncompleteRunError, match="110 of 111"):
            driver.benchmark.result()
        assert not driver.benchmark.result(partial=True).complete

    @pytest.mark.filterwarnings("ignore:all 111 evaluations")
    def test_rows_past_the_budget_get_values_and_count_for_nothing(self) -> None:
        driver, last = self.driver(SCENARIO, SEED), landscapes()[2]
        try:
            values = values_through(driver, np.vstack([POINTS, last.optimum_position]))
        except BudgetExhaustedError:
            pytest.fail("a generation may run past the budget: call benchmark.evaluate_to_end, not evaluate")
        assert driver.benchmark.finished, WRONG_COUNT
        result = driver.benchmark.result()
        assert values[-1] == pytest.approx(last.optimum_value), WRONG_VALUES
        assert (result.evaluations, result.complete, driver.benchmark.environment) == (111, True, 2)
        assert result.records[2].best_value == expected_values()[2].max()

    def test_a_hook_is_called_once_for_each_environment(self) -> None:
        driver = self.driver(SCENARIO, SEED)
        seen: list[Record] = []
        driver.benchmark.on_change(seen.append)
        values_through(driver, POINTS)
        assert [record.environment for record in seen] == [0, 1, 2], WRONG_COUNT
        assert_array_equal([record.best_value for record in seen], expected_values().max(axis=1))

    @pytest.mark.parametrize(
        "last", [[], [np.nan], [np.inf], ["one"], [None]], ids=["short", "nan", "inf", "text", "none"]
    )
    def test_a_bad_point_is_refused_and_costs_nothing(self, last: list[object]) -> None:
        driver = self.driver(SCENARIO, SEED)
        with pytest.raises((ValueError, TypeError)):
            driver.call([[0.0] * 6 + last])
        assert driver.benchmark.evaluations == 0, "a point that is refused must not be counted"

    @pytest.mark.parametrize(
        "convert",
        [np.ndarray.tolist, np.asfortranarray, np.float32, np.int8],
        ids=["list", "column-major", "float32", "int8"],
    )
    def test_any_kind_of_real_array_works_and_is_left_alone(self, convert: Callable[[Array], Any]) -> None:
        driver, whole = self.driver(SCENARIO, SEED), POINTS[:4].round()
        given = convert(whole.copy())
        values = driver.sign * np.ravel(driver.call(given))
        assert_array_equal(values, landscapes()[0].evaluate(whole), err_msg=WRONG_VALUES)
        assert_array_equal(given, whole, err_msg="the adapter must not change the points that it is given")

    def test_points_outside_the_box_are_evaluated_by_the_formula_and_counted(self) -> None:
        driver, points = self.driver(SCENARIO, SEED), np.array([[50.0] * 7, [50.5] * 7, [-1e6] * 7])
        message = "the adapter must pass on a point outside the box, without clipping it or adding a penalty"
        assert_array_equal(values_through(driver, points), landscapes()[0].evaluate(points), err_msg=message)
        assert driver.benchmark.result(partial=True).out_of_bounds == 2, message

    @pytest.mark.parametrize(
        "clone", [copy.deepcopy, lambda driver: pickle.loads(pickle.dumps(driver))], ids=["copy", "pickle"]
    )
    def test_a_copy_goes_on_exactly_on_a_clock_of_its_own(self, clone: Callable[[Driver], Driver]) -> None:
        driver = self.driver(SCENARIO, SEED)
        values_through(driver, POINTS[:50])
        twin = clone(driver)
        values = values_through(twin, POINTS[50:])
        message = "a copy of the adapter must use its own benchmark: keep that in an attribute, not a closure"
        assert (driver.benchmark.evaluations, twin.benchmark.evaluations) == (50, 111), message
        assert_array_equal(values, expected_values().ravel()[50:], err_msg=message)


def values_through(driver: Driver, points: Array) -> Array:
    """F at these rows, as the adapter gives it."""
    values: Array = np.ravel(driver.call(points.copy())).astype(float)
    assert len(values) == len(points), "the driver's call must return one value for each row"
    return driver.sign * values


def landscapes() -> list[Landscape]:
    """The three landscapes of the instance, reached by a clock of one evaluation for each."""
    benchmark, found = Benchmark(replace(SCENARIO, change_frequency=1), SEED), []
    while not benchmark.finished:
        found.append(benchmark.landscape)
        benchmark.evaluate(POINTS[0])
    return found


def expected_values() -> Array:
    """F at `POINTS`, with a row for each environment."""
    batches = zip(landscapes(), np.split(POINTS, SCENARIO.environments), strict=True)
    return np.array([landscape.evaluate(batch) for landscape, batch in batches])
