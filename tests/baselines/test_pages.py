"""The pages on your own optimizer and on the baselines work as written."""

import re

import pytest

from gmpb_adapters import Scenario, load_results, run
from tests.pages import examples, python, shell


def test_the_guide_leads_from_a_function_to_a_report(tmp_path):
    guide = "docs/own-optimizer.md"
    (module, trial, _), (study,) = examples(guide), examples(guide, "toml")
    (tmp_path / "my_optimizer.py").write_text(module)
    (tmp_path / "study.toml").write_text(study)
    own, random = map(float, python(tmp_path, "-c", trial).split())
    assert own < random / 2
    for commands in examples(guide, "sh"):
        shell(tmp_path, commands)
    assert load_results(tmp_path / "results").groupby("label").size().tolist() == [7, 7]
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "Climber" in report
    assert "baseline:cooperative-pso (shipped)" in report


@pytest.mark.filterwarnings("error::gmpb_adapters.basics.warning.ResultsWarning")
@pytest.mark.parametrize("name", ["ask_and_tell", "own_loop"])
def test_the_guides_wrappers_climb_a_cone(name):
    exec(examples("docs/own-optimizer.md")[2], wrappers := {})
    cone = Scenario(groups=(3,), peaks=1, tau_range=0, change_frequency=1500, environments=2)
    result = run(wrappers[name], cone, seed=101)
    assert result.records[0].error < 0.01
    assert name == "own_loop" or result.e_bbc < 0.01


def test_the_example_of_dg2_prints_what_its_comment_says(capsys):
    (example,) = examples("docs/baselines.md")
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*# (.*)", example)
