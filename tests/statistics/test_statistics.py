"""The statistics against worked examples, and what is said when a test cannot be made."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from gmpb_adapters.comparison.selection import arrange
from gmpb_adapters.output.reports.remarks import pairwise_remarks, ranking_remarks
from gmpb_adapters.results.caveats import worded
from gmpb_adapters.statistics.analysis import analyze
from gmpb_adapters.statistics.curves import averaged, recovery
from gmpb_adapters.statistics.pairwise import compare_pairs, holm
from gmpb_adapters.statistics.ranking import critical_difference, rank
from gmpb_adapters.statistics.significance import seeds_needed
from gmpb_adapters.statistics.summary import best_of, summarize
from gmpb_adapters.statistics.wilcoxon import MOST_EXACT_SEEDS, signed_rank
from tests.output.reports.helpers import ladder, made, method, series, short

# The example in SciPy's documentation of wilcoxon: the negative ranks sum to 24, the positive to 96.
CORN = [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75]
# The two-tailed Nemenyi test at 0.05, for 2 to 10 competitors (Demšar 2006, table 5).
NEMENYI = [1.960, 2.343, 2.569, 2.728, 2.850, 2.949, 3.031, 3.102, 3.164]


def analyzed(runs, control=None):
    """Analyze runs whose optimizers are called by their labels."""
    selection = arrange(replace(run, optimizer=run.label or run.optimizer) for run in runs)
    return selection.labels, analyze(selection.grid, "e_bbc", control and method(control))


def by_seed(**errors):
    return {name: dict(enumerate(values, 1)) for name, values in errors.items()}


def all_pairs(scores):
    return compare_pairs(scores, list(itertools.combinations(scores, 2)))


def ranked(*rows):
    """The ranking of a, b, c, ... with one error of each on every scenario."""
    names = list("abcdef"[: len(rows[0])])
    blocks = [{name: {1: error} for name, error in zip(names, row, strict=True)} for row in rows]
    return rank({f"s{index}": block for index, block in enumerate(blocks)}, names)


def test_a_summary_uses_the_sample_deviation():
    summary = summarize([2, 4, 4, 4, 5, 5, 7, 9])  # The squared deviations sum to 32.
    assert summary == pytest.approx((8, 5, math.sqrt(32 / 7 / 8), 4.5, math.sqrt(32 / 7), 2, 9))


@pytest.mark.parametrize("errors", [[3.0], [1.0, math.inf]])
def test_one_run_or_an_infinite_error_has_no_standard_error(errors):
    assert math.isnan(summarize(errors).standard_error)
    assert summarize(errors).mean == errors[-1]


def test_the_best_is_judged_on_shared_seeds_only():
    # Seed 3 is an easy instance, which only b has met: its overall mean is the lower.
    assert best_of(by_seed(a=[5, 5], b=[6, 6, 0])) == {"a"}


@pytest.mark.parametrize("scores", [by_seed(a=[1]), by_seed(a=[1], b=[1]), {"a": {1: 1}, "b": {2: 9}}])
def test_nobody_is_best_alone_or_among_equals_or_without_a_shared_seed(scores):
    assert best_of(scores) == set()


def test_wilcoxon_agrees_with_the_worked_example():
    assert signed_rank(CORN) == pytest.approx((15, 24, (24 - 96) / 120, 0.041259765625))


def test_wilcoxon_drops_zeros_and_gives_tied_differences_their_mean_rank():
    test = signed_rank([0, 0, -1, -1, 2, -2, -3, -3, -3, -5])
    ranks = [1.5, 1.5, 3.5, 3.5, 6, 6, 6, 8]  # The one positive difference has 3.5 of their 36.
    sums = [sum(itertools.compress(ranks, signs)) for signs in itertools.product((0, 1), repeat=8)]
    exact = sum(min(total, 36 - total) <= 3.5 for total in sums) / len(sums)
    assert test == pytest.approx((8, -1.5, (32.5 - 3.5) / 36, exact))


def test_equal_differences_do_not_turn_14_wins_of_14_among_15_optimizers_into_a_tie():
    steps = [1, *range(1, 14)]
    scores = by_seed(**{f"o{place}": [place * step for step in steps] for place in range(15)})
    assert {(pair.verdict, pair.test.p) for pair in all_pairs(scores)} == {("win", 2 / 2**14)}


def test_wilcoxon_with_ties_agrees_with_counting_every_choice_of_signs():
    differences = np.array([1, -1, 1, 2, 2, -3, 3, 3, 4, 5, -5, 6, 7, 7, -8, 9])
    ranks = np.array([2, 2, 2, 4.5, 4.5, 7, 7, 7, 9, 10.5, 10.5, 12, 13.5, 13.5, 15, 16])
    sums = np.array(list(itertools.product((-1, 1), repeat=16))) @ ranks
    assert signed_rank(differences).p == pytest.approx(np.mean(abs(sums) >= np.sign(differences) @ ranks))


@pytest.mark.parametrize(
    ("seeds", "method"), [(31, "exact"), (100, "exact"), (MOST_EXACT_SEEDS + 1, "approx")]
)
def test_wilcoxon_without_ties_agrees_with_scipy(seeds, method):
    differences = np.random.default_rng(101).normal(0.2, 1, seeds)
    assert signed_rank(differences).p == pytest.approx(stats.wilcoxon(differences, method=method).pvalue)


def test_wilcoxon_with_all_differences_equal_is_the_sign_test():
    assert signed_rank([1] * 22 + [-1] * 9).p == pytest.approx(
        2 * sum(math.comb(31, k) for k in range(10)) / 2**31
    )


@pytest.mark.parametrize(
    ("p_values", "adjusted"),
    [
        ([0.01, 0.04, 0.03, 0.005], [0.03, 0.06, 0.06, 0.02]),  # 0.04 times 1 is raised to 0.03 times 2.
        ([0.6, 0.7], [1, 1]),
        ([], []),
    ],
)
def test_holm_steps_down(p_values, adjusted):
    assert holm(p_values) == pytest.approx(adjusted)


def test_runs_are_paired_by_seed_and_not_by_position():
    # Instances differ by far more than the optimizers do, and b lacks seed 1.
    scores = {"a": {s: 100.0 * s for s in range(1, 9)}, "b": {s: 101.0 * s for s in range(9, 1, -1)}}
    (comparison,) = all_pairs(scores)
    assert (comparison.seeds, comparison.verdict) == (7, "win")
    assert comparison.test == pytest.approx((7, -5, 1, 2 / 2**7))


def test_the_correction_turns_a_narrow_result_into_a_tie():
    first, base = [100 + difference for difference in CORN], [100] * 15
    assert all_pairs(by_seed(a=first, b=base))[0].verdict == "loss"
    mixed = [100 + (-1) ** seed * (seed + 0.5) for seed in range(15)]
    narrow, _ = compare_pairs(by_seed(a=first, b=base, c=mixed), [("a", "b"), ("b", "c")])
    assert (narrow.verdict, narrow.adjusted_p) == ("tie", pytest.approx(2 * 0.041259765625))


def test_a_missing_run_does_not_weaken_the_correction_of_other_pairs():
    scores = by_seed(a=[1] * 6, b=range(2, 8), c=range(3, 8))
    tested, _ = compare_pairs(scores, [("a", "b"), ("a", "c")])
    assert (tested.verdict, tested.adjusted_p) == ("undecided", pytest.approx(2 * 2 / 2**6))


@pytest.mark.parametrize(("tests", "seeds"), [(1, 6), (3, 7), (6, 8), (10, 9), (45, 11)])
def test_the_seeds_needed_are_the_fewest_whose_least_p_passes(tests, seeds):
    assert tests * 2 / 2**seeds < 0.05 <= tests * 2 / 2 ** (seeds - 1)
    assert seeds_needed(tests) == seeds


@pytest.mark.parametrize(
    ("scores", "reason"),
    [
        (by_seed(a=[1] * 5, b=[2] * 5), "5 seeds in common, and a test needs 6"),
        ({"a": dict.fromkeys(range(9), 1), "b": dict.fromkeys(range(9, 18), 2)}, "0 seeds in common"),
        (by_seed(a=range(31), b=range(31)), "equal on every seed"),
        (by_seed(a=[1] * 31, b=[1] * 29 + [2, 3]), "differ on only 2 seeds"),
        (by_seed(a=[1] * 8, b=[2] * 7 + [math.inf]), "infinite"),
        (by_seed(a=[math.inf] * 8, b=[math.inf] * 8), "infinite"),
        (by_seed(a=[1] * 8), "no runs on the scenario"),
    ],
)
def test_an_impossible_test_is_not_made_and_says_why(scores, reason):
    (comparison,) = compare_pairs(scores, [("a", "b")])
    assert (comparison.test, comparison.verdict) == (None, "undecided")
    assert reason in worded(comparison.reason)


@pytest.mark.parametrize(("control", "needed", "tests"), [(None, 8, 6), ("a", 7, 3)])
def test_too_few_seeds_for_any_test_name_the_number_that_the_correction_needs(control, needed, tests):
    """6 * 2 / 2**8 and 3 * 2 / 2**7 are the first to fall below 0.05."""
    labels, analysis = analyzed(ladder("abcd", [short()], 3), control)
    assert pairwise_remarks(labels, analysis)[-1].endswith(
        f"3 seeds in common, and a test needs {needed} with the correction for {tests} tests."
    )


@pytest.mark.parametrize(("seeds", "record"), [(7, (0, 0, 0)), (8, (3, 0, 0))])
def test_a_clean_sweep_on_too_few_seeds_is_not_called_a_tie(seeds, record):
    labels, analysis = analyzed(ladder("abcd", [short()], seeds))
    assert analysis.record(method("a")) == record
    too_few = (
        "There is no verdict in 6 of 6 comparisons: "
        "with the correction for 6 tests, a significant difference needs at least 8 seeds."
    )
    assert pairwise_remarks(labels, analysis) == ([too_few] if seeds == 7 else [])


def test_a_control_makes_fewer_tests_and_is_named():
    labels, analysis = analyzed(ladder("abcd", [short()], 7), control="b")
    assert [analysis.record(method(name)) for name in "abcd"] == [(1, 0, 0), (2, 0, 1), (0, 0, 1), (0, 0, 1)]
    assert pairwise_remarks(labels, analysis) == ["Only b is compared with each other optimizer."]


def test_wins_ties_and_losses_are_counted_over_scenarios():
    steady, swaying = [10] * 8, [9, 12, 7, 14, 5, 16, 3, 18]
    others = {"f1": range(11, 19), "f2": range(21, 29), "f3": swaying, "f4": range(1, 9), "f5": [11]}
    runs = [run for name in others for run in series("a", steady, short(name))]
    runs += [run for name, errors in others.items() for run in series("b", errors, short(name))]
    labels, analysis = analyzed(runs)
    assert (analysis.record(method("a"), method("b")), analysis.record(method("b"), method("a"))) == (
        (2, 1, 1),
        (1, 1, 2),
    )
    assert pairwise_remarks(labels, analysis)[0].startswith("There is no verdict in 1 of 5 comparisons")


@pytest.mark.parametrize(("optimizers", "q"), list(enumerate(NEMENYI, 2)))
def test_the_critical_difference_agrees_with_the_published_table(optimizers, q):
    expected = q * math.sqrt(optimizers * (optimizers + 1) / (6 * 14))
    assert critical_difference(optimizers, 14) == pytest.approx(expected, rel=5e-4)


def test_friedman_agrees_with_the_formula_worked_out():
    ranking = ranked([1, 5, 9], [10, 20, 30], [0.1, 0.3, 0.2], [4, 5, 6], [7, 8, 8], [2, 3, 40])
    # The rank sums are 6, 13.5 and 16.5; the one tie gives a correction of 1 - 6 / (6 * 24).
    statistic = (12 / (6 * 3 * 4) * (6**2 + 13.5**2 + 16.5**2) - 3 * 6 * 4) / (1 - 6 / 144)
    assert ranking.mean_ranks == pytest.approx({"a": 1, "b": 2.25, "c": 2.75})
    assert ranking.test[:2] == pytest.approx((statistic, math.exp(-statistic / 2)))  # 2 degrees of freedom
    assert ranking.test.cliques == [["a", "b"], ["b", "c"]]  # The critical difference is 1.35.


def test_no_ranks_are_told_apart_unless_friedman_finds_a_difference():
    ranking = ranked([1, 2, 3], [2, 3, 1], [3, 1, 2], [1, 2, 3])
    assert ranking.test.p > 0.05
    assert ranking.test.cliques == [["a", "b", "c"]]


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([[1]] * 9, "only one optimizer"),
        ([[1, 2]] * 9, "needs three optimizers"),
        ([[1, 2, 3]] * 2, "3 optimizers need 3"),
        ([[4, 4, 4], [7, 7, 7]] * 5, "all optimizers tie"),
    ],
)
def test_an_impossible_friedman_test_is_not_made_and_says_why(rows, reason):
    ranking = ranked(*rows)
    assert ranking.test is None
    assert reason in worded(ranking.reason)


def test_a_scenario_that_an_optimizer_lacks_is_left_out_of_the_ranks_and_named():
    runs = ladder("abc", [short("f1"), short("f2"), short("f3")], 1) + ladder("ab", [short("f4")], 1)
    labels, analysis = analyzed(runs)
    assert analysis.ranking.mean_ranks == {method("a"): 1, method("b"): 2, method("c"): 3}
    assert ranking_remarks(labels, analysis) == [
        "Friedman's test over 3 scenarios gives chi-square = 6.00, p = 0.0498. "
        "The critical difference is 1.91.",
        "The ranks leave out f4, where no seed has a run of every optimizer.",
    ]


def test_two_runs_have_a_standard_error():
    assert summarize([1, 5]).standard_error == pytest.approx(2)


def test_the_best_and_the_ranks_go_by_the_mean_and_not_the_median():
    scores = by_seed(a=[1, 1, 10], b=[2, 2, 2])
    assert best_of(scores) == {"b"}
    assert rank({"s": scores, "without values": {}}, ["a", "b"]).mean_ranks == {"b": 1, "a": 2}


@pytest.mark.parametrize(
    ("samples", "average", "band"),
    [
        ([1, 5], "mean", (3, 1, 5)),
        ([0, 0, 9], "mean", (3, 0, 6)),
        ([0, 1, 2, 4, 50], "median", (2, 1, 4)),
        ([7], "median", (7, math.nan, math.nan)),
        ([1, math.inf], "mean", (math.nan,) * 3),
    ],
)
def test_a_band_is_the_standard_error_or_the_middle_half(samples, average, band):
    found = averaged(np.outer(samples, [1, 10]), average)
    np.testing.assert_allclose(found, np.outer(band, [1, 10]), atol=1e-12)


def test_the_recovery_is_the_mean_over_all_environments_but_the_first():
    run = made("a", 1, 1, short(environments=4, change_frequency=2))
    records = [replace(each, trace=[2 * k, k]) for each, k in zip(run.records, (99, 1, 2, 9), strict=True)]
    assert recovery([replace(run, records=tuple(records))]).tolist() == [[8, 4]]


def test_a_p_value_is_at_most_one():
    assert signed_rank([1, -1, 2, -2, 3, -3]).p == 1


def test_the_p_value_is_exact_up_to_the_stated_number_of_seeds():
    assert signed_rank([1] * 300).p == pytest.approx(2 / 2**300, rel=1e-9, abs=0)


def test_a_pair_without_runs_is_not_counted_in_the_correction():
    pairs = compare_pairs(by_seed(a=[1] * 6, b=range(2, 8)), [("a", "b"), ("a", "c"), ("c", "b")])
    assert (pairs[0].verdict, pairs[0].adjusted_p) == ("win", 2 / 2**6)
    assert all("no runs on the scenario" in worded(pair.reason) for pair in pairs[1:])


def test_a_record_against_one_opponent_counts_no_other():
    _, analysis = analyzed(ladder("abc", [short()], 7) + ladder("abc", [short("f2")], 1))
    assert (analysis.record(method("b"), method("a")), analysis.record(method("b"), method("c"))) == (
        (0, 0, 1),
        (1, 0, 0),
    )
    assert analysis.decided
    assert not analyzed(ladder("abc", [short()], 1))[1].decided


def test_a_gap_beyond_the_critical_difference_does_not_count_without_friedman():
    # The ranks 1.5 and 5.5 differ by more than 3.77, but chi-square is 9.14, and 11.07 is needed.
    ranking = ranked([1, 2, 3, 4, 5, 6], [1, 5, 4, 3, 2, 6], [2, 1, 3, 4, 6, 5], [2, 6, 4, 3, 1, 5])
    assert ranking.test.critical_difference < 4
    assert ranking.test.cliques == [list("abcdef")]


def test_cliques_may_overlap_and_nobody_forms_one_alone():
    assert ranked(*[[1, 2, 3, 4]] * 4).test.cliques == [["a", "b", "c"], ["b", "c", "d"]]  # CD is 2.35.
    assert ranked(*[[1, 2, 3], [1, 3, 2]] * 10).test.cliques == [["b", "c"]]  # CD is 0.74.


@pytest.mark.parametrize("small", [0, 1])
def test_a_verdict_follows_the_ranks_and_not_the_median_difference(small):
    """The first is 16 times level or slightly worse, and 15 times far better: ranks 136 against 360."""
    differences = [small * k for k in range(1, 17)] + [-100 - k for k in range(15)]
    scores = by_seed(a=[200 + each for each in differences], b=[200] * 31)
    win, loss = (compare_pairs(scores, [pair])[0] for pair in (("a", "b"), ("b", "a")))
    assert (win.verdict, loss.verdict, win.test.median_difference) == ("win", "loss", small)
