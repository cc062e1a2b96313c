"""Nothing that happens to the command loses a finished run."""

import os
import resource
import signal
import sys
from pathlib import Path

import psutil
import pytest

from gmpb_adapters import load_results
from tests.studies.helpers import (
    PATIENCE,
    SHORT,
    add_samples,
    ended,
    files,
    gmpb,
    gmpb_here,
    local_cluster,
    rows,
    started,
    wait_until_held,
)

HELD = f"run -o mine:held -s f1 --seeds 1-5 {SHORT} --out results --jobs 1 --json"


@pytest.mark.parametrize(
    ("send", "number"), [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM), (os.killpg, signal.SIGTERM)]
)
def test_an_interruption_ends_the_workers_and_keeps_the_finished_runs(tmp_path, send, number):
    (add_samples(tmp_path) / "hold").symlink_to("2")
    with started(HELD, tmp_path) as process:
        wait_until_held(tmp_path, 1, process)
        send(process.pid, number)
        outcome = ended(process)
    assert "not finished: mine:held on f1, seed 3" in outcome.stderr
    assert outcome.returncode == 130
    assert outcome.stderr.endswith("The finished runs (2) are in results; the same command resumes.\n")
    assert "Traceback" not in outcome.stderr
    assert list(load_results(tmp_path / "results").seed) == [1, 2]


def test_two_commands_on_one_folder_store_each_run_once(tmp_path):
    (add_samples(tmp_path) / "hold").symlink_to("0")
    with started(HELD, tmp_path) as first, started(HELD, tmp_path) as second:
        wait_until_held(tmp_path, 2, first, second)  # Both are now in the middle of the same run.
        (tmp_path / "hold").unlink()
        outcomes = [ended(first), ended(second)]
    table = load_results(tmp_path / "results")
    assert list(table.seed) == [1, 2, 3, 4, 5]
    assert len(list((tmp_path / "results").iterdir())) == 5
    for outcome in outcomes:
        assert outcome.returncode == 0, outcome.stderr
        assert [row["e_bbc"] for row in rows(outcome)] == list(table.e_bbc)


