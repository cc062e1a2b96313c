"""Choosing runs from a folder that also holds pilots and old versions."""

import pytest

from gmpb_adapters import Study, compare, get_scenario
from gmpb_adapters.comparison.lookup import find_scenario
from gmpb_adapters.comparison.selection import arrange
from tests.output.reports.helpers import ladder, made, series, short

OLD = {"label": "Ours", "code": "0bad", "started": "2026-01-01T00:00:00+00:00"}
NEW = {"label": "Ours", "code": "900d", "started": "2026-02-01T00:00:00+00:00"}
RUNS = [
    *(made("mine:opt", 1, 1, short(name), **OLD) for name in ("f1", "f2")),
    made("mine:opt", 2, **NEW),
    *(made("pymoo:DE(CR=0.9,F=0.5)", 3, 1, short(name)) for name in ("f1", "f2", "f3")),
    made("pymoo:DE(CR=0.9,F=0.5)", 4, 1, get_scenario("f1")),
]
DE, PILOT = "pymoo:DE(CR=0.9,F=0.5)", "f1(change_frequency=4,environments=2)"


def shown(comparison):
    return list(comparison.summary[["scenario", "label", "e_bbc_mean"]].itertuples(index=False, name=None))


def test_without_a_selection_nothing_is_left_out_and_the_caveats_say_how_to_select():
    comparison = compare(RUNS)
    assert comparison.summary.runs.sum() == len(RUNS)
    assert "Ours [2026-02-01] is the latest version of Ours [2026-01-01]" in comparison.caveats[-2]
    assert "--latest" in comparison.caveats[-2]
    assert "hold f1 in several settings" in comparison.caveats[-1]
    assert "--latest" not in comparison.to_latex()


def test_the_order_given_is_the_order_shown():
    comparison = compare(
        ladder("abc", [short(name) for name in ("f1", "f2", "f3")], 1), ["c", "a"], ["f3", "f1-f2"]
    )
    assert [row[:2] for row in shown(comparison)] == [(s, o) for s in ("f3", "f1", "f2") for o in "ca"]


@pytest.mark.parametrize(
    ("name", "errors"),
    [
        ("Ours", [1, 2]),
        ("mine:opt", [1, 2]),
        ("Ours [2026-01-01]", [1]),
        ("Ours [code=900d]", [2]),
        ("PYMOO:de(F=0.5, CR=0.9)", [3]),
    ],
)
def test_an_optimizer_is_chosen_by_any_of_its_names(name, errors):
    assert [row[2] for row in shown(compare(RUNS, name, PILOT))] == errors


@pytest.mark.parametrize(("scenario", "error"), [("f1", 4), ("F1", 4), (PILOT, 3), (short(), 3)])
def test_a_standard_name_leaves_out_its_pilots(scenario, error):
    assert shown(compare(RUNS, DE, scenario)) == [("f1", DE, error)]


def test_the_latest_version_gets_the_plain_name():
    assert shown(compare(RUNS, "Ours", latest=True)) == [("f1", "Ours", 2)]


def test_an_old_version_never_passes_for_the_latest():
    assert shown(compare(RUNS, scenarios="f2", latest=True)) == [("f2", DE, 3)]
    assert (
        "Ours is an older version; the selection leaves out the latest."
        in compare(RUNS, scenarios="f2").caveats
    )


def test_the_latest_is_the_highest_revision_and_different_labels_are_different_optimizers():
    revised = [made("a", 1, revision=2), made("a", 5, started="2027-01-01T00:00:00+00:00")]
    labelled = [made("b", 2, **OLD | {"label": "v1"}), made("b", 3, **NEW | {"label": "v2"})]
    assert [row[1:] for row in shown(compare(revised + labelled, latest=True))] == [
        ("a", 1),
        ("v1", 2),
        ("v2", 3),
    ]


def test_the_control_is_one_optimizer():
    assert set(compare(RUNS, latest=True, control="Ours").tests["first"]) == {"Ours"}
    assert set(compare(RUNS, control="Ours [code=0bad]").tests["first"]) == {"Ours [2026-01-01]"}
    with pytest.raises(ValueError, match=r"stands for Ours \[2026-01-01\], Ours \[2026-02-01\]"):
        compare(RUNS, control="Ours")


def test_a_study_gives_its_runs_its_order_and_its_labels_and_names_what_is_missing():
    runs = series("baseline:random", [1, 3, 50], reaction="built-in") + series(
        "baseline:mpso", [7], reaction="built-in"
    )
    study = Study([{"name": "baseline:random", "label": "Z"}, "baseline:mpso"], short(), "1-2")
    comparison = compare([RUNS, runs], study=study)
    assert shown(comparison) == [("f1", "Z", 2), ("f1", "baseline:mpso", 7)]
    assert "The results lack 1 run that the study asks of baseline:mpso: f1, seed 2." in comparison.caveats


