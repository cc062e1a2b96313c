import math
import statistics
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.reference import leaderboard_tables
from gmpb_adapters import RunResult, leaderboard, load_reference
from gmpb_adapters.archive import shipped_runs
from gmpb_adapters.archive.costs import Costs
from gmpb_adapters.archive.runs import suite_runs
from gmpb_adapters.basics.warning import ResultsWarning
from gmpb_adapters.cli.leaderboard import _blocks
from gmpb_adapters.comparison import leaderboard as module
from gmpb_adapters.output.reports.console import _rendered
from gmpb_adapters.studies.suites import SUITES
from gmpb_core.landscape.diagnosis import Diagnosis, ErrorParts
from tests.studies.helpers import gmpb_here

BEST, SECOND = "baseline:cooperative-es", "baseline:cooperative-pso"
COLUMNS = "rank label optimizer reaction score low high wrong_peak unrefined microseconds shipped"
COLUMNS += " later same_as outdated"
QUICK = [run for run in suite_runs(SUITES["quick"]) if run.optimizer == BEST]


def like(run, factor=1.0, optimizer="mine:search"):
    """A run of the user's with the errors of this one times a factor, a quarter of them on wrong peaks."""
    errors = factor * np.array([record.error for record in run.records])
    records = tuple(
        replace(record, optimum_value=0.0, best_value=-error)
        for record, error in zip(run.records, errors.tolist(), strict=True)
    )
    changes = {"optimizer": optimizer, "records": records, "seconds": 7e-6 * run.evaluations}
    changes["revision"] = run.revision if optimizer == run.optimizer else 1
    return RunResult(**vars(run) | changes | {"diagnosis": Diagnosis(ErrorParts(errors / 4, 3 * errors / 4))})


def plain_score(table, column="e_bbc"):
    return statistics.geometric_mean(table.groupby("scenario")[column].mean())


def printed(runs):
    return _rendered(_blocks(module.make_board(runs, "quick", "e_bbc"), "quick"), 80, bold=False)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("indicator", ["e_bbc", "offline_error"])
def test_the_shipped_optimizers_stand_in_the_order_of_their_scores(indicator):
    table = leaderboard(indicator=indicator)
    assert list(table) == COLUMNS.split()
    assert list(table["rank"]) == list(range(1, len(table) + 1))
    assert table.score.is_monotonic_increasing
    assert (table.shipped & (table.low < table.score) & (table.score < table.high)).all()
    for name, runs in load_reference(suite="quick").groupby("optimizer"):
        (row,) = table[table.optimizer == name].itertuples()
        assert row.score == pytest.approx(plain_score(runs, indicator))
        assert row.wrong_peak + row.unrefined == pytest.approx(plain_score(runs))


def test_the_users_optimizer_takes_its_place_with_its_parts_and_cost(monkeypatch):
    monkeypatch.setattr(module, "measured_costs", lambda: Costs("any", {BEST: 2.5}))
    best, mine, third = leaderboard([like(run, 2) for run in QUICK])[:3].itertuples()
    assert (mine.rank, mine.label, mine.shipped) == (2, "mine:search", False)
    assert [mine.score, mine.low, mine.high] == pytest.approx([2 * best.score, 2 * best.low, 2 * best.high])
    assert [mine.wrong_peak, mine.unrefined] == pytest.approx([mine.score / 4, 3 * mine.score / 4])
    assert [best.microseconds, mine.microseconds] == pytest.approx([2.5, 7])
    assert math.isnan(third.microseconds)


def test_equal_scores_share_a_rank():
    table = leaderboard([like(run, 0.5, name) for run in QUICK for name in ("mine:a", "mine:b")])
    assert list(table["rank"][:3]) == [1, 1, 3]


def test_the_users_runs_of_a_shipped_optimizer_replace_the_shipped_ones():
    table = leaderboard([like(run, 2, BEST) for run in QUICK])
    assert list(table.shipped[table.optimizer == BEST]) == [False]


def test_longer_runs_are_cut_to_fit_and_runs_of_the_right_length_come_first():
    longer = [like(run) for run in shipped_runs([SECOND], ["f1", "f2", "f3", "f4", "f5", "f6"])]
    rows = load_reference("environment", suite="standard").query("optimizer == @SECOND and seed <= 12")
    first = rows[(rows.environment < 5) & rows.scenario.isin(["f1", "f2", "f3", "f4", "f5"])]
    (mine,) = leaderboard(longer).query("not shipped").itertuples()
    assert (mine.score, mine.microseconds) == pytest.approx((plain_score(first, "error"), 7))
    assert leaderboard([*longer, *(like(run, 0.5) for run in QUICK)]).label[0] == "mine:search"


@pytest.mark.parametrize(
    "spoil",
    [
        lambda run: replace(run, seed=13),
        lambda run: replace(run, complete=False),
        lambda run: replace(run, generator_version=99),
        lambda run: replace(run, scenario=replace(run.scenario, shift_severity=0)),
        lambda run: replace(run, scenario=replace(run.scenario, change_frequency=10**6)),
        lambda run: replace(run, scenario=replace(run.scenario, environments=4), records=run.records[:4]),
    ],
)
def test_one_run_that_is_not_the_suites_costs_the_rank(spoil):
    *runs, last = map(like, QUICK)
    with pytest.warns(ResultsWarning, match="mine:search has no rank, because it lacks 1 run: seed 12 of f5"):
        row = leaderboard([*runs, spoil(last)]).iloc[-1]
    assert row.label == "mine:search"
    assert row[["rank", "score"]].isna().all()


