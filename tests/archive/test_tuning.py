"""The tuned rows are the winners of one grid, and the manual states their gains."""

import re

import pandas as pd
import pytest

from benchmarks.reference import tuning
from gmpb_adapters import Study
from gmpb_adapters.archive import quick_parts
from gmpb_adapters.archive.runs import is_tuned
from gmpb_adapters.studies.study import jobs_of
from gmpb_core.adapting.reactions import NamedReaction
from tests.archive.helpers import scores_of, scores_on
from tests.pages import section
from tests.studies.helpers import gmpb_here

TUNED = {part.method for part in quick_parts() if is_tuned(part.method)}


def test_each_tuned_row_has_the_best_of_six_settings_on_the_tuning_seeds():
    assert TUNED
    runs = pd.read_csv(tuning.RUNS)
    assert set(runs.seed) == {101, 102}
    for method in TUNED:
        own = runs[runs.optimizer.str.startswith(method.optimizer.partition("(")[0] + "(")]
        assert own.groupby(["optimizer", "reaction"]).size().tolist() == [5 * 2] * 6
        means = own.pivot_table("e_bbc", ["optimizer", "reaction"], "scenario")
        optimizer, reaction = scores_of(means).idxmin()
        assert (optimizer, str(NamedReaction.parse(reaction))) == method[:2]


def test_an_unfinished_grid_has_no_winner(tmp_path, monkeypatch):
    winners = tuning.winners()
    assert set(winners.values()) >= TUNED
    runs = pd.read_csv(tuning.RUNS)
    runs.drop(runs.index[runs.optimizer == "pymoo:DE(pop_size=16)"][0]).to_csv(
        tmp_path / "a.csv", index=False
    )
    monkeypatch.setattr(tuning, "RUNS", tmp_path / "a.csv")
    assert set(tuning.winners()) == set(winners) - {"pymoo:DE"}


def test_the_grid_has_two_optimizers_of_each_framework():
    names = {
        job.optimizer.method.optimizer.partition("(")[0] for job in jobs_of(Study.from_file(tuning.GRID))
    }
    assert sorted(name.partition(":")[0] for name in names) == ["nevergrad", "nevergrad", "pymoo", "pymoo"]


def test_the_board_says_which_rows_were_tuned_and_how():
    printed = " ".join(gmpb_here("leaderboard").stdout.split()).partition("tuned on other seeds:")[2]
    for method in TUNED:
        assert f"{method.optimizer} with {method.reaction}" in printed


@pytest.mark.parametrize(
    ("column", "suite"), list(enumerate(["quick", "quick-100", "quick-200", "quick-challenging"]))
)
def test_a_gain_is_the_score_divided_by_that_of_the_stock_optimizer(column, suite):
    table = section("docs/choose.md#what-tuning-and-cooperation-give")
    rows = re.findall(r"^\| `(\S+)`.*? \|(.*)\|$", table, re.MULTILINE)
    assert {name for name, _ in rows} > {method.optimizer for method in TUNED}
    known = scores_on(suite)
    for name, cells in rows:
        stock = name.removeprefix("cooperative:").partition("(")[0]
        expected = [known[name] / known[stock]] if {name, stock} <= set(known.index) else []
        shown = list(map(float, cells.split("|")[column].split()[:1]))
        assert shown == pytest.approx(expected, abs=0.005)