def test_a_full_disk_leaves_no_half_file_and_stops_the_study(tmp_path):
    def fill_disk():  # A file of f1 has about 4 kB, and one of f14 about 8 kB.
        resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000))

    command = f"run -o baseline:random -s f1,f14 --seeds 1-2 {SHORT} --out results --jobs 1 --json"
    environment = os.environ | {"TMPDIR": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
    outcome = gmpb(command, tmp_path, status=1, preexec_fn=fill_disk, env=environment)
    assert "f14, seed 1: it finished, but cannot be stored in results (File too large)" in outcome.stderr
    assert "f1, seed 2: not made, because no result can be stored" in outcome.stderr
    assert [path.name for path in (tmp_path / "results").iterdir()] == list(files(tmp_path / "results"))
    assert list(load_results(tmp_path / "results").scenario) == ["f1"]
    assert [row["scenario"] for row in rows(outcome)] == ["f1"]


def test_a_failed_run_is_reported_stops_no_other_and_is_tried_again(tmp_path):
    causes = {
        "raise": "ZeroDivisionError: the step vanished",
        "exit": "SystemExit",
        "nan": "ValueError",
        "stop early": "IncompleteRunError",
        "die": "its worker process died (exit code SIGKILL(-9))",
    }
    faulty = " ".join(f"-o \"mine:faulty(fault='{fault}')\"" for fault in causes)
    command = f"run {faulty} -o mine:chatty -s f1 {SHORT} --out results --jobs 1 --json"
    outcome = gmpb(command, add_samples(tmp_path), status=1)
    for fault, cause in causes.items():
        assert f"  mine:faulty(fault='{fault}') on f1, seed 1: {cause}" in outcome.stderr
    assert 'mine.py", line' in outcome.stderr
    assert "5 of 6 runs failed" in outcome.stderr
    # What the optimizer prints must not get between the lines of JSON.
    assert [row["optimizer"] for row in rows(outcome)] == ["mine:chatty"]
    assert "from Python" in outcome.stderr
    assert "from compiled code" in outcome.stderr

    (tmp_path / "mended").touch()
    assert "6 in all, 1 finished already" in gmpb(command, tmp_path).stderr
    assert len(files(tmp_path / "results")) == 6


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux's kernel ends a process with its parent")
def test_a_worker_in_compiled_code_does_not_outlive_a_killed_command(tmp_path):
    with started("run -o mine:busy -s f1 --jobs 1", add_samples(tmp_path)) as process:
        wait_until_held(tmp_path, 1, process)
        process.kill()
        assert ended(process).returncode == -signal.SIGKILL  # This waits for all that holds its pipes.


def test_a_run_over_the_time_limit_fails_and_the_others_go_on(tmp_path):
    command = f"run -o mine:busy -o mine:search -s f1 {SHORT} --jobs 1 --json --time-limit 0.1m"
    outcome = gmpb(command, add_samples(tmp_path), status=1)
    assert "mine:busy on f1, seed 1: it took longer than the time limit of 6 s" in outcome.stderr
    assert [row["optimizer"] for row in rows(outcome)] == ["mine:search"]


@pytest.mark.parametrize("limit", ["0", "-1", "1:30", "soon"])
def test_a_bad_time_limit_is_refused(limit):
    assert "such as 90" in gmpb_here(f"run -o baseline:random -s f1 --time-limit {limit}", status=2).stderr


def test_a_traceback_is_shown_once_as_its_run_fails(tmp_path):
    (add_samples(tmp_path) / "hold").symlink_to("1")
    command = (
        f"run -o \"mine:faulty(fault='raise')\" -o mine:held -s f1 --seeds 1-2 {SHORT} --out results -j 1"
    )
    with started(command, tmp_path) as process:
        wait_until_held(tmp_path, 1, process)
        os.killpg(process.pid, signal.SIGINT)
        said = ended(process).stderr
    assert (said.count("FAILED"), said.count('mine.py", line')) == (2, 1)


@pytest.mark.parametrize("flag", ["", "--json"])
def test_output_that_nobody_reads_costs_no_run(tmp_path, flag):
    reader, writer = os.pipe()
    os.close(reader)
    command = f"run -o mine:talkative -s f1 --seeds 1-3 {SHORT} --out results --jobs 1 {flag}"
    gmpb(
        command,
        add_samples(tmp_path),
        stdout=writer,
        stderr=writer,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    os.close(writer)
    assert len(files(tmp_path / "results")) == 3


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_to_a_full_disk_costs_no_run_and_is_reported(tmp_path):
    with Path("/dev/full").open("w") as full:
        command = f"run -o baseline:random -s f1 --seeds 1-3 {SHORT} --out results --jobs 1 --json"
        assert "No space left" in gmpb(command, tmp_path, status=2, stdout=full).stderr
    assert len(files(tmp_path / "results")) == 3


def test_it_ends_cleanly_where_there_is_no_pgrep(tmp_path):
    command = f"run -o baseline:random -s f1 {SHORT} --jobs 1"
    assert "Traceback" not in gmpb(command, tmp_path, env=os.environ | {"PATH": str(tmp_path)}).stderr


@pytest.mark.parametrize("line", ["None + 1", "int('x')", "1 / 0", "open('missing')"])
def test_an_error_in_the_users_module_keeps_its_traceback(line, tmp_path, monkeypatch):
    (tmp_path / "climber.py").write_text(line)
    (tmp_path / "study.toml").write_text('scenarios = "f1"\n[[optimizers]]\nname = "climber:search"')
    monkeypatch.chdir(tmp_path)
    assert 'climber.py", line 1' in gmpb_here("run study.toml", status=1).stderr


def test_ctrl_c_ends_a_run_on_dask(tmp_path, monkeypatch):
    (add_samples(tmp_path) / "hold").symlink_to("0")
    monkeypatch.chdir(tmp_path)
    with (
        local_cluster(tmp_path) as cluster,
        started(f"{HELD} --scheduler {cluster.scheduler_address}", tmp_path) as process,
    ):
        wait_until_held(tmp_path, 1, process)
        (waiting,) = tmp_path.glob("waiting-*")
        worker = psutil.Process(int(waiting.name.partition("-")[2]))
        os.killpg(process.pid, signal.SIGINT)
        assert ended(process).returncode == 130
        assert psutil.wait_procs([worker], timeout=PATIENCE) == ([worker], [])
