"""The advice of docs/choose.md follows from the archive."""

import re

import numpy as np
import pytest

from benchmarks.reference.leaderboard_findings import shortlist
from gmpb_adapters import leaderboard
from gmpb_adapters.comparison.leaderboard import make_board, score_against
from gmpb_adapters.statistics.scores import score
from tests.archive.helpers import means_on, scores_on
from tests.output.reports.helpers import method
from tests.pages import section

SIZES = ("quick", "quick-100", "quick-200")
STOCK = r"^(pymoo|nevergrad):\w+$"


def against_de(optimizer, suite):
    board = make_board(None, suite, "e_bbc")
    methods = {entry.optimizer: entry.method for entry in board.entries}
    return score_against(board.values, methods[optimizer], methods["pymoo:DE"])


def test_the_leaderboards_written_advice_holds():
    means = means_on("quick")
    together = means.filter(regex="^cooperative:", axis=0).rename(lambda name: name.partition(":")[2])
    ratios = (together / means).dropna()
    assert (ratios.drop(columns="f5") < 1).all(axis=None)
    assert ratios.idxmin(axis=1).mode().tolist() == ["f4"]
    on_separable = [means.f4.filter(regex=f"^{each}:").idxmin() for each in ("pymoo", "nevergrad")]
    assert on_separable == ["pymoo:GA", "nevergrad:DiscreteOnePlusOne"]
    for scenarios, best_in_pymoo in ((["f1", "f3"], "pymoo:CMAES"), (["f2", "f4"], "pymoo:DE")):
        scores = np.log(together[scenarios]).mean(axis=1)
        leaders = [scores.filter(regex=f"^{each}:").idxmin() for each in ("pymoo", "nevergrad")]
        assert leaders == [best_in_pymoo, "nevergrad:RealSpacePSO"]
    board = leaderboard().set_index("optimizer")
    assert board.score["cooperative:nevergrad:OnePlusOne"] > board.score["pymoo:GA"]
    assert board.score.filter(regex="(?i)random").idxmin() == "nevergrad:RandomSearch"
    stock = board.filter(regex="^(pymoo|nevergrad):", axis=0)
    assert np.ptp(stock.unrefined) > np.ptp(stock.wrong_peak)
    assert (stock.wrong_peak > stock.unrefined)[:3].all()


def test_the_table_by_structure_names_no_optimizer_that_its_frameworks_best_beats_significantly():
    board = make_board(None, "quick", "e_bbc")
    on_f5 = {family: row for family, row in board.values.items() if family.scenario.name == "f5"}
    for name, values in (
        *((name, board.later_values) for name in ("pymoo:DE", "nevergrad:NGOpt", "nevergrad:DE")),
        ("nevergrad:NgIohTuned", board.values),
        *((name, on_f5) for name in ("pymoo:CMAES", "nevergrad:NgIohTuned")),
    ):
        ordered = [each for each in score(values).scores if each.optimizer.startswith(name.partition(":")[0])]
        (named,) = (each for each in ordered if each.optimizer == name)
        assert score_against(values, named, ordered[0]).ratio_low <= 1, name


def test_the_written_advice_on_long_runs_holds():
    means = means_on("standard")
    assert np.log(means.loc["pymoo:DE"]).mean() < np.log(means.loc["pymoo:GA"]).mean()


def test_the_shortlist_has_each_leader_and_those_that_it_does_not_beat_significantly():
    errors = {
        "pymoo:Worse": [4] * 8,
        "pymoo:Erratic": [1, 3.2] * 4,
        "pymoo:Best": [2] * 8,
        "pymoo:Best(pop_size=5)": [1] * 8,
        "nevergrad:Alone": [5] * 8,
        "cooperative:pymoo:Best": [1] * 8,
    }
    values = {"f1": {method(name): dict(enumerate(row)) for name, row in errors.items()}}
    _, (_, *cells) = shortlist({"a board": values})
    assert cells == [
        "`Best` (2.00, best of 3), `Erratic`",
        "`Alone` (5.00, no rival)",
        "`pymoo:Best` (1.00, no rival)",
    ]


@pytest.mark.parametrize("suite", SIZES)
def test_de_leads_in_cooperation_and_alone_beyond_50_variables(suite):
    assert scores_on(suite).filter(regex="^(?!baseline)").idxmin() == "cooperative:pymoo:DE"
    assert suite == "quick" or scores_on(suite).filter(regex=STOCK).idxmin() == "pymoo:DE"


@pytest.mark.parametrize("suite", SIZES)
def test_ga_ties_with_de_only_at_50_variables(suite):
    ratio = against_de("pymoo:GA", suite)
    assert (ratio.ratio_low <= 1, ratio.ratio_high > 1) == (suite == "quick", True)


def test_the_written_advice_on_200_variables_holds():
    growth = means_on("quick-200").f11 / means_on("quick").f1
    assert growth["pymoo:DE"] < 1.2
    assert min(growth["pymoo:GA"], growth["pymoo:NicheGA"]) > 2


def test_the_written_advice_on_the_challenging_setting_holds():
    scores = scores_on("quick-challenging")
    assert scores.filter(regex="^(?!baseline)").idxmin() == "cooperative:nevergrad:TwoPointsDE"
    assert scores.filter(regex=STOCK).idxmin() == "pymoo:CMAES"
    assert scores[["pymoo:GA", "nevergrad:TBPSA"]].max() < scores[["pymoo:DE", "cooperative:pymoo:DE"]].min()


def test_tuning_helped_only_pymoos_de_and_not_at_100_variables_and_hurt_at_200():
    def helped(suite):
        scores = scores_on(suite)
        tuned = scores.filter(like="(").index
        return [name for name in tuned if scores[name] < scores[name.partition("(")[0]]]

    assert (helped("quick"), helped("quick-100")) == (["pymoo:DE(pop_size=32)"], [])
    assert against_de("pymoo:DE(pop_size=32)", "quick-200").ratio_low > 1


def test_what_cooperation_gives_de_with_and_without_the_separable_scenario():
    gains = []
    for suite, separable in zip(SIZES, ("f4", "f9", "f14"), strict=True):
        logs = np.log(means_on(suite).loc["cooperative:pymoo:DE"] / means_on(suite).loc["pymoo:DE"])
        assert np.exp(logs.mean()) == pytest.approx(0.5, abs=0.05)
        gains.append(f"{1 - np.exp(logs.drop(separable).mean()):.0%}")
    shown = re.search(r"only (\d+%) at 50 variables, and (\d+%) at 200", section("docs/choose.md"))
    assert shown.groups() == (gains[0], gains[2])
