"""The page on reactions shows the committed runs, and its example works."""

from statistics import geometric_mean

import pytest
from scipy.stats import wilcoxon

from benchmarks.reference.reactions import OPTIMIZERS, PAGE, TUNING, errors_by_reaction, page_text
from gmpb_adapters.optimizers import find_solver
from tests.pages import examples


def test_the_table_shows_the_committed_runs_and_todays_auto():
    assert PAGE.read_text("utf-8") == page_text(), "run python -m benchmarks.reference.reactions"


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
def test_auto_is_as_close_to_the_best_reaction_as_the_page_says(optimizer):
    errors = errors_by_reaction(optimizer, TUNING)
    means = {reaction: geometric_mean(runs.values()) for reaction, runs in errors.items()}
    assert means[find_solver(optimizer).auto] <= 1.06 * min(means.values())


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
def test_auto_is_not_significantly_worse_than_no_reaction(optimizer):
    errors = errors_by_reaction(optimizer, TUNING)
    auto = errors[find_solver(optimizer).auto]
    differences = [auto[run] - error for run, error in errors["none"].items()]
    assert wilcoxon(differences, alternative="greater").pvalue > 0.05


def test_the_example_names_each_reaction_that_was_used(capsys):
    exec(examples("docs/reactions.md")[0], {})
    first, second, third = (line.split()[0] for line in capsys.readouterr().out.splitlines())
    assert (first, third) == ("none", "warm-restart(spread=0.1)")
    assert second != "auto"
