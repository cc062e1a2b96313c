import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from gmpb_adapters import Benchmark, Scenario, get_scenario
from gmpb_core.generation.draws import Draws
from gmpb_core.generation.dynamics import Dynamics
from gmpb_core.kernel.rotations import all_planes, apply_givens, orthonormalise_rows
from tests.core.instances import fingerprint, history, landscapes

PINNED = json.loads((Path(__file__).parents[1] / "data" / "pinned_instances.json").read_text())
WIDE = (-1e9, 1e9)


def givens(size, p, q, angle):
    matrix = np.eye(size)
    matrix[p, p] = matrix[q, q] = math.cos(angle)
    matrix[p, q], matrix[q, p] = -math.sin(angle), math.sin(angle)
    return matrix


def states(scenario, count, seed=1):
    dynamics = Dynamics(scenario, seed)
    return list(
        itertools.accumulate(range(count - 1), lambda s, _: dynamics.change(s), initial=dynamics.start())
    )


def test_rotating_in_place_equals_a_product_of_givens_matrices():
    rng = np.random.default_rng(0)
    planes, matrix = rng.permutation(all_planes(19)), rng.normal(size=(19, 19))
    expected = matrix
    for plane in planes:
        expected = givens(19, *divmod(plane, 19), 0.7) @ expected
    apply_givens(matrix, planes, 0.7)
    assert sorted(divmod(plane, 19) for plane in planes) == list(itertools.combinations(range(19), 2))
    assert_allclose(matrix, expected, atol=1e-13)


@pytest.mark.parametrize("rotation", ["cumulative", "anchored"])
def test_each_change_is_equation_5_in_a_fresh_order(rotation):
    run = states(Scenario(groups=(3,), peaks=2, rotation=rotation), 40)
    orders = list(itertools.permutations([(0, 1), (0, 2), (1, 2)]))
    seen = set()
    for (before, after), k in itertools.product(itertools.pairwise(run), range(2)):
        first, old, new = (state.peaks.subfunction(0).rotations[k] for state in (run[0], before, after))
        products = [np.linalg.multi_dot([givens(3, *plane, after.angles[k]) for plane in o]) for o in orders]
        expected = [product @ old if rotation == "cumulative" else first @ product for product in products]
        (match,) = [i for i, candidate in enumerate(expected) if np.allclose(candidate, new, 0, 1e-12)]
        seen.add(match)
    assert len(seen) == 6


def test_orthonormalising_is_qr_with_a_positive_diagonal():
    matrix = np.random.default_rng(0).uniform(size=(30, 30))
    q, r = np.linalg.qr(matrix.T)
    orthonormalise_rows(matrix)
    assert_allclose(matrix.T, q * np.sign(np.diag(r)), atol=1e-11)


def test_first_rotations_are_isotropic_unless_drawn_from_a_uniform_matrix():
    normal, uniform = (
        history(Scenario(groups=(3,), peaks=2000, environments=1, initial_rotation=kind), "rotations")[0]
        for kind in ("normal", "uniform")
    )
    # One coordinate of a uniform point on the sphere is uniform in [-1, 1].
    assert all(stats.kstest(entry, "uniform", (-1, 2)).pvalue > 1e-3 for entry in normal.reshape(-1, 9).T)
    assert np.all(uniform[:, :, 0] > 0)


def test_matrices_stay_orthogonal_over_many_changes():
    last = history(Scenario(groups=(12,), peaks=1, environments=300), "rotations")[-1, 0]
    assert_allclose(last @ last.T, np.eye(12), atol=1e-11)


def test_every_centre_moves_by_exactly_its_severity_in_a_random_direction():
    scenario = Scenario(groups=(3,), separable=1, peaks=50, bounds=(-1e5, 1e5), shift_severity=2.5)
    steps = np.diff(history(scenario, "centers"), axis=0).reshape(-1, 3)
    assert_allclose(np.linalg.norm(steps, axis=1), 2.5)
    assert stats.kstest(steps[:, 0], "uniform", (-2.5, 5)).pvalue > 1e-3
    assert_allclose(np.abs(np.diff(history(scenario, "centers", subfunction=1), axis=0)), 2.5)


def test_equations_7_to_11_add_independent_normal_steps():
    severities = {"height": 7, "width": 1.5, "angle": 0.3, "tau": 1e-6, "eta": 1e-3}
    ranges = {"height_range": WIDE, "width_range": (1, 1e9), "angle_range": WIDE}
    settings = {f"{name}_severity": severity for name, severity in severities.items()}
    run = states(Scenario(groups=(2,), peaks=40, **ranges, **settings), 40)
    arrays = [[s.peaks.heights, s.peaks.widths, s.angles, s.peaks.tau, s.peaks.eta] for s in run]
    columns = []
    for over_time, severity in zip(zip(*arrays, strict=True), severities.values(), strict=True):
        steps = np.diff(over_time, axis=0) / severity
        assert stats.kstest(steps.ravel(), "norm").pvalue > 1e-3
        assert abs(np.corrcoef(steps[1:].ravel(), steps[:-1].ravel())[0, 1]) < 0.1
        columns += list(steps.reshape(39 * 40, -1).T)
    assert np.abs(np.corrcoef(columns) - np.eye(len(columns))).max() < 0.1


