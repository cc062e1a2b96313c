import copy
import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from gmpb_adapters import Benchmark, Landscape, Scenario

SCENARIO = Scenario(groups=(2, 3), separable=2, peaks=2, change_frequency=10, width_exponent=2)
POINTS = np.random.default_rng(0).uniform(-50, 50, (25, 7))


def test_a_landscape_is_uncounted_and_outlives_its_environment():
    benchmark = Benchmark(SCENARIO, seed=1)
    landscape = benchmark.landscape
    before = landscape.evaluate(POINTS)
    assert benchmark.evaluations == 0
    benchmark.evaluate(POINTS)
    landscape.optimum_position[:] = 0
    assert_array_equal(landscape.evaluate(POINTS), before)
    assert landscape.evaluate(landscape.optimum_position) == landscape.optimum_value
    with pytest.raises(AttributeError):
        landscape.optimum_value = 0


def test_json_and_pickle_keep_every_bit():
    landscape = Benchmark(SCENARIO, seed=1).landscape
    from_json = Landscape.from_dict(json.loads(json.dumps(landscape.to_dict())))
    for twin in (from_json, pickle.loads(pickle.dumps(landscape)), copy.deepcopy(landscape)):
        assert_array_equal(twin.evaluate(POINTS), landscape.evaluate(POINTS))
        assert twin.groups == landscape.groups


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("rotations", [[[1, 0], [0, 1]], [[0.9, 0], [0, 1]]], r"rotations\[1\] is not orthogonal"),
        ("variables", [0, 0], "each of 0 to 6 once"),
        ("variables", [0.5, 99], "each of 0 to 6 once"),
        ("centers", [[0, 0]], r"centers must have shape \(2, 2\)"),
        ("centers", [[0, 0], [0]], "centers is not a regular array"),
        ("widths", [[1, 1], [1, -1]], "widths must be finite and lie between"),
        ("heights", [50, float("nan")], "heights must be finite"),
        ("heights", [], "at least one peak"),
    ],
)
def test_a_damaged_description_is_refused(key, value, cause):
    data = Benchmark(SCENARIO, seed=1).landscape.to_dict()
    data["subfunctions"][0][key] = value
    with pytest.raises(ValueError, match=cause):
        Landscape.from_dict(data)


def test_a_missing_key_is_named():
    with pytest.raises(ValueError, match="lacks subfunctions"):
        Landscape.from_dict({"width_exponent": 1})
