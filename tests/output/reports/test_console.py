"""Tables on a terminal of 80 columns."""

import io
import re
import sys

import pytest

from gmpb_adapters import compare
from gmpb_adapters.output.reports import console
from gmpb_adapters.output.reports.console import Table, as_text
from tests.output.reports.helpers import series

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


@pytest.mark.parametrize(("encoding", "sign"), [("utf-8", "±"), ("cp1252", "±"), ("ascii", r"\xb1")])
def test_a_comparison_prints_in_any_encoding_with_its_columns_in_line(encoding, sign, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    print(compare(series("a", [1, 3], label="λ-ES") + series("b", [4, 8])))
    lines = stream.buffer.getvalue().decode(encoding).splitlines()
    ours, theirs = (next(line for line in lines if f" {sign} {e}.000" in line) for e in (1, 2))
    assert ours.startswith("λ-ES" if encoding == "utf-8" else r"\u03bb-ES")
    assert ours.index(sign) == theirs.index(sign)


def test_the_text_of_a_comparison_can_be_saved_in_cp1252_whatever_the_terminal_has():
    assert b"2.000 \xb1 1.000" in str(compare(series("a", [1, 3]))).encode("cp1252")
