"""Our adapters pass the contract suite that we ship, and a few stricter checks."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gmpb_adapters import get_scenario
from gmpb_adapters.testing import AdapterContract
from gmpb_adapters.testing.contract import POINTS, SCENARIO, SEED, expected_values, landscapes, values_through
from gmpb_core.scenario.catalog import SCENARIO_NAMES
from tests.contract.drivers import CoreDriver, NevergradDriver, PymooDriver
from tests.equations import plain, plain_optimum


class OurContract(AdapterContract):
    """Ours also take a scenario by its name, and keep the core's messages."""

    @pytest.mark.parametrize("name", SCENARIO_NAMES)
    def test_values_follow_the_equations_in_every_named_scenario(self, name):
        driver = self.driver(get_scenario(name, peaks=2) if name == "f15" else name, seed=1)
        points = np.random.default_rng(1).uniform(*driver.box(), (2, driver.benchmark.dimension))
        expected = plain(driver.benchmark.landscape, points)
        assert_allclose(values_through(driver, points), expected, rtol=1e-9, atol=1e-9)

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
    def test_a_bad_point_is_named_and_costs_nothing(self, point, error, cause):
        driver = self.driver(SCENARIO, SEED)
        with pytest.raises(error, match=cause):
            driver.call([point])
        assert driver.benchmark.evaluations == 0


class TestCore(OurContract):
    driver = CoreDriver


class TestPymoo(OurContract):
    driver = PymooDriver


class TestNevergrad(OurContract):
    driver = NevergradDriver


def test_what_the_suite_expects_follows_the_equations():
    outside = [[50.0] * 7, [50.5] * 7, [-1e6] * 7]
    for landscape, points, values in zip(landscapes(), np.split(POINTS, 3), expected_values(), strict=True):
        assert_allclose(values, plain(landscape, points), rtol=1e-9)
        assert landscape.optimum_value == pytest.approx(plain_optimum(landscape), rel=1e-12)
        others = np.vstack([POINTS[:4].round(), outside])
        assert_allclose(landscape.evaluate(others), plain(landscape, others), rtol=1e-9)
