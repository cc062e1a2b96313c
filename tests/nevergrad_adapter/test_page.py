"""The two pages on nevergrad say what the code does."""

import re
from pathlib import Path

from gmpb_adapters.optimizers.nevergrad import listing

GUIDE, DETAILS = (
    (Path(__file__).parents[2] / "docs" / name).read_text("utf-8")
    for name in ("nevergrad.md", "nevergrad-details.md")
)


def printed_by(page, capsys):
    exec("".join(re.findall(r"(?ms)^```python\n(.*?)^```", page)), {})
    return capsys.readouterr().out.split()


def test_the_table_has_each_listed_optimizer_with_its_reactions_and_costs():
    header, *rows = (
        [cell.strip(" `") for cell in line.strip("|").split("|")]
        for line in DETAILS.splitlines()
        if line.startswith(("| optimizer | none", "| `nevergrad:"))
    )
    documented = [
        (row[0], tuple(word for word, mark in zip(header, row, strict=True) if mark == "yes")) for row in rows
    ]
    assert documented == [(line.name, line.reactions) for line in listing()]
    assert all(int(cost.replace(",", "")) > 0 for row in rows for cost in row[-2:])


def test_the_guides_examples_run_and_both_loops_give_one_score(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    _, by_minimize, by_hand, *rest = printed_by(GUIDE, capsys)
    assert float(by_minimize) == float(by_hand)
    assert rest == ["1", "nevergrad:TwoPointsDE(popsize=50)", "nevergrad:ConfPSO(popsize=20)"]
    assert len((tmp_path / "changes.csv").read_text().splitlines()) == 1 + 3


def test_the_checkpoint_example_resumes_to_the_same_score(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert printed_by(DETAILS, capsys) == ["True"]