@pytest.mark.parametrize(
    ("value", "low", "high", "expected"),
    [(72, 30, 70, 68), (25, 30, 70, 35), (70, 30, 70, 70), (0.1, -50, 50, 0.1), (115, 30, 70, 35),
     (-100, 30, 70, 60), (5, 2, 2, 2), (-0.3, 0, 0, 0)],
)  # fmt: skip
def test_a_value_is_mirrored_until_it_is_inside(value, low, high, expected):
    assert Draws.mirror(*np.array([[value], [low], [high]], dtype=float)) == expected


PAPER_RANGES = {
    "centers": (-50, 50),
    "heights": (30, 70),
    "widths": (1, 12),
    "tau": (-0.5, 0.5),
    "eta": (-20, 20),
}


@pytest.mark.parametrize(("key", "limits"), PAPER_RANGES.items())
def test_values_start_uniform_and_stay_in_range_under_wild_changes(key, limits):
    wild = {f"{name}_severity": 500 for name in ("shift", "height", "width", "tau", "eta")}
    values = history(Scenario(groups=(2,), peaks=500, environments=4, **wild), key)
    assert limits[0] < values.min() <= values.max() < limits[1]
    assert stats.kstest(values[0].ravel(), "uniform", (limits[0], limits[1] - limits[0])).pvalue > 1e-3


def test_each_subfunction_draws_its_own_settings_from_the_papers_table():
    dynamics = Dynamics(Scenario(separable=3000), seed=1)
    table = {
        "shift_severity": (1, 3),
        "angle_severity": (math.pi / 12, math.pi / 6),
        "height_severity": (5, 9),
        "width_severity": (0.5, 1.5),
        "tau_severity": (0.05, 0.15),
        "eta_severity": (1, 3),
        "weight": (0.5, 3),
    }
    for name, (low, high) in table.items():
        assert stats.kstest(dynamics.drawn(name), "uniform", (low, high - low)).pvalue > 1e-3
    counts, frequencies = np.unique(dynamics.layout.counts, return_counts=True)
    assert counts.tolist() == list(range(5, 16))
    assert stats.chisquare(frequencies).pvalue > 1e-3


def test_smooth_round_unrotated_peaks_are_cones_in_every_environment():
    scenario = Scenario(groups=(4,), peaks=1, weight=1, tau_range=0, round_peaks=True, rotation="none")
    x = np.array([1.0, -20.0, 3.0, 40.0])
    for landscape in landscapes(scenario):
        (sub,) = landscape.to_dict()["subfunctions"]
        distance = np.linalg.norm(x - landscape.optimum_position)
        assert landscape.evaluate(x) == pytest.approx(
            sub["heights"][0] - sub["widths"][0][0] ** 0.5 * distance
        )
        assert_array_equal(sub["rotations"][0], np.eye(4))


def test_overrides_reach_one_subfunction_only():
    still = {f"{name}_severity": 0 for name in ("shift", "height", "width", "tau", "eta")}
    own = {"peaks": 3, "weight": 2, "bounds": (0, 1), "rotation": "none", **still}
    scenario = Scenario(groups=(2, 3), separable=1, environments=3, overrides={1: own})
    subs = [landscape.to_dict()["subfunctions"] for landscape in landscapes(scenario)]
    assert subs[0][1] == subs[2][1]
    assert (len(subs[0][1]["heights"]), subs[0][1]["weight"]) == (3, 2)
    assert subs[0][0] != subs[2][0]
    assert subs[0][2] != subs[2][2]
    assert np.flatnonzero(Benchmark(scenario, 1).upper == 1).tolist() == sorted(subs[0][1]["variables"])


def test_an_instance_depends_on_neither_the_clock_nor_the_points_nor_global_state():
    expected = [
        each.to_dict() for each in landscapes(Scenario(groups=(2, 3), separable=2, environments=3), 5)
    ]
    np.random.seed(7)
    state = np.random.get_state()[1].copy()
    benchmark = Benchmark(Scenario(groups=(2, 3), separable=2, change_frequency=13, name="other"), seed=5)
    benchmark.evaluate(np.ones((30, 7)))
    assert benchmark.landscape.to_dict() == expected[2]
    assert Benchmark(benchmark.scenario, seed=6).landscape.to_dict() != expected[0]
    assert_array_equal(np.random.get_state()[1], state)


@pytest.mark.parametrize("pin", PINNED, ids=lambda pin: f"{pin['name']}{pin['changes'] or ''}")
def test_a_seed_is_an_instance_for_ever(pin):
    scenario = get_scenario(pin["name"], **pin["changes"])
    assert_allclose(fingerprint(scenario, pin["seed"]), pin["values"], rtol=1e-9)