@pytest.mark.parametrize(
    ("selection", "words"),
    [
        ({"optimizers": "pymoo:DE(CR=0.8,F=0.5)"}, "did you mean 'pymoo:DE"),
        ({"optimizers": []}, "the selection is empty"),
        ({"optimizers": [print]}, "by its label or its name"),
        ({"scenarios": "f1-f4"}, "unknown scenario in these results 'f4'"),
        ({"scenarios": get_scenario("f2")}, "unknown scenario in these results 'f2'"),
        ({"study": Study("baseline:random", "f1")}, "the results hold no run of the study"),
        ({"study": 3}, "a Study or the path of a study file"),
    ],
)
def test_a_selection_that_matches_nothing_is_refused(selection, words):
    with pytest.raises((TypeError, ValueError), match=words.replace("(", r"\(")):
        compare(RUNS, **selection)


TUNED = [made(name, seed, seed) for name, seeds in (("a", (1, 2, 3, 101)), ("b", (101,))) for seed in seeds]


@pytest.mark.parametrize("seeds", ["1-2", [1, 2], range(1, 3)])
def test_seeds_keep_the_tuning_runs_out(seeds):
    comparison = compare(TUNED, seeds=seeds)
    assert shown(comparison) == [("f1", "a", 1.5)]
    assert comparison.caveats[2:] == []


def test_chosen_seeds_and_optimizers_that_have_no_runs_are_named():
    assert compare(TUNED, ["a", "b"], seeds="3-5").caveats[2:] == [
        "No run has the chosen seeds 4-5.",
        "The chosen seeds have no runs of b.",
    ]
    assert (
        compare(RUNS, ["Ours [code=900d]", DE], "f3").caveats[-1]
        == "The chosen scenarios have no runs of Ours."
    )
    with pytest.raises(ValueError, match="no run has seed 0; the runs have seeds 1-3, 101"):
        compare(TUNED, seeds=0)


def test_an_old_version_does_not_pass_for_the_latest_on_other_seeds():
    runs = [made("a", 1, 1, **OLD), made("a", 2, 101, **NEW), made("b", 3, 1)]
    assert shown(compare(runs, seeds=1, latest=True)) == [("f1", "b", 3)]


def test_a_study_labels_its_scenarios_and_misses_only_the_chosen_seeds():
    study = Study("baseline:random", short(label="Pilot"), "1-9")
    comparison = compare(series("baseline:random", [1, 3], reaction="built-in"), study=study, seeds="2-3")
    assert shown(comparison) == [("Pilot", "baseline:random", 3)]
    assert (
        "The results lack 1 run that the study asks of baseline:random: Pilot, seed 3." in comparison.caveats
    )


@pytest.mark.parametrize(("older", "newer"), [(["900d"], ["0bad"]), ([], ["0bad"]), (["900d"], [])])
def test_optimizers_that_shared_a_name_in_a_study_are_not_versions(older, newer):
    runs = [
        made("a", 1, **OLD, notes={"namesakes": older}),
        made("a", 2, **NEW, notes={"namesakes": newer}),
    ]
    assert shown(compare(runs, latest=True)) == [("f1", "Ours [code=0bad]", 1), ("f1", "Ours [code=900d]", 2)]
    assert not any("version" in caveat for caveat in compare(runs).caveats)


def test_an_edit_of_one_namesake_replaces_only_that_one():
    runs = [
        made("a", error, code=code, started=f"2026-01-0{error}T00:00:00+00:00", notes={"namesakes": [other]})
        for error, code, other in ((1, "kept", "edited"), (2, "edited", "kept"), (3, "new", "kept"))
    ]
    assert [row[2] for row in shown(compare(runs, latest=True))] == [1, 3]


def test_a_name_with_a_digest_is_reported_and_chosen():
    runs = [
        made(f"pymoo:mine:DES#{digest}", error, code=digest) for error, digest in ((1, "b322"), (2, "0f2f"))
    ]
    assert shown(compare(runs, "pymoo:mine:DES#0f2f", latest=True)) == [("f1", "pymoo:mine:DES#0f2f", 2)]


def test_a_figure_takes_the_scenario_that_is_shown_under_its_name():
    scenarios = [short(), short(peaks=3), short(weight=1), short("f2")]
    labels = arrange(made("a", 1, 1, each) for each in scenarios).labels
    found = [find_scenario(each, labels) for each in ("f1", "F2", short(peaks=3))]
    assert [labels[each] for each in found] == ["f1", "f2", "f1 peaks=3"]


def test_a_study_without_labels_keeps_the_stored_ones():
    runs = series("baseline:random", [1], reaction="built-in", label="Stored")
    assert shown(compare(runs, study=Study("baseline:random", short()))) == [("f1", "Stored", 1)]


def test_an_old_version_beside_the_latest_is_not_said_to_be_alone():
    assert not any("leaves out the latest" in caveat for caveat in compare(RUNS).caveats)
