"""A study keeps to one set of inputs, and resumes without calling the user's code."""

import dataclasses
import os
import warnings
from pathlib import Path

import pytest

from gmpb_adapters import Scenario, Study, StudyError, compare, load_results, run, run_study
from gmpb_adapters.basics.warning import ResultsWarning
from gmpb_adapters.results.folder import load_runs, save_run
from tests.studies.helpers import files, gmpb_here, local_cluster
from tests.user_code.programs import script, staying_at, write

SCENARIO = Scenario(groups=(2,), change_frequency=10, environments=5)
pytestmark = pytest.mark.filterwarnings("error::gmpb_adapters.basics.warning.ResultsWarning")


def reading(problem, seed):
    with Path("calls").open("a") as calls:
        calls.write(".")
    problem.evaluate([[float(Path("data").read_text()), 0]] * problem.budget)


def studied(optimizer=reading, seeds="1-2", **options):
    return run_study(Study(optimizer, SCENARIO, seeds), "out", jobs=1, progress=False, **options)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").write_text("1")


def test_a_study_resumes_without_calling_the_code_and_stops_before_any_run_if_an_input_differs():
    first, before, handed = studied(), files(Path("out")), []
    Path("data").write_text("1")
    assert studied() == first
    Path("data").write_text("2")
    for seeds in ("1-2", "3"):
        with pytest.raises(
            ValueError, match=r"reading, the file data has changed.*new folder.*--trust-stored"
        ):
            studied(seeds=seeds, on_result=handed.append)
    Path("data").unlink()
    with pytest.raises(ValueError, match="the file data is gone"):
        studied()
    assert (files(Path("out")), handed, Path("calls").read_text()) == (before, [], "..")


def test_trusted_runs_carry_a_caveat_until_their_inputs_are_back():
    first, before = studied(), files(Path("out"))
    Path("data").write_text("2")
    caveat = r"changed since 2 of its 2 runs \(the file data\)"
    with pytest.warns(ResultsWarning, match=caveat):
        assert [each.records for each in studied(trust_stored=True)] == [each.records for each in first]
    with pytest.warns(ResultsWarning, match=caveat):
        assert any("--trust-stored" in each for each in compare("out").caveats)
    with pytest.raises(ValueError, match="the file data has changed"):
        studied()
    Path("data").write_text("1")
    assert (studied(), files(Path("out"))) == (first, before)


def test_the_command_and_its_dry_run_stop_with_status_2():
    command = (
        f"run -o {__name__}:reading -s cec2025-f1 --vary groups=[2] --environments 2 --change-frequency 5"
    )
    gmpb_here(f"{command} --out out -j 1")
    Path("data").write_text("2")
    for flags in ("", "--dry-run", "--seeds 1-2 --shard 2/2"):
        assert "data has changed" in " ".join(gmpb_here(f"{command} --out out {flags}", 2).stderr.split())


def test_a_worker_of_the_cluster_checks_the_inputs_as_it_has_them(tmp_path, monkeypatch):
    def from_variable(problem, seed):
        problem.evaluate([[float(os.environ["PLACE"]), 0]] * problem.budget)

    with local_cluster(tmp_path / "dask", env={"PLACE": "3"}) as cluster, cluster.get_client() as client:
        monkeypatch.delenv("PLACE", raising=False)
        first = studied(from_variable, 1, scheduler=cluster.scheduler_address)
        assert studied(from_variable, 1, scheduler=cluster.scheduler_address) == first
        client.run(lambda: os.environ.update(PLACE="4"))
        with pytest.raises(ValueError, match="the environment variable PLACE has changed"):
            studied(from_variable, 1, scheduler=cluster.scheduler_address)


def test_an_input_that_changes_while_the_study_runs_halts_that_optimizer():
    with pytest.raises(StudyError, match=r"seed 2: its inputs differ .* the file data has changed") as raised:
        studied(seeds="1-4", on_result=lambda _: Path("data").write_text("2"))
    assert ([each.seed for each in load_runs("out")], len(raised.value.failures)) == ([1], 3)
    assert Path("calls").read_text() == ".."


def test_runs_with_different_inputs_are_not_pooled_in_silence():
    first = run(reading, SCENARIO, 1)
    Path("data").write_text("2")
    save_run(first, "out/a")
    save_run(run(reading, SCENARIO, 2), "out/b")
    with pytest.warns(ResultsWarning, match=r"different inputs \(the file data\)"):
        assert any("different inputs" in each for each in compare("out").caveats)
    save_run(run(reading, SCENARIO, 1), "out/b")
    with pytest.raises(ValueError, match=r"two results .* differ in the file data and in their scores"):
        load_results("out")


@pytest.mark.parametrize("name", ["pymoo", "numpy", "gmpb-adapters", "processor", "nevergrad"])
def test_only_the_version_of_the_framework_is_an_input_of_a_stock_run(name):
    result = run("pymoo:DE(pop_size=5)", SCENARIO, 1)
    save_run(dataclasses.replace(result, versions=result.versions | {name: "0.1"}), "out")
    if name == "pymoo":
        with pytest.raises(ValueError, match=r"the version of pymoo was 0\.1 and is"):
            studied(result.optimizer, 2)
    else:
        assert studied(result.optimizer, 1)[0].records == result.records


def test_what_the_top_level_reads_is_an_input_and_the_modules_own_file_is_none(tmp_path):
    top = "import os, warnings\nopen(os.environ['FOLDER'] + '/data').close()\nwarnings.warn('shown')"
    write(tmp_path, mine=staying_at("1", top))
    program = """
        import os
        os.environ["FOLDER"] = os.getcwd()
        (result,) = run_study(Study("mine:search", SCENARIO), jobs=1, progress=False)
        print([[*result.inputs["files"]], [*result.inputs["variables"]]])
    """
    assert script(tmp_path, program)[0] == [["${FOLDER}/data"], ["FOLDER"]]


def test_starting_a_sweep_reads_a_stored_run_twice_at_most(monkeypatch):
    def study(shares):
        return Study({"name": staying, "vary": {"share": list(shares)}}, SCENARIO, "1-2")

    def staying(problem, seed, share):
        problem.evaluate([[share, 0]] * problem.budget)

    warnings.filterwarnings("ignore", ".*optimizers need at least")
    run_study(study(range(4)), "out", jobs=1, progress=False)
    read, read_bytes = [], Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read.append(path.name) or read_bytes(path))
    before = os.listdir("out")  # noqa: PTH208
    run_study(study(range(2, 8)), "out", jobs=1, progress=False)
    assert max(map(read.count, before)) <= 2


def test_namesakes_in_one_study_are_competitors():
    def staying_at(place):
        return lambda problem, seed: problem.evaluate([[place, 0]] * problem.budget)

    studied([staying_at(1), staying_at(2)], "1-6")
    assert len(compare("out", latest=True).summary) == 2
