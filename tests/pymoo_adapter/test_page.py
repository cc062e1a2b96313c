"""The two pages on pymoo stay true."""

import re

from benchmarks.pymoo_costs import COLUMNS, marks
from gmpb_adapters.optimizers.pymoo import listing
from tests.pages import ROOT, examples

DETAILS = "docs/pymoo-details.md"


def test_the_table_shows_the_reactions_of_the_code():
    rows = [
        row.strip("| ").split(" | ")[:-2]
        for row in re.findall(r"^\| (?:optimizer|`pymoo:\w+`) .*", (ROOT / DETAILS).read_text("utf-8"), re.M)
    ]
    assert rows == [["optimizer", *COLUMNS], *([f"`{line.name}`", *marks(line)] for line in listing())]


def test_the_examples_run_and_every_way_scores_as_minimize(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("".join(examples("docs/pymoo.md") + examples(DETAILS)), {})
    by_minimize, by_ask_and_tell, details, *names, resumed = capsys.readouterr().out.splitlines()
    assert float(by_minimize) == float(by_ask_and_tell) == float(resumed)
    assert details == "{'detections': 2, 'restarts': 2, 'revivals': 0, 'spread': 0.05}"
    assert names[0] == "pymoo:DE(CR=0.9,pop_size=50)"
    assert re.fullmatch(r"pymoo:GA\(pop_size=20\)#[0-9a-f]{12}", names[1])
