"""Shipped runs and published means beside a user's runs. The archive is one made for these tests."""

from dataclasses import replace

import numpy as np
import pytest

from gmpb_adapters import compare, get_scenario
from gmpb_adapters.archive import published_means, quick_parts, shipped_parts, shipped_runs
from gmpb_adapters.archive.format import encode_part
from gmpb_adapters.comparison.published import placings
from gmpb_adapters.comparison.selection import arrange
from gmpb_adapters.comparison.shipped import best_scores
from tests.output.reports.helpers import gmpb, made, series, stored

F1, F2 = get_scenario("f1"), get_scenario("f2")
PILOT = replace(F1, environments=2)


def worsening(optimizer, seed, scenario=F1):
    """A run whose error in environment k is seed + k."""
    run = made(optimizer, 1, seed, scenario, reaction="built-in", versions={"numpy": "1.0"})
    return replace(run, records=tuple(replace(r, best_value=-seed - r.environment) for r in run.records))


@pytest.fixture(scope="module", autouse=True)
def _archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    parts = [
        [worsening("baseline:mpso", seed) for seed in range(1, 9)],
        [worsening("baseline:mpso", seed, get_scenario("f1", challenging=True)) for seed in range(1, 9)],
        series("baseline:random", [900] * 8, F1, reaction="built-in"),
        series("baseline:random", [0.1] * 8, F2, reaction="built-in"),
    ]
    for number, runs in enumerate(parts):
        (folder / f"{number}.npz").write_bytes(encode_part(runs))
    (folder / "quick").mkdir()
    for number, (name, scenario) in enumerate(
        [("pymoo:GA", F1), ("baseline:mpso", F1), ("baseline:mpso", F2)]
    ):
        runs = series(name, [40] * 8, replace(scenario, environments=5), reaction="built-in")
        (folder / "quick" / f"{number}.npz").write_bytes(encode_part(runs))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("gmpb_adapters.archive.runs.ARCHIVE", folder)
        patch.setattr("gmpb_adapters.archive.runs.QUICK_ARCHIVE", folder / "quick")
        forget_archive()
        yield
    forget_archive()


def forget_archive():
    shipped_parts.cache_clear()
    quick_parts.cache_clear()


def means(comparison):
    return list(
        comparison.summary[["label", "seeds", "e_bbc_mean", "shipped"]].itertuples(index=False, name=None)
    )


def test_shipped_runs_join_on_the_users_scenarios_and_seeds():
    comparison = compare(series("mine", [1] * 6, F1), reference="baseline:mpso", control="baseline:mpso")
    assert means(comparison) == [
        ("mine", "1-6", 1, False),
        ("baseline:mpso (shipped)", "1-6", 3.5 + 14.5, True),
    ]
    assert comparison.tests[["seeds", "p", "verdict"]].values[0].tolist() == [6, 2 / 2**6, "loss"]
    assert comparison.caveats == ["The runs on f1 have 6 seeds, where the standard is 31."]
    assert [line.get_label() for line in comparison.plot("recovery").axes[0].lines] == list(
        comparison.summary.label
    )


def test_a_users_own_run_of_a_shipped_optimizer_counts_once_and_takes_precedence():
    own = made("baseline:mpso", 100, 1, F1, reaction="built-in")
    assert means(compare(own, reference="baseline:mpso")) == [("baseline:mpso", "1", 100, False)]
    comparison = compare([own, series("mine", [1, 1], F1)], reference=["baseline:mpso"] * 2)
    assert means(comparison)[0] == ("baseline:mpso (partly shipped)", "1-2", (100 + 16.5) / 2, True)


@pytest.mark.parametrize(("factor", "ranks", "verdict"), [(1, [], "undecided"), (1.000001, [1, 2], "loss")])
def test_the_archives_rounding_makes_no_difference_between_equal_runs(factor, ranks, verdict):
    comparison = compare(series("mine", [factor * 0.1] * 8, F2), reference="baseline:random")
    assert list(comparison.tests.verdict) == [verdict] * 2
    assert sorted(set(comparison.ranks.mean_rank.dropna())) == ranks


def test_a_pilot_meets_the_first_environments_and_is_told_so():
    comparison = compare(made("mine", 1, 3, PILOT), reference="all")
    assert [row[2] for row in means(comparison)] == [1, 3.5, 900]
    assert "the shipped runs are cut to their first 2 environments" in comparison.caveats[-1]


@pytest.mark.parametrize(
    ("scenario", "seed", "reason"),
    [
        (replace(PILOT, change_frequency=9), 1, "differ: change_frequency=9 here and 25000 in the archive."),
        (replace(F1, environments=31), 1, "differ: environments=31 here and 30 in the archive."),
        (F1, 101, "the archive has only seeds 1-8."),
        (get_scenario("f3"), 1, "the archive has none."),
    ],
)
@pytest.mark.parametrize("reference", ["all", "baseline:mpso"])
def test_where_the_runs_differ_nothing_is_compared_and_a_caveat_says_why(scenario, seed, reason, reference):
    comparison = compare(made("mine", 1, seed, scenario), reference=reference)
    assert list(comparison.summary.label) == ["mine"]
    assert comparison.caveats[-1].endswith(reason)


