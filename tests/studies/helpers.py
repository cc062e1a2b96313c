"""The real command in a process of its own, and what it leaves in a folder."""

import contextlib
import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from unittest import mock

from typer.testing import CliRunner

from gmpb_adapters.cli import app
from tests import warm

SHORT = "--environments 2 --change-frequency 50"
PATIENCE = 600
"""Seconds after which something counts as hung."""


def add_samples(folder):
    shutil.copy(Path(__file__).with_name("samples.py"), folder / "mine.py")
    return folder


@contextlib.contextmanager
def started(command, folder, fresh=False, **options):
    """`gmpb` as a terminal starts it: in a process group of its own, and open to Ctrl-C.

    With `fresh`, the command and its workers are new interpreters, and not forks of a warm one.
    """
    usual = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    if fresh:
        usual["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    start = subprocess.Popen if fresh else warm.Popen
    arguments = [sys.executable, "-m", "gmpb_adapters", *shlex.split(command)]
    with start(arguments, cwd=folder, text=True, process_group=0, **usual | options) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def ended(process):
    """Wait for the command and for its workers, which hold its pipes open for as long as they live."""
    stdout, stderr = process.communicate(timeout=PATIENCE)
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def gmpb(command, folder, status=0, **options):
    with started(command, folder, **options) as process:
        outcome = ended(process)
    assert outcome.returncode == status, outcome.stderr
    return outcome


def gmpb_here(command, status=0):
    """The command in this process, which spares the time to start one."""
    outcome = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome


def local_cluster(folder, workers=1, **options):
    """A Dask cluster on loopback. Dask sets its workers' variables in this process too, which is undone."""
    from distributed import LocalCluster  # CI tests the wheel without Dask.

    addresses = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with mock.patch.dict(os.environ):
        return LocalCluster(
            n_workers=workers, threads_per_worker=1, local_directory=folder, **addresses, **options
        )


def wait_until_held(folder, workers, *processes):
    deadline = time.monotonic() + PATIENCE
    while len(list(folder.glob("waiting-*"))) < workers:
        for process in processes:
            assert process.poll() is None, ended(process).stderr
        assert time.monotonic() < deadline
        time.sleep(0.05)


def rows(outcome):
    return [json.loads(line) for line in outcome.stdout.splitlines()]


def files(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.run.json")}


def scores(folder):
    """By file name, every number that a run has recorded."""
    return {name: json.loads(content)["environments"] for name, content in files(folder).items()}
