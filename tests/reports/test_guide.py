"""The examples of docs/reports.md run as pasted."""

import re
import shlex
from pathlib import Path

from gmpb_adapters.significance import seeds_needed
from tests.pages import ROOT, examples
from tests.reports.helpers import gmpb

GUIDE = ROOT / "docs" / "reports.md"


def test_the_examples_run_and_write_what_they_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("".join(examples(GUIDE)), names)
    assert list(names["against"].summary.label) == ["baseline:mqso", "baseline:cooperative-pso (shipped)"]
    assert r"\label{tab:pilot-e-bbc}" in Path("table.tex").read_text("utf-8")
    for command in examples(GUIDE, "sh"):
        gmpb(*shlex.split(command)[1:])
    written = {"report.html", "table.tex", "tables.tex", "recovery.pdf", "summary.csv", "entry", "ioh"}
    assert {path.name for path in tmp_path.iterdir()} == {"results", *written}


def test_the_table_of_seeds_is_what_the_warning_goes_by():
    rows = re.findall(r"^\| (?:optimizers|fewest seeds).*?\|(.*)\|$", GUIDE.read_text("utf-8"), re.MULTILINE)
    optimizers, all_pairs, with_control = ([int(cell) for cell in row.split("|")] for row in rows)
    assert all_pairs == [seeds_needed(count * (count - 1) // 2) for count in optimizers]
    assert with_control == [seeds_needed(count - 1) for count in optimizers]
