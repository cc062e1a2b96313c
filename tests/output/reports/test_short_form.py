"""The short summary: the verdict, the scores, one table and the main caveats."""

import pytest

from gmpb_adapters import compare, get_scenario
from gmpb_adapters.archive import quick_parts
from gmpb_adapters.comparison import flags
from gmpb_adapters.output.reports import console
from tests.output.reports.helpers import crossed, gmpb, ladder, made, series, short, stored

CLEAR = series("a", range(1, 9)) + series("b", range(11, 19)) + series("c", range(21, 29))
CLOSE = series("a", [1, 9] * 3) + series("b", [9, 2] * 3)


def test_four_optimizers_on_three_scenarios_take_at_most_40_lines_of_80_columns(tmp_path, monkeypatch):
    names = ["pymoo:DE(pop_size=50)", "nevergrad:TwoPointsDE", "cooperative:pymoo:CMAES", "mine:search"]
    runs = ladder(names, [short(name) for name in ("f1", "f2", "f3")], seeds=5)[:-1]
    monkeypatch.setattr(console, "width_of", lambda stream: 80)
    monkeypatch.setattr("gmpb_adapters.Comparison.to_html", lambda *arguments, **options: None)
    monkeypatch.chdir(tmp_path)
    result = gmpb("report", stored(runs, tmp_path))
    lines = (result.stdout + result.stderr).splitlines()
    assert len(lines) <= 40
    assert max(map(len, lines)) <= 80
    text = " ".join(result.stdout.split())
    assert text == " ".join(str(compare(runs)).split())
    # The first optimizer's errors are 1 + seed / 8, so their standard error is sqrt(10 / 4 / 5) / 8.
    assert f"{names[0]} {'*1.375 ± 0.088 ' * 3}" in text
    assert "mine:search lacks 1 run" in text
    assert "a test needs 8" in text


@pytest.mark.parametrize(
    ("runs", "control", "words"),
    [
        (
            CLEAR,
            None,
            "a has the best score, 4.500, and is significantly better than every other optimizer on f1.",
        ),
        (
            CLEAR,
            "c",
            "a has the best score, 4.500, and is significantly better than c on f1. "
            "c has place 3 of 3, with 24.50.",
        ),
        (
            CLOSE,
            None,
            "a has the best score, 5.000, but on no scenario is it "
            "significantly better than every other optimizer.",
        ),
        ([made("a", 2), made("b", 1)], None, "b has the best score, 1.000, but no test can confirm that."),
        ([made("a", 2), made("b", 2), made("c", 3)], None, "a, b share the best score, 2.000."),
        ([made("a", 2)], None, "a scores 2.000."),
        (
            [made("a", 1, 1), made("b", 2, 2)],
            None,
            "there are no scores, and so there is no overall verdict.",
        ),
    ],
)
def test_the_verdict_claims_only_what_the_tests_show(runs, control, words):
    assert str(compare(runs, control=control)).splitlines()[0] == f"By E_BBC, {words}"


def test_another_indicator_has_its_score_and_its_winner_named():
    lines = str(compare(crossed([short()], 1))).splitlines()
    assert lines[0].endswith("By offline error, the best is b.")
    assert [line.split() for line in lines[5:7]] == [
        ["a", "1.125", "1.00", "9.250"],
        ["b", "3.125", "2.78", "5.250"],
    ]


def test_many_scenarios_continue_in_tables_that_fit_the_line():
    text = str(compare(ladder("ab", [short(f"f{k}") for k in range(1, 16)], 2)))
    assert text.count("*1.188 ± 0.062") == 15
    assert max(len(line) for line in text.splitlines() if "±" in line) <= 80


def test_shipped_runs_of_an_earlier_revision_stay_marked_under_any_label(monkeypatch):
    (outdated,) = {part.method for part in quick_parts() if part.method.optimizer == "nevergrad:CMA"}
    monkeypatch.setattr(flags, "AWAITING_NEW_RUNS", {outdated})
    own = made("mine", 1e6, 1, get_scenario("f1", environments=1))
    comparison = compare(own, reference=outdated.optimizer, labels={outdated.optimizer: "Rival"})
    assert "mine has place 2 of 2" in str(comparison)
    for text in (str(comparison), comparison.to_latex(), comparison._repr_html_().partition("<details")[0]):
        assert "The runs of Rival are of an earlier revision" in text
        assert "archive supplies runs of Rival." in text


def test_too_few_seeds_are_one_note_even_if_the_scenarios_need_different_numbers():
    runs = ladder("abc", [short()], 2) + ladder("ab", [short("f2")], 2)
    reason = "the optimizers have 2 seeds in common, and a test needs 6 to 7."
    assert f"There is no verdict in 4 comparisons: {reason}" in str(compare(runs))
