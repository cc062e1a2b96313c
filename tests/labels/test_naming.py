"""Readers see only how scenarios differ, and tables of data keep the full names."""

import itertools
from dataclasses import replace

import pytest

from gmpb_adapters import Scenario, compare, get_scenario, load_results
from gmpb_adapters.labels.naming import Names
from gmpb_adapters.results.identity import InstanceFamily
from tests.output.reports.helpers import made, short

F1, HARD_F1 = get_scenario("f1"), get_scenario("f1", challenging=True)


def names_of(*scenarios):
    return Names({}, [InstanceFamily(scenario, 1) for scenario in scenarios])


@pytest.mark.parametrize(
    ("scenarios", "shown", "said"),
    [
        ([F1, get_scenario("f2")], ["f1", "f2"], ""),
        (
            [short("f1"), short("f2")],
            ["f1", "f2"],
            "all scenarios is not standard (change_frequency=4, environments=2).",
        ),
        ([short(label="X")], ["X"], "X is not standard (change_frequency=4, environments=2). X is f1."),
        (
            [replace(HARD_F1, peaks=peaks) for peaks in (1, 2)],
            ["peaks=1", "peaks=2"],
            "all scenarios is not standard. Each scenario is f1 with the setting challenging.",
        ),
        (
            [
                replace(HARD_F1, peaks=peaks, shift_severity=(low, low + 2))
                for peaks in (1, (15, 35))
                for low in (1, 3)
            ],
            [
                f"peaks={peaks}, shift_severity=[{low},{low + 2}]"
                for peaks in (1, "[15,35]")
                for low in (1, 3)
            ],
            "all scenarios is not standard. Each scenario is f1 with the setting change_frequency=10000.",
        ),
        (
            [get_scenario(name, change_frequency=10000) for name in ("f1", "f6")],
            ["f1", "f6"],
            "all scenarios is not standard. Each scenario has the setting change_frequency=10000.",
        ),
        (
            [replace(F1, peaks=1, label="One"), replace(F1, peaks=2)],
            ["One", "peaks=2"],
            "all scenarios is not standard. Each scenario is f1. One has peaks=1.",
        ),
        (
            [get_scenario("cec2025-f2"), get_scenario("cec2025-f3")],
            ["cec2025-f2", "cec2025-f3"],
            "",
        ),
        ([F1, HARD_F1], ["f1", "f1 challenging"], "f1 challenging is not standard. Each scenario is f1."),
        (
            [get_scenario("cec2025-f2", environments=2, shift_severity=shift) for shift in (1, 7)],
            ["shift_severity=1", "shift_severity=7"],
            "all scenarios is not standard. Each scenario is cec2025-f2 with the setting environments=2.",
        ),
        (
            [replace(F1, change_frequency=each) for each in (10, 20, 30, 10000, 25000)],
            [f"change_frequency={each}" for each in (10, 20, 30, 10000, 25000)],
            "4 of the 5 scenarios is not standard. Each scenario is f1.",
        ),
        (
            [
                replace(F1, **{"environments": 5} | each)
                for each in ({}, {"peaks": 3}, {"environments": 30, "weight": 1})
            ],
            ["f1", "peaks=3", "weight=1, environments=30"],
            "all scenarios is not standard. Each scenario is f1 with the setting environments=5 "
            "unless its name says otherwise.",
        ),
        (
            [replace(F1, environments=5), get_scenario("f2", environments=5), F1],
            ["f1 environments=5", "f2 environments=5", "f1"],
            "f1 environments=5, f2 environments=5 is not standard.",
        ),
        (
            [get_scenario(name, True, peaks=3) for name in ("f1", "f2")]
            + [replace(HARD_F1, peaks=4, weight=1)],
            ["f1", "f2", "f1 peaks=4, weight=1"],
            "all scenarios is not standard. Each scenario has the setting challenging, and peaks=3 "
            "unless its name says otherwise.",
        ),
        (
            [F1, get_scenario("f5", True, label="Hard")],
            ["f1", "Hard"],
            "Hard is not standard. Hard is f5 challenging.",
        ),
        (
            [Scenario(groups=(2,), name="a"), Scenario(separable=3, name="b")],
            ["a", "b"],
            "all scenarios is not standard. a has groups=[2], b has separable=3.",
        ),
    ],
)
def test_a_name_shows_what_differs_and_one_sentence_says_the_rest(scenarios, shown, said):
    names = names_of(*scenarios)
    assert list(names.short.values()) == shown
    assert names.settings() == ([f"The setting of {said}"] if said else [])


