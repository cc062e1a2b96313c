"""The one progress bar, in a notebook and in a file."""

import builtins

import pytest

from gmpb_adapters.basics import progress
from gmpb_adapters.basics.progress import ProgressBar


class ZMQInteractiveShell:
    """Rich knows a notebook by the name of this class."""


@pytest.mark.filterwarnings("error")
def test_a_notebook_gets_one_line_that_is_redrawn_and_no_warning(monkeypatch, capsys):
    monkeypatch.setattr(builtins, "get_ipython", ZMQInteractiveShell, raising=False)
    with ProgressBar("runs", at_once=True) as bar:
        for done in range(5):
            bar.update(done, 4)
            bar.announce("all is well")
        bar.announce("FAILED", urgent=True)
    failure, last, rest = capsys.readouterr().err.split("\n")
    assert failure.endswith("\r[4/4] FAILED")
    assert last.split("\r")[-1].rstrip() == "[####################] 4 of 4 runs"
    assert not rest


def test_many_steps_print_few_lines_into_a_file(monkeypatch, capsys):
    now = 0
    monkeypatch.setattr(progress.time, "monotonic", lambda: now)
    with ProgressBar("evaluations") as bar:
        for now in range(101):
            bar.update(now, 100)
    assert capsys.readouterr().err.splitlines() == [
        "[2/100] evaluations; about 98 s left",
        "[33/100] evaluations; about 67 s left",
        "[79/100] evaluations; about 21 s left",
    ]


def test_a_bar_that_is_not_shown_prints_nothing(capsys):
    with ProgressBar("runs", shown=False, at_once=True) as bar:
        bar.update(1, 2)
        bar.announce("FAILED", urgent=True)
    assert capsys.readouterr() == ("", "")
