"""The examples of docs/publish.md, and the competition's export, run as pasted."""

import re
import shlex
from pathlib import Path

from gmpb_adapters.output.reports.figures import KINDS
from tests.output.reports.helpers import gmpb
from tests.pages import examples, section


def test_the_examples_run_and_write_what_they_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = examples("docs/publish.md", "sh") + examples("docs/competition.md", "sh")
    for command in (each for each in commands if not each.startswith("gmpb verify")):
        words = shlex.split(command.replace("\\\n", ""))[1:]
        gmpb(*words, *["--jobs", "1"] * (words[0] == "run"))
    names = {}
    exec("".join(examples("docs/publish.md")), names)
    assert names["figure"].get_figwidth() == 3.5
    written = {"results", "report.html", "figures", "tables.tex", "shift.pdf", "summary.csv", "entry", "ioh"}
    assert {path.name for path in tmp_path.iterdir()} == {*written, "both.pdf"}
    assert re.findall(r"\\label\{tab:gmpb-(.*)\}", Path("tables.tex").read_text("utf-8")) == [
        f"{indicator}{factor}"
        for indicator in ("e-bbc", "offline-error")
        for factor in ("", "-by-shift-severity")
    ]
    assert all(
        "cannot enter that of 2027" in path.read_text() for path in Path("entry").glob("*/instances.txt")
    )


def test_every_kind_of_figure_is_listed():
    page = section("docs/publish.md#add-the-figures")
    assert sorted(re.findall(r'`"(\w+)"`', page)) == sorted(KINDS)
