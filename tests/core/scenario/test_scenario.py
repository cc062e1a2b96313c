import dataclasses
import json
import math

import numpy as np
import pytest

from gmpb_adapters import Benchmark, Scenario, get_scenario


@pytest.mark.parametrize("number", range(1, 16))
def test_the_fifteen_scenarios_have_the_papers_sizes(number):
    scenario = get_scenario(f"F{number}")
    d = [50, 100, 200][(number - 1) // 5]
    assert (scenario.dimension, scenario.change_frequency, scenario.environments) == (d, 500 * d, 30)
    assert scenario.separable == [9, 35, 0, 50, 0, 20, 70, 0, 100, 0, 50, 130, 0, 200, 0][number - 1]
    groups = Benchmark(scenario, seed=1).landscape.groups
    variables = [variable for group in groups for variable in group]
    assert len(groups) == [16, 39, 10, 50, 1, 32, 77, 17, 100, 1, 65, 136, 18, 200, 1][number - 1]
    assert variables != sorted(variables) == list(range(d))


@pytest.mark.parametrize(
    ("challenging", "expected"),
    [
        (False, ((1, 3), (5, 15), 25_000)),
        (True, ((3, 5), (15, 35), 10_000)),
        ("shift", ((3, 5), (5, 15), 25_000)),
        (["components"], ((1, 3), (15, 35), 25_000)),
        (("frequency", "shift"), ((3, 5), (5, 15), 10_000)),
    ],
)
def test_the_challenging_settings_come_together_or_alone(challenging, expected):
    scenario = get_scenario("f1", challenging=challenging)
    assert (scenario.shift_severity, scenario.peaks, scenario.change_frequency) == expected


def test_replaced_fields_win_and_the_change_frequency_follows_the_dimension():
    assert get_scenario("f1", challenging=True, change_frequency=7).change_frequency == 7
    assert get_scenario("f1", separable=10).change_frequency == 500 * 51
    assert get_scenario("f1", challenging=True, separable=10).change_frequency == 200 * 51
    assert get_scenario("f1", name="mine").name == "mine"


def test_a_competition_instance_has_the_competitions_settings():
    scenario = get_scenario("CEC2025-F12")
    assert (scenario.groups, scenario.budget, scenario.shift_severity) == ((5,), 500_000, (5, 5))
    assert (scenario.tau_range, scenario.eta_range, scenario.rotation) == ((0.1, 1), (0, 50), "anchored")


def test_a_scenario_is_frozen_and_survives_json():
    scenario = Scenario(groups=[2, np.int64(3)], change_frequency=1e4, overrides={1: {"tau_range": 0}})
    copy = Scenario.from_dict(json.loads(json.dumps(scenario.to_dict())))
    assert copy == scenario == dataclasses.replace(scenario)
    assert hash(copy) == hash(scenario)
    with pytest.raises(dataclasses.FrozenInstanceError):
        scenario.separable = 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"groups": (), "separable": 0}, "needs variables"),
        ({"groups": (2, 0)}, "size in groups"),
        ({"groups": 5}, "sequence of sizes"),
        ({"separable": True}, "separable"),
        ({"environments": 0}, "environments"),
        ({"change_frequency": 2.5}, "change_frequency"),
        ({"change_frequency": math.inf}, "change_frequency"),
        ({"change_frequency": 2**60}, "2\\*\\*53"),
        ({"peaks": (0, 3)}, "peaks"),
        ({"peaks": (1, 2, 3)}, "use overrides"),
        ({"height_range": (70, 30)}, "low <= high"),
        ({"width_range": (0, 1)}, "width_range"),
        ({"shift_severity": -1}, "shift_severity"),
        ({"tau_range": math.nan}, "tau_range"),
        ({"bounds": 5}, "low < high"),
        ({"weight": "2"}, "weight"),
        ({"width_exponent": 3}, "1 or 2"),
        ({"rotation": "anchord"}, "did you mean 'anchored'"),
        ({"round_peaks": "no"}, "round_peaks"),
        ({"enviroments": 3}, "did you mean 'environments'"),
        ({"challenging": "shifts"}, "did you mean 'shift'"),
        ({"overrides": {16: {}}}, "0 to 15"),
        ({"overrides": {0: {"peak": 3}}}, "did you mean 'peaks'"),
        ({"overrides": [1, 2]}, "must map"),
        ({"groups": (10_000,)}, "max_matrix_bytes"),
        ({"separable": 10**9}, "max_matrix_bytes"),
        ({"overrides": {0: {"peaks": 10**9}}}, "max_matrix_bytes"),
    ],
)
def test_a_bad_field_is_refused_by_name(changes, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        get_scenario("f1", **changes)


def test_an_unknown_scenario_gets_the_nearest_names():
    with pytest.raises(ValueError, match="unknown scenario 'f16'; did you mean 'f"):
        get_scenario("f16")


def test_the_size_limit_can_be_raised():
    assert Scenario(groups=(10_000,), max_matrix_bytes=2**40).dimension == 10_000


@pytest.mark.parametrize(
    "fields",
    [{"groups": (20,) * 75, "separable": 500}, {"groups": (1000,), "peaks": 1}],
    ids=["modular", "whole"],
)
def test_large_scenarios_work(fields):
    benchmark = Benchmark(Scenario(**fields, change_frequency=1, environments=2), seed=1)
    benchmark.evaluate(benchmark.landscape.optimum_position)
    benchmark.evaluate(benchmark.lower)
    assert benchmark.records[0].error == 0 < benchmark.records[1].error < math.inf