def test_a_name_that_is_not_shipped_is_refused():
    with pytest.raises(ValueError, match=r"did you mean 'baseline:mpso'.*gmpb list reference"):
        compare(made("mine", 1), reference="baseline:mqso")


def test_shipped_runs_stay_out_of_a_competition_entry(tmp_path):
    with pytest.raises(ValueError, match="only your own runs"):
        compare(made("mine", 1, 1, PILOT), reference="all").to_cec(tmp_path)


def test_the_list_shows_what_is_shipped():
    text = " ".join(gmpb("list", "reference").stdout.split())
    assert "reaction = built-in; generator = native; seeds = 1-8" in text
    assert "baseline:mpso f1 standard baseline:mpso f1 challenging baseline:random f1 to f2 standard" in text


def test_a_run_ends_with_the_best_shipped_score_on_its_seeds_and_environments(tmp_path):
    stored([made("baseline:mqso", seed, seed, PILOT, reaction="built-in") for seed in (7, 8, 9)], tmp_path)
    result = gmpb(
        "run", "-o", "baseline:mqso", "-s", "f1", "--seeds", "7-9", "--environments", 2, "--out", tmp_path
    )
    assert "f1 7-8 baseline:mqso baseline:mpso 7.5 8 " in " ".join(result.stdout.split())


@pytest.mark.parametrize(
    ("changes", "seeds", "placed"),
    [({}, 32, True), ({}, 30, False), ({"generator": "native"}, 31, False), ({"environments": 2}, 31, False)],
)
def test_means_on_the_published_instances_are_placed_among_the_published_ones(changes, seeds, placed):
    lowest = sorted(mean.e_bbc for mean in published_means() if mean.scenario == "cec2025-f8")
    errors = [(lowest[1] + lowest[2]) / 2] * 31 + [1e6]  # Seed 32 is not among the published.
    scenario = get_scenario("cec2025-f8", **{"generator": "edolab-matlab"} | changes)
    comparison = compare(series("mine", errors[:seeds], scenario))
    assert ("3 of 30" in comparison.to_text(full=True)) == placed
    assert ("<strong>3</strong> of 30" in comparison._repr_html_()) == placed
    assert ("Matej Moravec" in comparison.to_text(full=True)) == placed


def test_a_sweep_has_one_caveat_on_the_shipped_runs_that_it_cannot_meet():
    sweep = [replace(PILOT, **{field: value}) for field in ("peaks", "weight") for value in (1, 2)]
    assert compare([made("mine", 1, 1, each) for each in sweep], reference="all").caveats[2:] == [
        "No shipped run is compared on any scenario, because the settings differ from the archive's in "
        "peaks, weight."
    ]


def test_what_the_archive_cannot_give_exactly_is_not_tested_against_it():
    indicators = ["miss_rate(target=2)", "error_after(share=1)", "error_after", lambda run: run.e_bbc]
    runs = series("a", [0.5] * 8, PILOT) + series("b", np.linspace(1, 1.1, 8), PILOT)
    comparison = compare(runs, reference="baseline:mpso", control="a", indicators=indicators)
    assert list(comparison.tests.verdict[1::2]) == ["win", "win", "undecided", "undecided"]
    assert list(comparison.tests.verdict[2::2]) == ["win"] * 3
    assert list(comparison.ranks.mean_rank[-3:].fillna(0)) == [1, 2, 0]
    shipped = comparison.scores[comparison.scores.label == "baseline:mpso (shipped)"]
    assert list(shipped.score.fillna(0)) == pytest.approx([13 / 16, 5, 0, 0])
    assert shipped.microseconds.isna().all()
    assert (
        sum("cannot give exact values for error after 10%, lambda," in each for each in comparison.caveats)
        == 1
    )
    assert not any("archive" in each for each in compare(runs, indicators=indicators).caveats)


def test_quick_runs_serve_an_optimizer_that_has_no_others():
    comparison = compare(made("mine", 1, 3, PILOT), reference=["pymoo:ga", "baseline:mpso"])
    assert [row[2] for row in means(comparison)] == [1, 40, 3.5]
    assert len(compare(made("mine", 1, 3, PILOT), reference=["pymoo:GA", "all"]).summary) == 4
    with pytest.raises(ValueError, match="did you mean 'pymoo:GA'"):
        compare(made("mine", 1), reference="pymoo:GB")


def test_quick_runs_serve_a_named_optimizer_where_its_full_length_runs_do_not():
    runs = [made("mine", 1, 3, replace(each, environments=5)) for each in (F1, F2)]
    comparison = compare(runs, reference="baseline:mpso")
    assert [row[2] for row in means(comparison)] == [1, 3 + 2, 1, 40]
    assert not any("No shipped run" in caveat for caveat in comparison.caveats)
    assert [row[0] for row in means(compare(runs[1], reference="all"))] == [
        "mine",
        "baseline:random (shipped)",
    ]
    too_long = compare(made("mine", 1, 3, F2), reference="baseline:mpso")
    assert too_long.caveats[-1].endswith("environments=30 here and 5 in the archive.")


