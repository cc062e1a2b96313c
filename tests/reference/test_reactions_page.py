"""The page on reactions shows the committed runs, and its example works."""

from benchmarks.reference.reactions import PAGE, page_text
from tests.pages import examples


def test_the_table_shows_the_committed_runs_and_todays_auto():
    assert PAGE.read_text("utf-8") == page_text(), "run python -m benchmarks.reference.reactions"


def test_the_example_names_each_reaction_that_was_used(capsys):
    exec(examples("docs/reactions.md")[0], {})
    first, second, third = (line.split()[0] for line in capsys.readouterr().out.splitlines())
    assert (first, third) == ("none", "warm-restart(spread=0.1)")
    assert second != "auto"
