import re
import shutil
import socket
import tempfile

import dask
import pytest

from gmpb_adapters import Study, StudyError, get_scenario, load_results, run, run_study
from gmpb_adapters.basics.warning import ResultsWarning
from gmpb_adapters.results.folder import load_runs, save_run
from tests.studies import samples
from tests.studies.helpers import files, local_cluster

SHORT = get_scenario("f1", environments=2, change_frequency=50)
STUDY = Study("baseline:random", SHORT, "1-3")


@pytest.fixture
def paths(tmp_path):
    """The files of the finished study."""
    return [save_run(run("baseline:random", SHORT, seed), tmp_path) for seed in (1, 2, 3)]


def test_runs_in_subfolders_count_as_finished(paths, tmp_path):
    (tmp_path / "node 2").mkdir()
    shutil.move(paths[1], tmp_path / "node 2")
    assert run_study(STUDY, tmp_path) == load_runs(tmp_path)
    assert not paths[1].exists()


def test_a_new_label_renames_the_runs_and_repeats_none(paths, tmp_path):
    before = load_results(tmp_path)
    run_study(Study({"name": "baseline:random", "label": "blind"}, SHORT, "1-3"), tmp_path)
    after = load_results(tmp_path)
    assert list(after.label) == ["blind"] * 3
    assert after.drop(columns="label").equals(before.drop(columns="label"))


def test_a_damaged_run_is_redone_and_a_changed_setting_gets_files_of_its_own(paths, tmp_path):
    expected, before = load_runs(tmp_path), files(tmp_path)
    (tmp_path / "copy").mkdir()
    for path in (paths[1], tmp_path / "copy" / paths[1].name):
        path.write_bytes(before[path.name][:-200])
    harder = get_scenario("f1", environments=2, change_frequency=50, peaks=20)
    with pytest.warns(ResultsWarning, match=f"{re.escape(paths[1].name)} is damaged"):
        results = run_study(Study("baseline:random", [SHORT, harder], "1-3"), tmp_path, jobs=1)
    assert [result.records for result in results[::2]] == [result.records for result in expected]
    assert [result.scenario for result in results[1::2]] == [harder] * 3
    assert [path.read_bytes() == before[path.name] for path in paths] == [True, False, True]
    assert len(load_runs(tmp_path)) == 6


def test_a_newer_file_stops_the_study_and_stays_as_it_is(paths, tmp_path):
    paths[0].write_text('{"format": "gmpb-run", "format_version": 99}')
    before = files(tmp_path)
    with pytest.raises(ValueError, match=f"{re.escape(paths[0].name)}: it has format 99"):
        run_study(STUDY, tmp_path)
    assert files(tmp_path) == before


def test_a_run_that_the_folder_refuses_is_kept_among_the_temporary_files(tmp_path, monkeypatch):
    def lose_folder(_):
        (tmp_path / "results").rename(tmp_path / "moved")
        (tmp_path / "results").touch()

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(StudyError, match="2 of 3 runs failed") as caught:
        run_study(
            Study(samples.on_one_thread, SHORT, "1-3"), tmp_path / "results", jobs=1, on_result=lose_folder
        )
    (spare,) = tmp_path.glob("gmpb-rescued-*")
    assert all(f"copy {spare}" in failure for failure in caught.value.failures)
    assert load_runs(spare) == caught.value.results[1:]


def test_a_scheduler_that_does_not_answer_is_named():
    with socket.socket() as unused, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(ConnectionError, match=f"cannot reach a Dask scheduler at {address}"):
            run_study(STUDY, scheduler=address)


def test_a_lost_scheduler_ends_the_study_and_keeps_what_is_finished(tmp_path):
    with (
        local_cluster(tmp_path / "dask") as cluster,
        dask.config.set({"distributed.comm.timeouts.connect": "10s"}),
        pytest.raises(StudyError, match="2 of 3 runs failed"),
    ):
        run_study(
            STUDY, tmp_path, jobs=1, scheduler=cluster.scheduler_address, on_result=lambda _: cluster.close()
        )
    assert list(load_results(tmp_path).seed) == [1]


def test_a_tilde_works_in_every_path_and_an_upper_case_name_is_found_finished(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    text = 'optimizers = "baseline:random"\nscenarios = "f1"\nenvironments = 2\nchange_frequency = 10'
    (tmp_path / "study.toml").write_text(text)
    (made,) = run_study(Study.from_file("~/study.toml"), "~/results", progress=False)
    (path,) = (tmp_path / "results").iterdir()
    path.rename(path.with_name(path.name.upper()))
    assert run_study(Study.from_file("~/study.toml"), "~/results", progress=False) == [made]
    assert list(load_results("~/results").e_bbc) == [made.e_bbc]
    assert len(list(path.parent.iterdir())) == 1