def test_a_name_that_is_dropped_is_said_also_if_every_scenario_is_standard():
    names = names_of(*(get_scenario("cec2025-f1", generator=each) for each in ("native", "edolab-matlab")))
    assert list(names.short.values()) == ["generator=native", "generator=edolab-matlab"]
    assert names.settings() == ["Each scenario is cec2025-f1."]


def test_any_two_or_three_scenarios_get_different_names_without_brackets():
    pool = [F1, HARD_F1, get_scenario("f2"), replace(HARD_F1, peaks=3), get_scenario("f1", "shift")]
    pool += [replace(F1, peaks=3), short(), short(peaks=3), Scenario(groups=(2,)), Scenario(groups=(3,))]
    for scenarios in (*itertools.combinations(pool, 2), *itertools.combinations(pool, 3)):
        shown = names_of(*scenarios).short.values()
        assert not any(" [" in name for name in shown), shown


def test_what_all_share_is_a_phrase():
    assert names_of(short(peaks=1), short(peaks=2)).shared == "f1, change_frequency=4, environments=2"
    assert names_of(HARD_F1, get_scenario("f2", True)).shared == "challenging"


def test_tables_of_data_keep_the_full_names_and_every_name_selects():
    runs = [made("a", shift, 1, replace(F1, shift_severity=shift, environments=1)) for shift in (2, 5)]
    full = [f"f1(environments=1,shift_severity=[{shift}, {shift}])" for shift in (2.0, 5.0)]
    comparison = compare([*runs, *(replace(run, optimizer="b") for run in runs)])
    assert list(load_results(runs).scenario) == list(load_results(runs).scenario_title) == full
    for frame in (comparison.summary, comparison.tests, comparison.diagnosis):
        assert list(frame.scenario.unique()) == full
    for name, errors in ((full[1], [5]), ("shift_severity=5", [5]), ("f1", [2, 5])):
        assert list(compare(runs, scenarios=name).summary.e_bbc_mean) == errors


def test_the_latest_label_names_a_scenario_and_parts_no_runs():
    runs = [
        made(optimizer, 1, seed, short(label=label), started=f"2026-01-0{day}T00:00:00+00:00")
        for optimizer, seed, label, day in (("a", 1, "New", 2), ("a", 2, "Old", 1), ("b", 1, None, 3))
    ]
    assert set(load_results(runs).scenario) == {"New"}
    assert set(load_results(runs).scenario_title) == {"f1(change_frequency=4,environments=2)"}
    assert compare(runs).summary[["scenario", "runs"]].values.tolist() == [["New", 2], ["New", 1]]
    for name in ("New", "f1"):
        assert list(compare(runs, "b", name).summary.scenario) == ["New"]


def test_scenarios_that_share_a_label_stay_apart():
    names = names_of(short(peaks=1, label="Few"), short(peaks=2, label="Few"))
    assert list(names.short.values()) == list(names.scenarios.values()) == ["Few [peaks=1]", "Few [peaks=2]"]


def test_readers_get_each_sweep_in_one_piece_and_tables_of_data_keep_their_order():
    changes = [{"change_frequency": 2}, {}, {"weight": 0.5}, {"weight": 0.25}, {"change_frequency": 10}]
    runs = [made("a", 1, 1, short(**each)) for each in changes]
    comparison = compare(runs, indicators="e_bbc")
    text, names = (
        comparison.to_text(full=True),
        ["f1", "change_frequency=2", "change_frequency=10", "weight=0.25", "weight=0.5"],
    )
    assert sorted(names, key=lambda name: text.index(f"\n{name} ")) == names
    assert list(comparison.summary.change_frequency) == [2, 4, 4, 4, 10]
