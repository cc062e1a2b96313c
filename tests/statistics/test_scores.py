"""One score for each optimizer, its interval, and its cost."""

import math

import numpy as np
import pytest
from scipy import stats

from gmpb_adapters import compare
from gmpb_adapters.statistics.scores import METHOD, score
from tests.output.reports.helpers import crossed, made, series, short

F1, F2, F3 = (short(name) for name in ("f1", "f2", "f3"))


def table(**optimizers):
    """From each optimizer's errors by scenario and seed."""
    count = max(map(len, optimizers.values()))
    return {
        f"s{k}": {name: dict(enumerate(rows[k], 1)) for name, rows in optimizers.items() if k < len(rows)}
        for k in range(count)
    }


def about_scores(runs, **options):
    return [caveat for caveat in compare(runs, **options).caveats if "score" in caveat or "cost" in caveat]


def test_a_score_is_the_geometric_mean_of_the_means_and_the_best_comes_first():
    scoring = score(table(a=[[1, 3], [4, 12]], b=[[1, 1], [2, 6]]))
    assert (list(scoring.scores), scoring.baseline, scoring.scenarios) == (["b", "a"], "b", ["s0", "s1"])
    assert [(each.score, each.ratio) for each in scoring.scores.values()] == [
        pytest.approx((2, 1)),
        pytest.approx((4, 2)),
    ]


def test_ratios_refer_to_the_control():
    scores = score(table(a=[[2, 6]], b=[[1, 1]]), control="a").scores
    assert scores["a"][3:] == (1, 1, 1)
    assert scores["b"].ratio_low < scores["b"].ratio == pytest.approx(1 / 4)


def test_a_control_without_values_gives_no_ratios():
    (only,) = score(table(a=[[2, 6]]), control="b").scores.values()
    assert only.score == pytest.approx(4)
    assert np.isnan(only[3:]).all()


def test_a_mean_counts_as_at_least_the_floor_but_a_single_run_does_not():
    assert score(table(a=[[0, 0], [1, 1]])).scores["a"].score == pytest.approx(1e-4)
    assert score(table(a=[[0, 4e-8]])).scores["a"].score == pytest.approx(2e-8, rel=1e-9, abs=0)
    assert "at least 1e-8" in METHOD


def test_only_the_scenarios_and_seeds_that_all_share_count():
    scoring = score(table(a=[[2, 2, 500], [9]], b=[[3, 3]]))
    assert scoring.scenarios == ["s0"]
    assert [each.score for each in scoring.scores.values()] == pytest.approx([2, 3])


def test_one_seed_or_an_infinite_error_gives_no_interval_and_spoils_no_other():
    assert np.isnan(score(table(a=[[2], [1, 3]])).scores["a"][1:3]).all()
    scores = score(table(a=[[1, math.inf, 1]], b=[[1, 2, 3]])).scores
    assert (scores["a"].score, scores["a"].ratio) == (math.inf, math.inf)
    assert math.isnan(scores["a"].low)
    assert 0 < scores["b"].low < 2 < scores["b"].high < 10


@pytest.mark.parametrize("seeds", [2, 4, 31])
def test_for_a_small_spread_the_interval_is_students(seeds):
    errors = 100 + np.random.default_rng(101).normal(size=seeds)
    found = score(table(a=[errors])).scores["a"]
    margin = stats.t.ppf(0.975, seeds - 1) * stats.sem(errors) / errors.mean()
    assert np.log([found.score / found.low, found.high / found.score]) == pytest.approx(margin, rel=0.04)
    assert "The 95% intervals come from a bootstrap with 2,000 draws" in METHOD


def test_one_draw_serves_all_optimizers_and_scenarios():
    luck = np.array([1, 2, 5, 9, 3, 4])
    scores = score(table(a=[luck] * 4, b=[3 * luck] * 4)).scores
    assert scores["b"][3:] == pytest.approx((3, 3, 3))
    assert scores["a"] == pytest.approx(score(table(a=[luck])).scores["a"])  # Copies add no information.


def test_scenarios_with_seeds_of_their_own_vary_independently():
    errors = 100 + np.random.default_rng(101).normal(size=30)
    alone = score({"s": {"a": dict(enumerate(errors))}}).scores["a"]
    both = score({f"s{first}": {"a": dict(enumerate(errors, first))} for first in (0, 50)}).scores["a"]
    assert both.high - both.low == pytest.approx((alone.high - alone.low) / math.sqrt(2), rel=0.06)


def test_a_draw_without_a_scenarios_seeds_leaves_its_mean():
    found = score({"s0": {"a": {1: 4, 2: 4}}, "s1": {"a": {3: 9, 4: 9}}}).scores["a"]
    assert found[:3] == pytest.approx((6, 6, 6))


def test_the_interval_covers_a_known_score_and_ratio():
    rng, hits = np.random.default_rng(101), []
    truth = math.exp((0.5**2 + 0.4**2) / 2)  # The mean of a lognormal.
    for _ in range(200):
        luck = rng.lognormal(0, 0.5, 12)  # It is shared by the optimizers and the scenarios.
        a, b = luck * rng.lognormal(0, 0.4, (2, 3, 12))
        found = score(table(a=a, b=2 * b), control="a").scores["b"]
        hits.append((found.low < 2 * truth < found.high, found.ratio_low < 2 < found.ratio_high))
    assert np.mean(hits, axis=0) == pytest.approx([0.95, 0.95], abs=0.04)


