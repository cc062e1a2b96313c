"""docs/pymoo.md stays true."""

import re
from pathlib import Path

from benchmarks.pymoo_costs import COLUMNS, marks
from gmpb_adapters.optimizers.pymoo import listing

PAGE = (Path(__file__).parents[2] / "docs" / "pymoo.md").read_text("utf-8")


def test_the_table_shows_the_reactions_of_the_code():
    rows = [
        row.strip("| ").split(" | ")[:-2]
        for row in re.findall(r"^\| (?:optimizer|`pymoo:\w+`) .*", PAGE, re.M)
    ]
    assert rows == [["optimizer", *COLUMNS], *([f"`{line.name}`", *marks(line)] for line in listing())]


def test_the_examples_run_and_ask_and_tell_score_as_minimize(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("".join(re.findall(r"^```python\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)), {})
    by_minimize, by_ask_and_tell, *names = capsys.readouterr().out.splitlines()
    assert float(by_minimize) == float(by_ask_and_tell)
    assert names[0] == "pymoo:DE(CR=0.9,pop_size=50)"
    assert re.fullmatch(r"pymoo:GA\(pop_size=20\)#[0-9a-f]{12}", names[1])
