import re
import shutil
from pathlib import Path

from gmpb_adapters import Study
from gmpb_adapters.studies.suites import SUITES
from tests.pages import examples, section

TESTS = Path(__file__).parents[1]


def test_the_study_file_of_the_docs_is_a_study(tmp_path):
    (text,) = examples("docs/studies.md#the-study-file", "toml")
    (tmp_path / "study.toml").write_text(text)
    assert len(Study.from_file(tmp_path / "study.toml")) == 4 * 5 * 31


def test_the_examples_of_the_docs_read_stored_results(tmp_path, monkeypatch):
    shutil.copytree(TESTS / "results" / "format-1", tmp_path / "results")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(examples("docs/results.md")), names)
    assert (len(names["runs"]), len(names["environments"])) == (3, 2 + 3 + 3)
    assert names["trace"].shape[1] == len(names["document"]["trace_checkpoints"])


def test_the_table_of_suites_gives_the_runs_of_each():
    text = section("docs/studies.md#suites")
    rows = re.findall(r"\| `([\w-]+)` \| (\S+) to ([\w-]+).* \| 1 to (\d+) \| \D*(\d+) \|", text)
    assert [name for name, *_ in rows] == list(SUITES)
    for name, first, last, seeds, environments in rows:
        scenarios = SUITES[name].scenarios
        assert (scenarios[0].name, scenarios[-1].name) == (first, last)
        assert SUITES[name].seeds == range(1, int(seeds) + 1)
        assert {each.environments for each in scenarios} == {int(environments)}
