import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from gmpb_adapters import Benchmark, Landscape, Scenario, get_scenario
from tests.equations import plain, plain_optimum

DATA = Path(__file__).parents[1] / "data"
NAMES = [f"f{number}" for number in range(1, 16)]


@pytest.mark.parametrize("name", ["mixed_50", "modular_10", "rotated_20", "separable_12"])
@pytest.mark.parametrize(("exponent", "key"), [(1, "values"), (2, "values_width_exponent_2")])
def test_values_agree_with_the_authors_code(name, exponent, key):
    reference = json.loads((DATA / f"{name}.json").read_text())
    landscape = Landscape.from_dict(reference["landscape"] | {"width_exponent": exponent})
    assert_allclose(landscape.evaluate(reference["points"]), reference[key], rtol=1e-9, atol=1e-9)
    assert landscape.optimum_value == pytest.approx(reference["optimum_value"], rel=1e-9)
    assert_allclose(landscape.optimum_position, reference["points"][0])


@st.composite
def drawn_landscapes(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    sizes = draw(st.lists(st.sampled_from([2, 3, 7, 8, 9, 17]), max_size=2))
    sizes += [1] * draw(st.sampled_from([0, 1, 3, 9] if sizes else [1, 8, 9]))
    tau, eta = draw(st.sampled_from([0, 0.5, 1])), draw(st.sampled_from([0, 20, 100]))
    spread = draw(st.sampled_from([0, 1e-6, 1, 50]))  # Crowded peaks give the bounds no slack.
    tied = draw(st.booleans())
    subfunctions = []
    for variables in np.split(rng.permutation(sum(sizes)), np.cumsum(sizes)[:-1]):
        m, n = draw(st.sampled_from([1, 2, 5, 16, 17])), len(variables)
        signs = rng.choice([-1, 1], (m, 1, n))
        arrays = {
            "variables": variables,
            "centers": rng.uniform(-spread, spread, (m, n)),
            "heights": np.full(m, 50.0) if tied else rng.uniform(30, 70, m),
            "widths": np.full((m, n), 3.0) if tied else rng.uniform(1, 12, (m, n)),
            "tau": rng.uniform(-tau, tau, m),
            "eta": rng.uniform(-eta, eta, (m, 4)),
            "rotations": signs * np.linalg.qr(rng.normal(size=(m, n, n)))[0],
        }
        subfunctions.append({key: array.tolist() for key, array in arrays.items()} | {"weight": 1.5})
    return {"width_exponent": draw(st.sampled_from([1, 2])), "subfunctions": subfunctions}, rng


@given(drawn_landscapes(), st.sampled_from([0, 5e-324, 1e-310, 1e-160, 1e-12, 1e-3, 1, 30, 1e6, 1e140]))
def test_the_kernel_equals_the_equations_around_centres(drawn, offset):
    data, rng = drawn
    landscape = Landscape.from_dict(data)
    points = offset * rng.normal(size=(6, landscape.dimension))
    for point in points:
        for sub in data["subfunctions"]:
            point[sub["variables"]] += rng.choice(sub["centers"])
    values = landscape.evaluate(points)
    assert_allclose(values, plain(data, points), rtol=1e-9, atol=1e-9)
    assert values.max() <= landscape.optimum_value
    assert_array_equal(values, [landscape.evaluate(point) for point in points])


def mixed_points(landscape, rng):
    """Uniform points, points near the optimum, and runs of points that differ in few variables or none."""
    d = landscape.dimension
    near = landscape.optimum_position + 2 * rng.normal(size=(60, d))
    creeping = np.tile(near[0], (2 * d, 1))
    for row, point in enumerate(creeping[:d]):
        point[row] += 1
    for point in creeping[d::2]:
        point[list(landscape.groups[rng.integers(len(landscape.groups))])] = rng.uniform(-50, 50)
    return np.concatenate([rng.uniform(-50, 50, (90, d)), near, creeping])


@pytest.mark.parametrize("name", [*NAMES, "cec2025-f5"])
def test_a_point_has_one_value_alone_in_any_batch_and_at_any_row(name):
    landscape, rng = Benchmark(name, seed=2).landscape, np.random.default_rng(0)
    points = mixed_points(landscape, rng)
    alone = np.array([landscape.evaluate(point) for point in points])
    order = rng.permutation(len(points))
    assert_array_equal(landscape.evaluate(points), alone)
    assert_array_equal(landscape.evaluate(points[order]), alone[order])
    assert_array_equal(
        np.concatenate([landscape.evaluate(part) for part in np.array_split(points, 23)]), alone
    )
    assert_allclose(alone[::50], plain(landscape, points[::50]), rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("name", NAMES)
def test_the_optimum_is_reached_and_never_passed(name):
    landscape = Benchmark(get_scenario(name, challenging="components"), seed=3).landscape
    noise = np.random.default_rng(0).normal(size=(40, landscape.dimension)) * np.logspace(-17, 0, 40)[:, None]
    assert landscape.evaluate(landscape.optimum_position) == landscape.optimum_value
    assert landscape.evaluate(landscape.optimum_position + noise).max() <= landscape.optimum_value
    if landscape.dimension == 50:
        assert landscape.optimum_value == pytest.approx(plain_optimum(landscape), rel=1e-13)


@pytest.mark.parametrize("size", [1e150, 1e155, 1e200, 1e300, np.finfo(float).max])
@pytest.mark.parametrize("name", ["f1", "f4", "f5"])
def test_a_huge_point_is_very_bad_and_never_nan(name, size):
    landscape, rng = Benchmark(name, seed=1).landscape, np.random.default_rng(0)
    points = np.concatenate([size * rng.choice([-1, 1], (5, 50)), size * np.eye(50), np.zeros((1, 50))])
    values = landscape.evaluate(points)
    assert np.all(values[:-1] < -1e140)
    assert values[-1] == landscape.evaluate(np.zeros(50))


def test_the_most_extreme_ripple_allowed_is_still_right():
    scenario = Scenario(groups=(3,), separable=2, tau_range=(-10, 10), eta_range=(-1e3, 1e3))
    landscape = Benchmark(scenario, seed=1).landscape
    points = np.random.default_rng(0).uniform(-50, 50, (50, 5))
    assert_allclose(landscape.evaluate(points), plain(landscape, points), rtol=1e-9, atol=1e-9)
