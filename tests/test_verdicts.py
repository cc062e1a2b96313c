"""The figures and verdicts in the manual's sentences follow from the archive or from its tables."""

import re

import numpy as np
import pandas as pd

from gmpb_adapters import compare
from gmpb_adapters.archive import shipped_runs
from gmpb_adapters.archive.costs import measured_costs
from gmpb_adapters.studies.suites import SUITES
from tests.pages import section

ES, PSO = "baseline:cooperative-es", "baseline:cooperative-pso"


def says(page, words):
    return words in " ".join(section(page).split())


def table(page, name):
    """The cells of a generated table as text, by the first column and the heading."""
    text = re.search(rf"<!-- table: {name} -->(.*?)<!-- end", section(page), re.DOTALL)[1]
    header, _, *rows = (
        re.split(r" ?\| ?", line)[1:-1] for line in re.sub("[`*]", "", text).strip().splitlines()
    )
    return pd.DataFrame(rows, columns=header).set_index(header[0])


def numbers(cells):
    return cells.apply(pd.to_numeric)


def test_the_lead_over_the_published_algorithms():
    rows = table("README.md", "scores to beat").loc["CEC 2025 competition"]
    ours, theirs = (numbers(row.str.removeprefix("at least ")) for _, row in rows.iloc[:, 1:].iterrows())
    assert (theirs // ours).to_dict() == {"E_BBC": 9, "offline error": 4}
    assert says("README.md", "over four times better on the same instances; by E_BBC it is nine times better")


def test_the_quick_suites_share_of_the_evaluations():
    assert SUITES["quick"].evaluations < 0.01 * SUITES["standard"].evaluations
    assert says("docs/scores.md", "under 1% of the standard protocol's evaluations")


def test_the_cost_of_nichega_at_full_length():
    evaluations = 5 * 31 * 30 * 25_000
    assert measured_costs().microseconds["pymoo:NicheGA"] * evaluations / 3600e6 > 5
    assert says("docs/scores.md", "would take over five CPU hours")


def test_cooperative_es_beats_cooperative_pso_everywhere():
    tests = compare(shipped_runs([ES, PSO], SUITES["standard"].scenarios), control=ES).tests
    assert list(zip(tests["first"], tests.verdict, strict=True)) == [(ES, "win")] * 30
    assert says("docs/scores.md", "better than `cooperative-pso` on all 15, by both indicators")


def test_the_first_environments_share_of_the_offline_error():
    runs = shipped_runs([ES], SUITES["standard"].scenarios)
    errors = np.array([[record.offline_error for record in run.records] for run in runs]).reshape(15, 31, 30)
    shares = errors[..., 0].sum(axis=1) / errors.sum(axis=(1, 2))
    assert says("docs/baselines.md", f"makes {100 * shares.min():.0f} to {shares.max():.0%} of its offline")


def test_where_cooperative_es_weakens():
    cells = table("docs/baselines.md", "weaknesses")
    ours, rival = (numbers(cells[name].str.split(" / ", expand=True)) for name in cells)
    assert (ours < rival).all(axis=None)
    assert [round(ours[0][f"{name} with squared widths"] / ours[0][name]) for name in ("f1", "f5")] == [7, 9]
    assert says("docs/baselines.md", "about seven times on f1 and nine times on f5")


def test_what_not_reacting_costs():
    errors = numbers(table("docs/reactions.md", "reactions"))
    assert (errors["warm-restart 0.15"] < errors.restart).all()
    ratios = (errors.none / errors.min(axis=1)).drop("pymoo:ES")
    assert says("docs/choose.md", f"not reacting gave {ratios.min():.1f} to {ratios.max():.1f} times")


def test_what_carries_over_to_the_drifting_signal():
    unreacting, misfit = (column for _, column in numbers(table("docs/tracking.md", "signal")).items())
    assert misfit["pymoo:DE(pop_size=20)"] < misfit[ES] / 3 < misfit.median() / 3
    helped = (misfit < unreacting)[unreacting.notna()]
    assert (len(helped), helped.index[~helped].tolist()) == (5, ["cooperative:pymoo:DE"])
    assert says("docs/tracking.md", "it helps four of the five stock optimizers, and harms cooperative DE")


def test_the_largest_difference_from_the_published_runs():
    differences = numbers(table("docs/competition.md", "validation")).drop(columns="mean").stack().abs()
    assert (len(differences), differences.idxmax()) == (24, ("mPSO", "F10"))
    assert differences.max() < 3
    assert says("docs/competition.md", "within three standard errors. The largest is that of mPSO on F10")