def test_the_table_has_each_indicators_own_scores_and_repeats():
    scores = compare(crossed([F1], 3)).scores
    assert (
        " ".join(scores.columns) == "indicator label score low high ratio ratio_low ratio_high microseconds"
    )
    assert scores[["indicator", "label"]].agg(" ".join, axis=1).tolist() == [
        *("e_bbc a", "e_bbc b", "offline_error b", "offline_error a")
    ]
    assert list(scores.score) == pytest.approx([1.25, 3.25, 5.5, 9.5])
    assert scores.equals(compare(crossed([F1], 3)[::-1]).scores)
    assert list(compare(crossed([F1], 3), control="b").scores.ratio) == pytest.approx([5 / 13, 1, 1, 19 / 11])


def test_without_a_shared_scenario_the_rows_are_empty_and_a_caveat_says_why():
    runs = [made("a", 1, 1, F1), made("b", 1, 1, F2)]
    scores = compare(runs).scores
    assert len(scores) == 4
    assert scores[["score", "microseconds"]].isna().all(axis=None)
    assert about_scores(runs) == [
        "There are no scores, because on no scenario do your optimizers share a seed."
    ]


def test_the_cost_is_the_time_over_the_evaluations_of_the_shared_runs():
    longer = short("f2", change_frequency=16)
    runs = [
        made(name, 1, 1, each, seconds=time) for name, time in (("a", 1), ("b", 3)) for each in (F1, longer)
    ]
    runs.append(made("a", 1, 1, F3, seconds=999))
    assert list(compare(runs).scores.microseconds[:2]) == [2e6 / 40, 6e6 / 40]


@pytest.mark.parametrize(
    ("first", "second", "caveats"),
    [
        ("Z80", "Z80", []),
        ("Z80", "6502", ["different machines: 6502, Z80."]),
        ("Z80", None, ["different machines: Z80, an unknown processor."]),
        (None, None, ["may come from different machines."]),
    ],
)
def test_costs_from_different_machines_are_not_compared_silently(first, second, caveats):
    runs = [
        made(name, 1, versions={"processor": p} if p else {}) for name, p in (("a", first), ("b", second))
    ]
    found = compare(runs).caveats[2:]
    assert len(found) == len(caveats)
    assert all(map(str.endswith, found, caveats))


@pytest.mark.parametrize(
    ("errors", "words"),
    [
        ((1e-6, 1, 1), "on f1 drive the scores for E_BBC: a scores 0.01 with them and 1 without."),
        (
            (4, 0, 0),
            "on f2, f3 drive the scores for E_BBC: a scores 7.37e-06 with them and 4 without. A mean",
        ),
        (
            (0, 0, 0),
            "on f1, f2, f3 drive the scores for E_BBC: a scores 1e-08. A mean below 1e-08 counts as that.",
        ),
        (
            (0.009, 0.04, 0.04),
            "on f1 drive the scores for E_BBC: a scores 0.0243 with them and 0.04 without.",
        ),
        ((0, 1e-8, 1e-3), "a scores 4.64e-07. A mean"),
        ((0.009, 0.02, 0.02), None),
        ((0.011, 50, 50), None),
        ((0.001, 0.002, 0.001), None),
    ],
)
def test_means_near_zero_that_drive_a_score_are_named(errors, words):
    runs = [made("a", error, 1, each) for error, each in zip(errors, (F1, F2, F3), strict=True)]
    runs += [run for each in (F1, F2, F3) for run in series("b", [5], each)]
    found = about_scores(runs, indicators="e_bbc")
    assert [words in caveat for caveat in found] == [True] * bool(words)
    assert ("counts as that" in "".join(found)) == (0 in errors)


def test_the_interval_is_widened_on_the_side_that_the_bias_leaves_uncovered():
    # A draw of two seeds has the mean 1, 5, 5 or 9, so its logarithm is too low by this much.
    bias = math.log(5) - np.log([1, 5, 5, 9]).mean()
    scores = score(table(a=[[1, 9]], b=[[1, 1]]), control="a").scores
    assert math.log(scores["a"].low * scores["a"].high / 5**2) == pytest.approx(bias, rel=0.15)
    assert math.log(scores["b"].ratio_low * scores["b"].ratio_high * 5**2) == pytest.approx(-bias, rel=0.15)


def test_one_optimizer_has_no_cost_to_be_compared_with():
    assert about_scores([made("a", 1, versions={})]) == []


def test_a_gap_in_one_indicator_is_said_of_that_one():
    runs = [made("a", 1, 1, F1), made("a", 1, 1, F2, diagnosis=None)]
    assert about_scores(runs, indicators=["e_bbc", "unrefined"]) == [
        "The scores for unrefined error leave out f2, where not all optimizers share a seed."
    ]
    assert about_scores([made("a", 1, diagnosis=None)], indicators="unrefined") == []


@pytest.mark.parametrize(("shift", "scored"), [(-20, False), (-1.5, False), (-1, True), (2, True)])
def test_an_indicator_with_a_negative_value_has_tables_and_tests_but_no_scores(shift, scored):
    runs = series("a", range(1, 8), F1) + series("b", range(3, 10), F1)
    comparison = compare(runs, indicators={"gain": lambda run: run.e_bbc + shift})
    assert comparison.scores.score.notna().tolist() == [scored, scored]
    assert any("no scores for gain" in caveat for caveat in comparison.caveats) != scored
    assert comparison.summary.gain_mean.tolist() == [4 + shift, 6 + shift]
    assert comparison.tests.verdict.tolist() == ["win"]
