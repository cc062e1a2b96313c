"""The pages on your own optimizer and on the baselines work as written."""

import re

from gmpb_adapters import load_results
from tests.pages import examples, python, shell


def test_the_guide_leads_from_a_function_to_a_report(tmp_path):
    guide = "docs/own-optimizer.md"
    (module, trial), (study,) = examples(guide), examples(guide, "toml")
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


def test_the_example_of_dg2_prints_what_its_comment_says(capsys):
    (example,) = examples("docs/baselines.md")
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*# (.*)", example)