def test_too_few_runs_of_a_shipped_optimizer_leave_its_row_as_it_is():
    pilot = replace(like(QUICK[0], 5, BEST), label="my pilot")
    with pytest.warns(
        ResultsWarning, match=f"row of {BEST} shows its shipped runs, because yours lack 59 runs"
    ):
        table = leaderboard(pilot)
    assert table.dropna(subset="rank").equals(leaderboard())


def test_runs_of_two_versions_of_the_code_do_not_cover_a_suite_together():
    runs = [replace(like(run), code="ab"[run.seed > 6]) for run in QUICK]
    with pytest.warns(ResultsWarning, match="lacks 30 runs: seeds (1-6|7-12) of f1, f2, f3, f4, f5"):
        assert leaderboard(runs).query("not shipped")["rank"].isna().tolist() == [True, True]


def test_an_indicator_that_the_archive_cannot_give_ranks_only_the_users_runs():
    with pytest.warns(ResultsWarning, match="do not hold the error after 10%"):
        table = leaderboard(map(like, QUICK), indicator="error_after(share=0.1)")
    assert list(table.dropna(subset="rank").label) == ["mine:search"]


def test_the_command_gives_the_place_and_tests_it_against_both_neighbours():
    text = " ".join(printed([like(run, 2) for run in QUICK]).split())
    assert "2* mine:search" in text
    assert f"significantly worse than {BEST}: the ratio of their scores is 2.000" in text
    assert "significantly better than" in text
    noisy = [like(run, (0.8, 1.25)[run.seed % 2]) for run in QUICK]
    assert f"not significantly different from {BEST}" in " ".join(printed(noisy).split())


def test_the_command_fits_80_columns_and_names_an_unfair_advantage():
    name = "cooperative:nevergrad:RealSpacePSO(grouping='true',population=20)"
    text = printed([replace(like(run, 1e4, name), notes={"true_groups": True}) for run in QUICK])
    assert max(map(len, text.splitlines())) <= 80
    assert "was given the true variable groups (60 of 60 runs)" in " ".join(text.split())


@pytest.mark.parametrize("change", [{"notes": {"true_groups": True}}, {"detection": "sentinel"}])
def test_runs_that_did_another_job_have_a_score_and_take_no_rank(change):
    runs = [replace(like(run, 0.5), **change) for run in QUICK]
    with pytest.warns(ResultsWarning) as warned:
        table = leaderboard(runs)
    assert any("mine:search has no rank" in str(each.message) for each in warned)
    assert list(table["rank"].dropna()) == list(range(1, len(table)))
    assert table.score.iloc[-1] == pytest.approx(table.score[0] / 2)
    assert "-* mine:search 0.0" in " ".join(printed(runs).split())


@pytest.mark.parametrize(("indicator", "column"), [("e_bbc", "error"), ("offline_error", "offline_error")])
def test_later_is_the_score_without_the_first_environment(indicator, column):
    rows = load_reference("environment", suite="quick").query("environment > 0 and optimizer == 'pymoo:DE'")
    later = leaderboard(indicator=indicator).set_index("optimizer").later["pymoo:DE"]
    assert later == pytest.approx(plain_score(rows, column))
    assert f" {later:.1f} " in gmpb_here(f"leaderboard --indicator {indicator}").stdout


def test_an_indicator_with_negative_values_scores_nobody():
    with pytest.warns(ResultsWarning, match="negative values"):
        table = leaderboard(map(like, QUICK), indicator=lambda run: run.e_bbc - 0.01)
    assert table[["rank", "score"]].isna().all(axis=None)


def test_a_board_without_shipped_rows_ranks_the_users_runs_and_says_so(monkeypatch):
    monkeypatch.setattr(module, "shipped_coverage", lambda suite: {})
    with pytest.warns(ResultsWarning, match="No shipped optimizer covers this suite"):
        table = leaderboard([like(run, k, f"mine:{k}") for run in QUICK for k in (2, 1)])
    assert dict(zip(table.label, table["rank"], strict=True)) == {"mine:1": 1, "mine:2": 2}
    assert "No shipped optimizer covers this suite" in printed(None)


def test_an_infinite_error_comes_last_and_is_not_tested():
    runs = [like(run, math.inf if run.seed == 1 else 1) for run in QUICK]
    assert "cannot be tested" in printed(runs)
    with pytest.warns(ResultsWarning, match="infinite error"):
        assert leaderboard(runs).label.iloc[-1] == "mine:search"


def test_the_command_needs_no_folder_and_refuses_an_unknown_suite():
    assert "baseline:mpso" in gmpb_here("leaderboard --suite competition").stdout
    assert "did you mean 'quick'" in gmpb_here("leaderboard --suite quik", status=2).stderr


def test_the_command_names_the_shipped_rows_that_are_not_reproducible():
    quick, challenging = (
        " ".join(gmpb_here(f"leaderboard --suite {suite}").stdout.split())
        for suite in ("quick", "quick-challenging")
    )
    assert "The runs of nevergrad:NgIohTuned are not reproducible" in quick
    assert "nevergrad:NgIohTuned" in challenging
    assert "not reproducible" not in challenging


def test_only_the_quick_board_warns_that_it_favours_a_fast_start():
    assert "favour a fast start" in gmpb_here("leaderboard").stdout
    assert "fast start" not in gmpb_here("leaderboard --suite competition").stdout


def test_the_page_and_the_command_show_the_wrong_peak_as_the_same_share():
    runs = list(map(like, QUICK))
    board = module.make_board(runs, "quick", "e_bbc")
    header, *rows = leaderboard_tables._table(board.entries)
    (own,) = (row for row in rows if row[1] == "`mine:search`")
    assert own[header.index("wrong peak")] == "25%"
    assert " 25% " in next(line for line in printed(runs).splitlines() if "mine:search" in line)
