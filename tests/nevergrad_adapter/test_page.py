"""The two pages on nevergrad say what the code does."""

import nevergrad as ng
import numpy as np
import pytest

from gmpb_adapters import get_scenario
from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer
from tests.pages import ROOT, examples


def printed_by(page, capsys):
    exec("".join(examples(page)), {})
    return capsys.readouterr().out.split()


def test_the_guides_examples_run_and_both_loops_give_one_score(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    _, by_minimize, by_hand, *rest = printed_by("docs/nevergrad.md", capsys)
    assert float(by_minimize) == float(by_hand)
    assert rest == ["1", "nevergrad:TwoPointsDE(popsize=50)", "nevergrad:ConfPSO(popsize=20)"]
    assert len((tmp_path / "changes.csv").read_text().splitlines()) == 1 + 3


def test_the_checkpoint_example_resumes_to_the_same_score(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (resumed,) = printed_by("docs/nevergrad-details.md", capsys)
    function = GMPBFunction(get_scenario("f1", change_frequency=100, environments=3), seed=1)
    ReactiveOptimizer("OnePlusOne", function, seed=1).minimize(function)
    assert float(resumed) == function.benchmark.result().e_bbc


@pytest.mark.parametrize("scenario", ["f1", "f11"])
def test_the_first_step_of_cma_is_as_long_as_the_leaderboard_says(scenario):
    function = GMPBFunction(scenario, seed=101)
    function.parametrization.random_state.seed(101)
    optimizer = ng.optimizers.registry["CMA"](function.parametrization, budget=function.budget)
    steps = np.array([optimizer.ask().value for _ in range(100)])  # It starts at 0, in a box of width 100.
    assert f"a step of only {np.sqrt(np.mean(steps**2)):.0f}%" in (ROOT / "docs/leaderboard.md").read_text(
        "utf-8"
    )
