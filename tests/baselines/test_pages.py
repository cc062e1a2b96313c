"""The guide works as written, and the reference tables belong to the study files."""

import csv
import io
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from benchmarks.reference import summarize
from gmpb_adapters import Study, load_results, run_study
from tests.test_docs import examples

ROOT = Path(__file__).parents[2]


def test_the_guide_leads_from_a_function_to_a_report(tmp_path):
    def python(*arguments):
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        done = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    guide = (ROOT / "docs/own-optimizer.md").read_text("utf-8")
    study, commands = (re.search(f"```{kind}\n(.*?)```", guide, re.DOTALL)[1] for kind in ("toml", "sh"))
    module, trial = examples("docs/own-optimizer.md")
    (tmp_path / "my_optimizer.py").write_text(module)
    (tmp_path / "study.toml").write_text(study)
    own, random = map(float, python("-c", trial).split())
    assert own < random / 2
    for command in commands.splitlines():
        python("-m", "gmpb_adapters", *shlex.split(command)[1:])
    results = load_results(tmp_path / "results")
    assert results.groupby("label").size().tolist() == [7, 7, 7]
    errors = results[results.seed <= 6].groupby("label").e_bbc
    # This pins the committed table. Random search is the one baseline whose path no rounding can alter.
    table = pd.read_csv(summarize.HERE / "comparison.csv", index_col=["optimizer", "scenario"])
    assert errors.mean()["baseline:random"] == pytest.approx(
        table.e_bbc_mean.to_dict()["baseline:random", "f1"]
    )
    assert "Climber" in (tmp_path / "report.html").read_text("utf-8")


def test_the_example_of_dg2_prints_what_its_comment_says(capsys):
    (example,) = examples("docs/baselines.md")
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*# (.*)", example)


@pytest.mark.parametrize(
    ("name", "runs"),
    [
        ("validation-mpso", 31),
        ("validation-mqso", 31),
        ("cooperative", 15 * 6),
        ("comparison", (4 + 2 * 5) * 5 * 6),
        ("standard", 9 * 465),
    ],
)
def test_each_study_file_names_its_runs(name, runs):
    assert len(Study.from_file(summarize.STUDIES / f"{name}.toml")) == runs


def test_the_page_shows_the_committed_tables():
    page = summarize.PAGE.read_text("utf-8")
    assert page.count("<!-- table:") == 5
    assert summarize.filled(page) == page


def test_a_summary_takes_only_its_studys_runs_and_counts_the_missing(tmp_path):
    run_study(Study("baseline:random", "f1", seeds=(1, 2, 101), environments=5), tmp_path, jobs=1)
    text, missing = summarize.summarize("comparison", tmp_path)
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["seeds"], missing) == ("1-2", 418)
    assert float(row["e_bbc_mean"]) == pytest.approx(load_results(tmp_path).query("seed < 3").e_bbc.mean())
    with pytest.raises(ValueError, match="holds no run of the validation study"):
        summarize.summarize("validation", tmp_path)
