import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gmpb_adapters import Benchmark, Landscape, Scenario, get_scenario
from tests.equations import plain_parts

SMALL = Scenario(groups=(2, 3), separable=2, environments=3, change_frequency=10)
POINTS = np.random.default_rng(0).uniform(-50, 50, (30, 7))


def cones(variables, weight, centers, heights):
    """Smooth round cones of slope 2."""
    count, size = len(heights), len(variables)
    return {
        **{"variables": variables, "weight": weight, "centers": centers, "heights": heights},
        **{"widths": [[4] * size] * count, "tau": [0] * count, "eta": [[0] * 4] * count},
        "rotations": [np.eye(size).tolist()] * count,
    }


# The shares are 3 * 2 / 3 = 2 and 1.5 * 1 / 3 = 0.5.
KNOWN = Landscape.from_dict(
    {
        "width_exponent": 1,
        "subfunctions": [
            cones([2, 0], 3, [[-30, -30], [20, 10]], [70, 40]),
            cones([1], 1.5, [[0], [20]], [50, 58]),
        ],
    }
)


@pytest.mark.parametrize(
    ("x", "wrong_peak", "unrefined"),
    [
        ([-30, 20, -30], [0, 0], [0, 0]),
        ([10, 0, 20], [60, 4], [0, 0]),
        ([-27, 21, -26], [0, 0], [20, 1]),
        ([13, 20, 24], [60, 0], [20, 0]),
        ([-30, 8, -30], [0, 0], [0, 12]),  # Both peaks give 34 there, and the higher one counts.
        ([-30, 9, -30], [0, 0], [0, 11]),  # The nearer peak is not the one that gives the value.
    ],
)
def test_the_parts_on_plain_cones_are_those_of_geometry(x, wrong_peak, unrefined):
    parts = KNOWN.diagnose(x)
    assert_allclose(parts.wrong_peak, wrong_peak)
    assert_allclose(parts.unrefined, unrefined)


@pytest.mark.parametrize("width_exponent", [1, 2])
@pytest.mark.parametrize(
    "scenario",
    [
        get_scenario("f1"),
        Scenario(groups=(1, 9), separable=3, peaks=(1, 4), rotation="anchored"),
        *(
            get_scenario("cec2025-f2", generator=name)
            for name in ("native", "edolab-matlab", "edolab-python")
        ),
    ],
    ids=lambda scenario: f"{scenario.name}-{scenario.generator}",
)
@pytest.mark.filterwarnings("ignore:.*not EDOLAB's")
def test_the_parts_follow_the_equations_and_add_up_to_the_error(scenario, width_exponent):
    benchmark = Benchmark(replace(scenario, width_exponent=width_exponent, change_frequency=1), 101)
    benchmark.evaluate(benchmark.lower)
    landscape = benchmark.landscape
    noise = np.random.default_rng(0).uniform(-1, 1, scenario.dimension)
    points = landscape.optimum_position + np.outer([0, 1e-7, 1, 10, 60], noise)
    parts = np.array(landscape.diagnose(points))
    assert_allclose(parts, np.stack([plain_parts(landscape, x) for x in points], axis=1), rtol=0, atol=1e-9)
    errors = landscape.optimum_value - landscape.evaluate(points)
    assert_allclose(parts.sum(axis=(0, 2)), errors, rtol=0, atol=1e-9)


def test_a_point_too_far_for_a_finite_value_gives_no_nan():
    with np.errstate(all="raise"):
        parts = Benchmark(SMALL, 101).landscape.diagnose(np.full(7, 1.7e308))
    assert np.isposinf(parts.unrefined).all()
    assert np.isfinite(parts.wrong_peak).all()


@pytest.mark.parametrize("x", [[0, 0], [0, 0, np.nan]])
def test_a_bad_point_is_refused(x):
    with pytest.raises(ValueError, match=r"shape|finite|NaN"):
        KNOWN.diagnose(x)


def test_a_finished_run_holds_the_parts_of_its_best_points_also_after_a_checkpoint():
    benchmark, landscapes = Benchmark(SMALL, 101), []
    for batch in np.split(POINTS, 3):
        landscapes.append(benchmark.landscape)
        benchmark = pickle.loads(pickle.dumps(benchmark))
        copy.deepcopy(benchmark).evaluate(-batch)
        benchmark.evaluate(batch)
    result = benchmark.result()
    expected = np.array(
        [plain_parts(landscapes[record.environment], record.best_position) for record in result.records]
    )
    assert_allclose(result.diagnosis.by_environment, expected.sum(axis=2).T)
    assert_allclose(result.diagnosis.by_group, expected.mean(axis=0))


def test_nothing_that_is_handed_out_during_a_run_holds_the_parts():
    benchmark, seen = Benchmark(SMALL, 101), []
    benchmark.on_change(seen.append)
    benchmark.evaluate(POINTS[:29])
    assert benchmark.result(partial=True).diagnosis is None
    fields = ["environment", "best_value", "best_position", "optimum_value", "offline_error", "trace"]
    assert_array_equal([list(vars(record)) for record in seen], [fields] * 2)