def test_only_shipped_runs_that_are_used_are_said_to_be_cut():
    def is_cut(runs, reference):
        return any("are cut" in caveat for caveat in compare(runs, reference=reference).caveats)

    assert not is_cut(made("baseline:mpso", 1, 1, PILOT, reaction="built-in"), "baseline:mpso")
    five = made("mine", 1, 1, replace(F1, environments=5))
    assert (is_cut(five, "pymoo:GA"), is_cut(five, ["pymoo:GA", "baseline:mpso"])) == (False, True)


def test_a_scenario_of_another_name_meets_no_shipped_run():
    assert len(compare(made("mine", 1, 1, replace(F1, name="other")), reference="all").summary) == 1


def test_shipped_runs_of_a_users_optimizer_change_neither_the_scores_nor_the_costs():
    runs = [made("baseline:mpso", 7, 1, F1, reaction="built-in"), *series("mine", [1, 5], F1)]
    comparison = compare(runs, reference="baseline:mpso", indicators="e_bbc")
    assert list(comparison.scores.score) == pytest.approx([1, 7])
    assert list(comparison.scores.microseconds) == [1e6 / 750_000] * 2
    assert "that you ran yourself, also for baseline:mpso (partly shipped)." in str(comparison)


@pytest.mark.parametrize(
    ("runs", "score", "scored", "unscored"),
    [
        (series("mine", [2, 2], F1) + series("mine", [4, 12], F2), 4, ["random"], "mpso (shipped)"),
        (series("mine", [1] * 8 + [10], F1), 2, [], "mpso (shipped), baseline:random (shipped)"),
    ],
    ids=["a scenario", "a seed"],
)
def test_a_rival_that_lacks_runs_is_named_and_leaves_the_users_score_alone(runs, score, scored, unscored):
    alone, among = (compare(runs, reference=each, indicators="e_bbc") for each in (None, "all"))
    before, after = (each.scores.set_index("label") for each in (alone, among))
    assert after.score["mine"] == pytest.approx(score)
    columns = ["score", "low", "high", "microseconds"]
    assert list(after.loc["mine", columns]) == pytest.approx(list(before.loc["mine", columns]))
    assert set(after.score.dropna().index) == {"mine", *(f"baseline:{name} (shipped)" for name in scored)}
    for text in (str(among), among.to_latex(), among._repr_html_()):
        assert f"There is no score for baseline:{unscored}, because" in text


def test_the_best_scores_are_on_seeds_that_all_have():
    runs = series("a", [5, 7, 0], PILOT) + series("b", [8, 8], PILOT) + series("a", [1], get_scenario("f3"))
    runs += [made("a", 1, 1, F2), made("b", 1, 2, F2)]
    ((family, seeds, own, ours, shipped, theirs),) = best_scores(arrange(runs).grid)
    assert (family.scenario, seeds) == (PILOT, {1, 2})
    assert (own.optimizer, ours, shipped.optimizer, theirs) == ("a", 6, "baseline:mpso", 2)


def test_the_mean_is_placed_and_an_equal_published_mean_is_not_lower():
    lowest = min(mean.e_bbc for mean in published_means() if mean.scenario == "cec2025-f8")
    scenario = get_scenario("cec2025-f8", generator="edolab-matlab", environments=100)
    (skewed,) = placings(arrange(series("mine", [0] * 30 + [1e6], scenario)).grid)
    assert skewed.place == 30
    assert skewed._replace(summary=skewed.summary._replace(mean=lowest)).place == 1


def test_no_best_score_is_given_where_the_shipped_optimizers_share_no_seed_with_all(monkeypatch):
    first, *others = (part for part in shipped_parts() if part.scenario == F1)
    parts = [first._replace(seeds=(1,)), *(part._replace(seeds=(2,)) for part in others)]
    monkeypatch.setattr("gmpb_adapters.comparison.shipped.shipped_parts", lambda: parts)
    assert list(best_scores(arrange(series("a", [1, 1], F1)).grid)) == []


def test_all_with_a_name_beside_it_gives_one_caveat_for_all():
    caveats = compare(made("mine", 1, 101, F1), reference=["pymoo:GA", "all"]).caveats
    assert [each.partition(" is ")[0] for each in caveats[1:]] == ["No shipped run"]


def test_a_mixture_of_own_and_shipped_runs_is_marked_also_when_it_stands_alone():
    own = made("baseline:mpso", 1, 1, F1, reaction="built-in")
    labels = arrange([own, *shipped_runs(["baseline:mpso"], [F1])[1:]]).labels
    assert list(labels.optimizers.values()) == ["baseline:mpso (partly shipped)"]
