"""The reader is told what is unusual."""

import math

import pytest

from gmpb_adapters import Scenario, compare, get_scenario, run
from gmpb_adapters.comparison import caveats
from gmpb_adapters.comparison.selection import arrange
from gmpb_adapters.output.reports.remarks import details_of
from gmpb_adapters.solvers.revisions import current_revision
from tests.output.reports.helpers import family, made, method, series, short


def all_caveats(selection):
    return selection.labels.worded(caveats.all_caveats(selection))


def warnings_about(selection):
    return selection.labels.worded(caveats.warnings_about(selection))


def test_an_unfinished_run_is_left_out_and_counted():
    selection = arrange([made("a", 1, seed=1), made("a", 9, seed=2, complete=False)])
    assert selection.grid.scores(family(), "e_bbc") == {method("a"): {1: 1}}
    assert warnings_about(selection) == ["The comparison leaves out 1 run that stopped before the end."]


def test_missing_runs_are_named():
    runs = [*series("a", [1] * 5), made("b", 1, seed=4), made("a", 1, scenario=short("f2"))]
    assert warnings_about(arrange(runs)) == [
        "b lacks 5 runs that others have: f1, seeds 1-3, 5; f2, seed 1.",
        "The scores leave out f2, where not all optimizers share a seed.",
    ]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"notes": {"true_groups": True}}, "b was given the true variable groups (1 of 1 run)"),
        ({"notes": {"reproducible": False}}, "b is not reproducible"),
        ({"notes": {"grouping": "given up"}}, "b gave up its grouping"),
        ({"notes": {"grouping": "cut short by the end"}}, "b spent its whole budget on grouping"),
        ({"out_of_bounds": 3}, "b evaluated points outside the box"),
        ({"error": math.inf}, "b has an infinite error"),
        ({"offline": math.inf}, "b has an infinite error"),
        ({"detection": "sentinel"}, "do not all detect changes in the same way"),
        ({"versions": {"numpy": "2.4"}}, "different versions of numpy: 2.0, 2.4"),
    ],
)
def test_an_unusual_run_gets_a_warning(fields, words):
    (warning,) = warnings_about(arrange([made("a", 1), made("b", **{"error": 2} | fields)]))
    assert words in warning


def test_a_run_that_lacked_the_top_level_of_its_module_is_refused_unless_it_is_left_out():
    runs = [made("a", 1), made("b", 2, notes={"import_error": "OSError"})]
    with pytest.raises(ValueError, match="1 run of b lacked the top level"):
        compare(runs)
    assert list(compare(runs, "a").summary.label) == ["a"]


def test_a_caveat_calls_an_optimizer_what_the_tables_do():
    runs = [made("a", 1, code=code, started=f"2026-01-0{day}") for day, code in ((1, "old"), (2, "new"))]
    comparison = compare(runs, "a [2026-01-01]")
    assert list(comparison.summary.label) == ["a"]
    assert "a is an older version; the selection leaves out the latest." in comparison.caveats


def test_only_a_departure_from_the_protocol_gets_a_caveat():
    standard = series("a", [1] * 31, get_scenario("f1"))
    assert all_caveats(arrange(standard)) == []
    assert all_caveats(arrange(standard[:30])) == ["The runs on f1 have 30 seeds, where the standard is 31."]


def test_mqso_may_sample_outside_the_box():
    assert warnings_about(arrange([made("baseline:mqso(swarms=3)", 1, out_of_bounds=9)])) == []


@pytest.mark.parametrize(
    ("revision", "count"), [(1, 1), (current_revision("pymoo:DE", "diversify", "informed"), 0)]
)
def test_runs_of_an_older_revision_are_named(revision, count):
    warnings = warnings_about(arrange([made("pymoo:DE", 1, reaction="diversify", revision=revision)]))
    assert ["pymoo:DE are of an earlier revision (1)" in warning for warning in warnings] == [True] * count


def test_a_competition_scenario_on_edolab_s_instances_is_standard():
    assert (
        all_caveats(arrange(series("a", [1] * 31, get_scenario("cec2025-f8", generator="edolab-python"))))
        == []
    )


def test_a_run_that_minimised_is_told_of_the_sign():
    (warning,) = warnings_about(arrange([made("a", 1), made("b", 9, notes={"minimising": True})]))
    assert warning.startswith(
        "b steadily moved towards lower values (1 of 1 run). The benchmark is maximised"
    )
    assert "the sign may be wrong" in warning


def test_a_sweep_has_one_caveat_on_its_settings_and_one_on_its_seeds():
    sweep = [short(**{field: value}) for field in ("peaks", "shift_severity") for value in range(1, 6)]
    assert all_caveats(arrange(made("a", 1, 1, scenario) for scenario in sweep)) == [
        "The setting of all scenarios is not standard. "
        "Each scenario is f1 with the setting change_frequency=4, environments=2.",
        "The runs on all scenarios have 1 seed, where the standard is 31.",
    ]


def test_many_optimizers_with_one_flag_share_a_sentence():
    runs = [made(name, 1, seed, out_of_bounds=seed - 1) for name in "abc" for seed in (1, 2)]
    assert warnings_about(arrange(runs)) == [
        "Each of a, b, c evaluated points outside the box (3 of 6 runs)."
    ]
    assert warnings_about(arrange(runs[:4])) == [
        f"{name} evaluated points outside the box (1 of 2 runs)." for name in "ab"
    ]


def test_only_scenarios_of_several_lengths_look_like_pilots():
    runs = [made("a", 1, 1, short(environments=count)) for count in (1, 2)]
    assert "hold f1 in several settings" in all_caveats(arrange(runs))[-1]
    runs[0] = made("a", 1, 1, short(environments=1, label="Static"))
    assert "several settings" not in all_caveats(arrange(runs))[-1]


def test_the_details_of_runs_are_put_in_few_words():
    details = [
        {"restarts": count, "groups": 7, "mode": mode, "mixed": mixed, "log": "x" * 201}
        for count, mode, mixed in ((1, "up", 1), (2, "down", None), (9, "up", 1))
    ]
    assert details_of([made("a", 1, details=each) for each in details]) == {
        "restarts": "mean 4 (1 to 9)",
        "groups": "7",
        "mode": "down, up",
        "mixed": "1, null",
        "log": "see the result files",
    }


def test_a_chosen_optimizer_seed_is_a_caveat():
    scenario = Scenario(groups=(2,), change_frequency=5, environments=1)
    runs = [run("baseline:random", scenario, 1, optimizer_seed=5), run("baseline:random", scenario, 2)]
    assert "baseline:random ran with an optimizer seed that its author chose (1 of 2 runs)." in (
        compare(runs).caveats
    )
