"""docs/nevergrad.md says what the code does."""

import re
from pathlib import Path

from gmpb_adapters.optimizers.nevergrad import listing

PAGE = (Path(__file__).parents[2] / "docs" / "nevergrad.md").read_text("utf-8")


def test_the_table_has_each_listed_optimizer_with_its_reactions_and_costs():
    header, *rows = (
        [cell.strip(" `") for cell in line.strip("|").split("|")]
        for line in PAGE.splitlines()
        if line.startswith(("| optimizer |", "| `nevergrad:"))
    )
    documented = []
    for row in rows:
        marks = {word: mark for word, mark in zip(header[1:-2], row[1:-2], strict=True) if mark != "-"}
        documented.append((row[0], tuple(marks), *(word for word in marks if marks[word] == "auto")))
        assert all(int(cost.replace(",", "")) > 0 for cost in row[-2:])
    assert documented == listing()


def test_the_examples_run_and_both_loops_give_one_score(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("".join(re.findall(r"(?ms)^```python\n(.*?)^```", PAGE)), {})
    _, by_minimize, by_hand, *names = capsys.readouterr().out.split()
    assert float(by_minimize) == float(by_hand)
    assert names == ["nevergrad:TwoPointsDE(popsize=50)", "nevergrad:ConfPSO(popsize=20)"]
    assert len((tmp_path / "changes.csv").read_text().splitlines()) == 1 + 3
