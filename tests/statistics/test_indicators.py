"""Named indicators and a user's functions get what the default pair gets."""

import functools
import io
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from gmpb_adapters import Scenario, compare, diagnose, run
from gmpb_adapters.comparison.selection import arrange
from gmpb_adapters.statistics.analysis import analyze
from gmpb_adapters.statistics.indicators import read_indicator
from tests.output.reports.helpers import crossed, family, gmpb, made, method, refusal, series, short, stored

RUNS = crossed([short("f1"), short("f2")], 6)
TINY = Scenario(groups=(2, 3), change_frequency=100, environments=3)


def gap(run):
    return run.offline_error - run.e_bbc


def test_each_indicator_has_its_own_means_verdicts_and_ranks():
    comparison = compare(RUNS, indicators=["e_bbc", "offline_error", gap])
    means = comparison.summary[["e_bbc_mean", "offline_error_mean", "gap_mean"]][:2]
    assert means.values.tolist() == [[1.4375, 9.875, 8.4375], [3.4375, 5.875, 2.4375]]
    assert comparison.tests.groupby("indicator").verdict.sum().to_dict() == {
        "e_bbc": "winwin",
        "offline_error": "lossloss",
        "gap": "lossloss",
    }
    assert list(comparison.ranks.mean_rank) == [1, 2, 2, 1, 2, 1]
    assert list(comparison.scores.label) == list("abbaba")


def test_beating_one_optimizer_is_not_beating_all():
    runs = series("a", [10] * 8) + series("b", range(21, 29)) + series("c", [9, 12, 7, 14, 5, 16, 3, 18])
    analysis, a = analyze(arrange(runs).grid, "e_bbc"), method("a")
    assert [analysis.verdict(family(), a, method(other)) for other in "bc"] == ["win", "tie"]
    assert (analysis.best_on(a), analysis.beats_all_on(a)) == ([family()], [])
    assert analyze(arrange(runs[:16]).grid, "e_bbc").beats_all_on(a) == [family()]
    assert analyze(arrange([*runs[:16], made("c", 99)]).grid, "e_bbc").beats_all_on(a) == []


@pytest.mark.parametrize(
    ("name", "share"), [("miss_rate", 3 / 4), ("Miss-Rate(target=5)", 1 / 4), ("miss_rate(target=0)", 1)]
)
def test_the_miss_rate_counts_errors_above_the_target(name, share):
    result = made("a", 1, 1, short(environments=4))
    records = [
        replace(each, best_value=-error) for each, error in zip(result.records, (1, 1.5, 5, 6), strict=True)
    ]
    assert read_indicator(name).of(replace(result, records=tuple(records))) == share


@pytest.mark.parametrize(
    ("name", "frequency", "used"),
    [
        ("error_after", 100, 10),
        ("error_after(share=0.14)", 50, 7),
        ("error_after(share=0.5)", 75, 38),
        ("error_after(share=1)", 100, 100),
    ],
)
def test_the_error_after_a_share_is_read_at_its_checkpoint(name, frequency, used):
    comparison = compare(made("a", 3, 1, short(change_frequency=frequency)), indicators=name)
    assert comparison.scores.score[0] == pytest.approx(3 * frequency / used)  # The trace falls as 1 / x.


def test_the_error_after_a_share_is_that_of_the_values_seen():
    seen = []

    def search(problem, seed):
        seen.extend(problem.evaluate(np.random.default_rng(101).uniform(-50, 50, (300, 5))))

    result = run(search, TINY, 101)
    errors = [each.optimum_value - max(seen[100 * k : 100 * k + 6]) for k, each in enumerate(result.records)]
    assert read_indicator("error_after(share=0.06)").of(result) == pytest.approx(np.mean(errors))


def test_the_diagnosis_gives_the_mean_parts_which_are_indicators_too():
    runs = [
        made("a", 10, 1, wrong_peak=9),
        made("a", 30, 2, wrong_peak=22),
        made("a", 5, 3, wrong_peak=2),
        made("b", 8, wrong_peak=1),
    ]
    comparison = compare(runs, indicators=["wrong_peak", "unrefined"])
    columns = ["label", "scenario", "runs", "error", "wrong_peak", "unrefined"]
    assert comparison.diagnosis[columns].values.tolist() == [
        ["a", "f1", 3, 15, 11, 4],
        ["b", "f1", 1, 8, 1, 7],
    ]
    assert comparison.summary[["wrong_peak_mean", "unrefined_mean"]].values.tolist() == [[11, 4], [1, 7]]


