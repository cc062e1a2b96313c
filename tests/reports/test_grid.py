"""Different settings are never pooled, and the reader is told what is unusual."""

import math

import pytest

from gmpb_adapters import Scenario, get_scenario
from gmpb_adapters.analysis.caveats import all_caveats, warnings_about
from gmpb_adapters.analysis.grid import arrange
from gmpb_adapters.analysis.protocol import departures
from tests.reports.helpers import made, series, short

OTHER_SETTINGS = {
    "options": {"optimizer": "pymoo:DE(CR=0.1)"},
    "reaction": {"reaction": "restart"},
    "detection": {"detection": "sentinel"},
    "code": {"code": "0123abcd"},
    "revision": {"revision": 2},
    "environments": {"scenario": short(environments=3)},
    "severity": {"scenario": short(shift_severity=2)},
    "generator": {"generator_version": 99},
}


@pytest.mark.parametrize("setting", OTHER_SETTINGS)
def test_a_different_setting_under_the_same_label_gets_a_cell_of_its_own(setting):
    usual = {"optimizer": "pymoo:DE", "label": "mine"}
    grid = arrange([made(error=1, seed=1, **usual), made(error=5, seed=2, **usual | OTHER_SETTINGS[setting])])
    assert sorted([run.e_bbc for run in runs] for _, _, runs in grid.groups()) == [[1], [5]]


def test_labels_that_only_look_alike_stay_apart():
    grid = arrange([made("a", 1, label="my DE"), made("b", 2, label="my\n DE")])
    assert list(grid.optimizers) == ["my DE", "my DE #2"]


def test_scenarios_are_in_natural_order():
    grid = arrange(made("a", 1, scenario=short(name)) for name in ("f10", "f2", "f1"))
    assert list(grid.scenarios) == ["f1", "f2", "f10"]


def test_an_unfinished_run_is_left_out_and_counted():
    grid = arrange([made("a", 1, seed=1), made("a", 9, seed=2, complete=False)])
    assert grid.scores("f1", "e_bbc") == {"a": {1: 1}}
    assert warnings_about(grid) == ["Left out: 1 run that did not use the whole budget."]


def test_missing_runs_are_named():
    runs = [*series("a", [1] * 5), made("b", 1, seed=4), made("a", 1, scenario=short("f2"))]
    assert warnings_about(arrange(runs)) == ["b lacks 5 runs that others have: f1, seeds 1-3, 5; f2, seed 1."]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"details": {"true_groups": True}}, "b was given the true variable groups (1 of 1 run)"),
        ({"details": {"reproducible": False}}, "b is not reproducible"),
        ({"out_of_bounds": 3}, "b evaluated points outside the box"),
        ({"error": math.inf}, "b has an infinite error"),
        ({"detection": "sentinel"}, "do not all detect changes in the same way"),
        ({"versions": {"numpy": "2.4"}}, "different versions of numpy: 2.0, 2.4"),
    ],
)
def test_an_unusual_run_gets_a_warning(fields, words):
    (warning,) = warnings_about(arrange([made("a", 1), made("b", **{"error": 2} | fields)]))
    assert words in warning


def test_only_a_departure_from_the_protocol_gets_a_caveat():
    standard = series("a", [1] * 31, get_scenario("f1"))
    assert all_caveats(arrange(standard)) == []
    assert all_caveats(arrange(standard[:30])) == ["f1: 30 seeds, where the standard is 31."]


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (get_scenario("cec2025-f3"), ""),
        (get_scenario("f1", challenging=True), "challenging"),
        (get_scenario("f1", challenging="shift", environments=5), "challenging shift, environments=5"),
        (get_scenario("f4", tau_range=0, peaks=(2, 3)), "peaks=[2,3], tau_range=0"),
        (Scenario(groups=(2, 2), environments=3), "custom: groups=[2,2], environments=3"),
    ],
)
def test_departures_are_put_in_few_words(scenario, words):
    assert departures(scenario) == words
