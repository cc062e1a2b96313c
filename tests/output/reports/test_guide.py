"""The examples of the pages on comparing, tuning and sweeps run as pasted."""

import re
import shlex
from pathlib import Path

import pandas as pd

from gmpb_adapters.statistics.significance import seeds_needed
from tests.output.reports.helpers import gmpb
from tests.pages import ROOT, examples

GUIDE = ROOT / "docs" / "reports.md"


def follow(page):
    """Run a page's Python and then its commands, and return the names that the Python defined."""
    names = {}
    exec("".join(examples(page)), names)
    for command in "".join(examples(page, "sh")).splitlines():
        gmpb(*shlex.split(command)[1:])
    return names


def test_the_examples_of_the_reference_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = follow("docs/reports.md")
    assert list(names["against"].summary.label) == ["baseline:mqso", "baseline:cooperative-pso (shipped)"]
    assert {path.name for path in tmp_path.iterdir()} == {"results", "report.html"}


def test_tuning_reports_the_best_setting_on_other_seeds(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = follow("docs/improve.md#tune-its-options")
    products = names["tuning"].summary.groupby("label").e_bbc_mean.prod()
    assert (len(products), names["winner"]) == (4, products.idxmin())
    assert set(names["paper"].summary.seeds) == {"1-31"}
    assert set(pd.read_csv("scores.csv").label) == {names["winner"], "baseline:mpso"}


def test_a_sweep_gives_a_table_and_a_figure_for_each_factor(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page, names = "docs/studies.md#sweep-a-setting", {}
    Path("sweep.toml").write_text(*examples(page, "toml"))
    run, *others = (shlex.split(line)[1:] for line in examples(page, "sh")[0].splitlines())
    for arguments in ([*run, "--jobs", 1], *others):
        gmpb(*arguments)
    exec(*examples(page), names)
    assert names["comparison"].factors == ["peaks", "shift_severity", "change_frequency", "swarms"]
    assert len(names["comparison"].summary) == 3 * 7
    assert Path("tables.tex").read_text("utf-8").count(r"\caption") >= 1 + 4
    legend = names["comparison"].plot("factor", factor="swarms").legends[0]
    assert [text.get_text() for text in legend.get_texts()] == ["mQSO"]
    assert Path("shift.pdf").read_bytes().startswith(b"%PDF")


def test_the_table_of_seeds_is_what_the_warning_goes_by():
    rows = re.findall(r"^\| (?:optimizers|fewest seeds).*?\|(.*)\|$", GUIDE.read_text("utf-8"), re.MULTILINE)
    optimizers, all_pairs, with_control = ([int(cell) for cell in row.split("|")] for row in rows)
    assert all_pairs == [seeds_needed(count * (count - 1) // 2) for count in optimizers]
    assert with_control == [seeds_needed(count - 1) for count in optimizers]
