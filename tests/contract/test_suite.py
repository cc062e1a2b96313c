"""The contract suite as a user meets it: under pytest, in a folder outside the project."""

import importlib
import shutil
import sys
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests import warm
from tests.pages import ROOT, examples

EXAMPLES = ROOT / "examples"


@pytest.fixture(scope="module")
def failures(tmp_path_factory):
    """For each class or file that pytest ran, the messages of its failed tests."""
    folder = tmp_path_factory.mktemp("user")
    shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True)
    shutil.copy(Path(__file__).with_name("faulty_adapters.py"), folder / "test_faulty.py")
    selection = "scipy or TestSound or not named_scenario"
    command = [sys.executable, "-m", "pytest", "--tb=no", "--junitxml=report.xml", "-k", selection]
    done = warm.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == pytest.ExitCode.TESTS_FAILED, done.stdout + done.stderr
    found = defaultdict(list)
    for case in ElementTree.parse(folder / "report.xml").iter("testcase"):
        found[case.get("classname").rpartition(".")[2]] += [failure.get("message") for failure in case]
    return dict(found)


@pytest.mark.parametrize("name", ["TestSound", "TestSciPyAdapter", "test_scipy_adapter"])
def test_a_sound_adapter_passes(failures, name):
    assert failures[name] == []


@pytest.mark.parametrize(
    ("fault", "advice"),
    [
        ("FlipsTheSign", "minimises must get -F"),
        ("SkipsTheCount", "counted exactly once"),
        ("CountsRepeatsOnce", "with no cache"),
        ("ProbesAtTheStart", "must not use any of the budget"),
        ("NarrowsThePoints", "keep points and values as float64"),
        ("RoundsTheValues", "neither round nor rescale"),
        ("ShiftsTheSeed", "its seed to Benchmark unchanged"),
        ("TakesZeroForNoSeed", "its seed to Benchmark unchanged"),
        ("AssumesTheStandardBox", "benchmark.lower and benchmark.upper"),
        ("AssumesACube", "benchmark.lower and benchmark.upper"),
        ("Clips", "without clipping"),
        ("RaisesAtTheEnd", "evaluate_to_end, not evaluate"),
        ("SharesItsClockWithCopies", "not a closure"),
    ],
)
def test_a_faulty_adapter_fails_with_advice(failures, fault, advice):
    assert any(advice in message for message in failures[f"Test{fault}"])


def test_a_failed_assertion_shows_its_values(failures):
    assert any("assert 3 == 5" in message for message in failures["TestCountsRepeatsOnce"])


def test_without_pytest_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pytest", None)
    monkeypatch.delitem(sys.modules, "gmpb_adapters.testing", raising=False)
    with pytest.raises(ModuleNotFoundError, match=r"the extra \[testing\]"):
        importlib.import_module("gmpb_adapters.testing")


@pytest.mark.parametrize("name", ["scipy_adapter.py", "test_scipy_adapter.py", "scipy_solver.py"])
def test_the_guide_shows_the_example_files(name):
    assert (EXAMPLES / name).read_text("utf-8") in examples("docs/new-adapter.md")
