"""A module that the user has imported and then edited never gives its old score under the file's name."""

import importlib
import sys

import pytest

from gmpb_adapters import Scenario, Study, run

SCENARIO = Scenario(groups=(2,), change_frequency=5, environments=1)
MODULE = '''"""A corner."""
SHARE = 0.5

def search(problem, seed, sign=1):
    while not problem.finished:
        problem.evaluate(sign * SHARE * problem.lower)

def unused():
    return 3
'''


@pytest.fixture
def file(tmp_path, monkeypatch):
    path = tmp_path / "edited_corner.py"
    path.write_text(MODULE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    run(importlib.import_module("edited_corner").search, SCENARIO, 1)
    yield path
    del sys.modules["edited_corner"]


@pytest.mark.parametrize("edit", [("0.5", "0.25"), ("sign=1", "sign=-1"), (".lower", ".upper")])
def test_an_edit_is_refused_until_the_module_is_reloaded(file, edit):
    module = sys.modules["edited_corner"]
    old = run("edited_corner:search", SCENARIO, 1)
    file.write_text(MODULE.replace(*edit))
    with pytest.raises(ValueError, match="has been edited since it was imported"):
        run("edited_corner:search", SCENARIO, 1)
    for optimizer in ("edited_corner:search", module.search):
        with pytest.raises(ValueError, match="has been edited since it was imported"):
            Study(optimizer, SCENARIO)
    assert run(module.search, SCENARIO, 1).e_bbc == old.e_bbc  # An object is what it is in memory.
    importlib.reload(module)
    assert run("edited_corner:search", SCENARIO, 1).e_bbc != old.e_bbc


@pytest.mark.parametrize("edit", [("A corner.", "Told."), ("0.5", "0.5  # half"), ("return 3", "return 4")])
def test_an_edit_that_cannot_matter_needs_no_reload(file, edit):
    old = run("edited_corner:search", SCENARIO, 1)
    file.write_text(MODULE.replace(*edit))
    assert run("edited_corner:search", SCENARIO, 1).code == old.code
