"""The page on reactions shows the committed runs, and its example works."""

from itertools import product
from statistics import geometric_mean

import pytest
from scipy.stats import wilcoxon

from benchmarks.reference.reactions import CHECK, OPTIMIZERS, PAGE, TUNING, errors_by_reaction, page_text
from gmpb_adapters.solvers import find_solver
from tests.pages import examples

CHECKED = ("pymoo:DE", "pymoo:CMAES", "nevergrad:TwoPointsDE")


def test_the_table_shows_the_committed_runs_and_todays_auto():
    assert PAGE.read_text("utf-8") == page_text(), "run python -m benchmarks.reference.reactions"


@pytest.mark.parametrize(
    ("optimizer", "scenarios", "factor"),
    [(name, TUNING, 1.06) for name in OPTIMIZERS] + [(name, CHECK, 1) for name in CHECKED],
)
def test_auto_is_as_close_to_the_best_reaction_as_the_page_says(optimizer, scenarios, factor):
    errors = errors_by_reaction(optimizer, scenarios)
    means = {reaction: geometric_mean(runs.values()) for reaction, runs in errors.items()}
    assert means[find_solver(optimizer).auto] <= factor * min(means.values())


@pytest.mark.parametrize(
    ("optimizer", "scenarios"), [*product(OPTIMIZERS, [TUNING]), *product(CHECKED, [["f2"], ["f5"]])]
)
def test_auto_is_not_significantly_worse_than_no_reaction(optimizer, scenarios):
    errors = errors_by_reaction(optimizer, scenarios)
    auto = errors[find_solver(optimizer).auto]
    differences = [auto[run] - error for run, error in errors["none"].items()]
    assert wilcoxon(differences, alternative="greater").pvalue > 0.05


def test_the_example_names_each_reaction_that_was_used_and_shows_its_gain(capsys):
    exec(examples("docs/reactions.md")[0], {})
    errors = {name: float(error) for name, error in map(str.split, capsys.readouterr().out.splitlines())}
    assert list(errors) == ["none", "diversify", "warm-restart(spread=0.1)"]
    assert max(errors, key=errors.get) == "none"