def test_runs_that_do_not_hold_their_parts_get_them_from_their_landscapes():
    runs = [run("baseline:random", TINY, seed) for seed in (101, 102)]
    older, expected = [replace(each, diagnosis=None) for each in runs], diagnose(runs).wrong_peak.mean()
    assert compare(older).diagnosis.wrong_peak[0] == pytest.approx(expected)
    assert compare(older, indicators="wrong_peak").scores.score[0] == pytest.approx(expected)


def test_runs_without_parts_get_a_caveat_and_no_number():
    runs = [made("a", 4, 1), made("a", 90, 2, diagnosis=None), made("b", 7, 1, diagnosis=None)]
    comparison = compare(runs, indicators="wrong_peak")
    rows = comparison.diagnosis[["runs", "error", "wrong_peak", "unrefined"]].fillna(-1)
    assert rows.values.tolist() == [[1, 4, 1, 3], [1, 7, -1, -1]]
    assert list(comparison.scores.score.fillna(-1)) == [1, -1]
    for caveats in (comparison.caveats, compare(runs).caveats):
        assert (
            sum("not split into wrong peak and unrefined for 2 runs of a, b" in each for each in caveats) == 1
        )


def test_a_function_is_called_once_for_each_run():
    calls = []
    comparison = compare(RUNS, indicators={"seconds": lambda run: calls.append(run) or run.seed})
    table = pd.read_csv(io.StringIO(comparison.to_csv()))
    assert (len(comparison.tests), len(comparison.scores), len(calls)) == (2, 2, len(RUNS))
    assert table.seconds_indicator.equals(table.seed.astype(float))
    assert set(table.seconds) == {1}


def test_any_function_has_a_name():
    functions = [lambda run: np.True_, functools.partial(gap), "MISS_RATE( target = 5 )"]
    assert list(compare(made("a", 1), indicators=functions).scores.indicator) == [
        "lambda",
        "gap",
        "miss_rate(target=5)",
    ]


@pytest.mark.parametrize(
    ("indicators", "words"),
    [
        ("ebbc", "did you mean 'e_bbc'"),
        ("miss_rate(targte=1)", "did you mean 'target'"),
        ("miss_rate(target=-1)", "an error of at least 0"),
        ("miss_rate(target='1')", "an error of at least 0"),
        ("error_after(share=0)", "above 0 and at most 1"),
        ("error_after(share=0.15)", "a multiple of 0.02"),
        ("error_after(share=1e-9)", "a multiple of 0.02"),
        ("error_after(share=10)", "above 0 and at most 1"),
        ("error_after(share=1.5)", "above 0 and at most 1"),
        ("error_after(share=True)", "above 0 and at most 1"),
        ([], "at least one indicator"),
        ([gap, gap], "two indicators are called gap"),
        ({"e_bbc": gap}, "the name of a built-in indicator"),
        (3, "or a function of a RunResult"),
        (lambda run: None, "gave None for a on f1 with seed 1"),
        (lambda run: math.nan, "gave nan"),
        (lambda run: -math.inf, "gave -inf"),
    ],
)
def test_a_bad_indicator_is_refused(indicators, words):
    with pytest.raises((TypeError, ValueError), match=words):
        compare(RUNS, indicators=indicators).to_csv()


def test_the_commands_take_indicators_and_seeds(tmp_path):
    options = ("--indicator", "miss_rate(target=1.2)", "--indicator", "unrefined", "--seeds", "1-2")
    exported = gmpb("export", stored(RUNS, tmp_path), "--table", "scores", *options).stdout
    assert list(pd.read_csv(io.StringIO(exported)).score) == pytest.approx(
        [0.5, 1, 0.75 * 1.1875, 0.75 * 3.1875]
    )
    assert "label,scenario,runs,error,wrong_peak" in gmpb("export", tmp_path, "--table", "diagnosis").stdout
    assert "goes only with" in refusal("export", tmp_path, "--table", "diagnosis", *options)


def test_titles_give_the_options_and_leave_a_functions_name_as_it_is():
    assert [
        read_indicator(each).title for each in ("e_bbc", "offline_error", "miss_rate", "error_after", gap)
    ] == [*("E_BBC", "Offline error", "Miss rate (target 1)", "Error after 10%", "gap")]


def test_a_function_can_be_named_on_the_command_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my_indicators.py").write_text("def scaled(run, by=1):\n    return by * run.e_bbc\n")
    command = ("export", stored([made("a", 3)], tmp_path / "runs"), "--table", "scores", "--indicator")
    table = pd.read_csv(io.StringIO(gmpb(*command, "my_indicators:scaled(by=2)").stdout))
    assert (table.indicator[0], table.score[0]) == ("scaled(by=2)", pytest.approx(6))
    assert "did you mean 'scaled'" in refusal(*command, "my_indicators:scale")
