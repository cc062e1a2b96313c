"""Before a study resumes, it makes the start of one stored run again."""

import dataclasses
import itertools
import os
from pathlib import Path

import pytest

from gmpb_adapters import Scenario, Study, compare, run_study
from gmpb_adapters.storage import ResultsWarning, save_run
from tests.studies.helpers import files, gmpb_here

SCENARIO = Scenario(groups=(2,), change_frequency=10, environments=5)
pytestmark = pytest.mark.filterwarnings("error::gmpb_adapters.warning.ResultsWarning")


def reading(problem, seed):
    """What it reads matters only after a change."""
    while not problem.finished:
        with Path("calls").open("a") as calls:
            calls.write(".")
        problem.evaluate([float(Path("data").read_text()) * problem.environment, 0])


def counting(problem, seed):
    number = next(k for k in itertools.count() if not os.path.exists(f"used{k}"))  # noqa: PTH110
    Path(f"used{number}").touch()
    problem.evaluate([[number, 0]] * problem.budget)


def studied(optimizer=reading, seeds="1-2", **options):
    return run_study(Study(optimizer, SCENARIO, seeds), "out", jobs=1, progress=False, **options)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").write_text("1")


def test_a_replay_that_agrees_costs_two_environments_of_one_run():
    assert studied() == studied()
    assert len(Path("calls").read_text()) == 2 * 50 + 20


def test_a_changed_data_file_stops_the_study_before_any_run_unless_the_stored_runs_are_trusted():
    first, before, handed = studied(), files(Path("out")), []
    Path("data").write_text("2")
    for seeds in ("1-2", "3"):
        with pytest.raises(ValueError, match=r"no longer reproduces .* seed 1.*new folder.*--trust-stored"):
            studied(seeds=seeds, on_result=handed.append)
    assert (files(Path("out")), handed) == (before, [])
    assert studied(trust_stored=True) == first


def test_the_command_stops_with_status_2():
    command = f"run -o {__name__}:reading -s f1 --environments 2 --change-frequency 5 --out out -j 1"
    command = command.replace("-s f1", "-s cec2025-f1 --vary groups=[2]")
    gmpb_here(command)
    Path("data").write_text("2")
    assert "no longer reproduces" in " ".join(gmpb_here(command, status=2).stderr.split())
    gmpb_here(f"{command} --trust-stored")


@pytest.mark.parametrize("name", ["numpy", "processor"])
def test_other_versions_turn_the_stop_into_a_warning(name):
    (result,) = run_study(Study(reading, SCENARIO), jobs=1, progress=False)
    save_run(dataclasses.replace(result, versions=result.versions | {name: "old"}), "out")
    Path("data").write_text("2")
    with pytest.warns(ResultsWarning, match=f"does not reproduce .* made with {name} old"):
        assert studied(seeds=1)[0].records == result.records


def test_an_optimizer_that_does_not_repeat_is_named_and_resumes():
    first = studied(counting)
    with pytest.warns(ResultsWarning, match="counting does not repeat for a seed"):
        assert studied(counting) == first


def test_a_replay_that_fails_is_named():
    first = studied()
    Path("data").unlink()
    with pytest.warns(ResultsWarning, match="resumes unchecked, .* failed: FileNotFoundError"):
        assert studied() == first


def test_namesakes_in_one_study_are_competitors():
    def staying_at(place):
        return lambda problem, seed: problem.evaluate([[place, 0]] * problem.budget)

    studied([staying_at(1), staying_at(2)], "1-6")
    assert len(compare("out", latest=True).summary) == 2
