"""Tables on a terminal of 80 columns."""

import re

from gmpb_adapters.reports import console
from gmpb_adapters.reports.console import Table, as_text

NAMES = ["cooperative:nevergrad:TwoPointsDE(popsize=50,true_groups=True)", "baseline:cooperative-pso"]


def words_of(text):
    return set(re.findall(r"[\w=.-]+", text))


def test_no_word_of_a_table_is_cut_and_no_line_is_too_long(capsys, monkeypatch):
    rows = [
        [short_name, name, "warm-restart(spread=0.05)", "123.456 (12.3)"]
        for short_name, name in zip("ab", NAMES, strict=True)
    ]
    table = Table(
        "A title that is long " * 5, ("scenario", "optimizer", "reaction"), ("offline error",), rows
    )
    monkeypatch.setattr(console, "width_of", lambda stream: 80)
    console.show([table])
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 80
    assert words_of(text) >= words_of(" ".join(cell for row in rows for cell in row))
    assert NAMES[0] in as_text([table])  # A file gets each name on one line.


def test_what_all_rows_share_is_said_once():
    rows = [["f1", "a", "31"], ["f1", "b", "31"]]
    text = as_text(
        [Table("T", ("scenario", "optimizer"), ("runs",), rows, once=("scenario", "optimizer", "runs"))]
    )
    assert text.splitlines()[1] == "All rows: scenario = f1; runs = 31"
    assert (text.count("f1"), text.count("31"), text.split()[-2:]) == (1, 1, ["a", "b"])
