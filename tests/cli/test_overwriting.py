"""No command replaces a file of the user's unasked, or one of its own inputs."""

import sys
from pathlib import Path

import pytest

from gmpb_adapters import get_scenario, run
from gmpb_adapters.results.folder import save_run
from tests.studies.helpers import gmpb_here

STUDY = """
optimizers = ["baseline:random"]
scenarios = ["f1"]
seeds = [1]
environments = 2
change_frequency = 10
"""
PLOT = "plot f1 --set environments=2 --kind contour --resolution 5 --dpi 20"


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("study.toml").write_text(STUDY)
    scenario = get_scenario("f1", environments=2, change_frequency=10)
    return save_run(run("baseline:random", scenario, 1), "results")


DEFAULT_NAMES = {
    "report results --indicator e_bbc --figures .": ["report.html", "diagnosis.pdf"],
    PLOT: ["landscape.png"],
    f"{PLOT} --animate": ["landscape.gif"],
}


@pytest.mark.parametrize("command", DEFAULT_NAMES)
def test_a_default_name_replaces_only_our_own_file(command):
    paths, mine = [Path(name) for name in DEFAULT_NAMES[command]], "<title>GMPB results</title> gmpb-adapters"
    for path in paths:
        path.write_text(mine)
        assert path.name in gmpb_here(command, status=2).stderr
        assert path.read_text() == mine
        path.unlink()
    gmpb_here(command)
    for path in paths:
        path.write_bytes(path.read_bytes() + b"older")
    gmpb_here(command)
    assert not any(path.read_bytes().endswith(b"older") for path in paths)


def test_a_name_that_was_given_replaces_any_other_file():
    Path("notes.py").write_text("mine")
    gmpb_here("export results --out notes.py")
    assert "baseline:random" in Path("notes.py").read_text()


@pytest.mark.parametrize("command", ["report", "export"])
@pytest.mark.parametrize("name", ["study.toml", "results/../study.toml", "link", "my_indicator.py"])
def test_no_output_replaces_an_input(command, name, stored):
    sys.modules.pop("my_indicator", None)  # A real command starts without that of another test.
    Path("my_indicator.py").write_text("def last(result):\n    return result.records[-1].error\n")
    Path("link").symlink_to(stored)
    before = Path(name).read_bytes()
    gmpb_here(f"{command} results --study study.toml --indicator my_indicator:last --out {name}", status=2)
    assert Path(name).read_bytes() == before
