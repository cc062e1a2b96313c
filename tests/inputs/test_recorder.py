"""What counts as an input of a run, and how it is written down."""

import contextlib
import glob
import hashlib
import json
import os
import runpy
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from gmpb_adapters.inputs.named import Named
from gmpb_adapters.inputs.paths import expanded, written
from gmpb_adapters.inputs.present import present_inputs
from gmpb_adapters.inputs.recorder import Recorder
from gmpb_adapters.results.inputs import differences, disagreements, fingerprint
from tests.output.reports.helpers import made

# ruff: noqa: PTH123, PTH207, PTH208


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("STEP", "0.25")
    monkeypatch.delenv("UNSET", raising=False)
    Path("tables").mkdir()
    for name in ("data.txt", "tables/a.txt"):
        Path(name).write_text("1")


def recorded(action, *texts):
    named, result = Named(frozenset(texts)), made("a", 1)
    return Recorder(named).record(lambda: (action(), result)[1], named, []).inputs


def changes(inputs, *texts):
    stored = fingerprint(inputs, {})
    (now,) = present_inputs([(stored, Named(frozenset(texts)))])
    return sorted(set(map(str, differences(stored, now))))


def shell(command):
    return lambda: subprocess.run(command, shell=True, check=True, capture_output=True)


def through_a_script():
    Path("child.py").write_text("open('data.txt')")
    subprocess.run([sys.executable, "-S", "child.py"], check=True)


def after_chdir():
    with contextlib.chdir("tables"):
        Path("../data.txt").read_bytes()


@pytest.mark.parametrize(
    "action",
    [
        lambda: np.loadtxt("data.txt"),
        lambda: open(b"data.txt", "r+b").close(),
        lambda: os.close(os.open("data.txt", os.O_RDONLY)),
        lambda: runpy.run_path("data.txt"),
        lambda: sqlite3.connect("file:data.txt?mode=ro", uri=True).close(),
        shell("cat <data.txt"),
        through_a_script,
        after_chdir,
    ],
)
def test_a_file_that_is_read_is_recorded_by_its_hash(action):
    inputs = recorded(action)
    assert (inputs, changes(inputs)) == ({"files": {"data.txt": hashlib.sha256(b"1").hexdigest()[:16]}}, [])
    Path("data.txt").write_text("2")
    assert changes(inputs) == ["the file data.txt has changed"]


def test_a_module_that_is_imported_late_is_recorded_by_its_source(monkeypatch):
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    Path("late_settings.py").write_text("STEP = 1")
    for _ in ("from source", "compiled"):
        assert [*recorded(lambda: __import__("late_settings"))["files"]] == ["late_settings.py"]
        del sys.modules["late_settings"]


@pytest.mark.parametrize("texts", [["tables/a.txt"], ["tables", "a.txt"], ["./tables", "/a.txt"]])
def test_a_file_that_the_code_names_counts_unread(texts):
    inputs = recorded(list, *texts)
    Path("tables/a.txt").write_text("2")
    assert changes(inputs, *texts) == ["the file tables/a.txt has changed"]


@pytest.mark.parametrize("texts", [["tables/step", ".h5"], ["tables", "d.h5"], ["tables/", "step", ".h5"]])
def test_a_series_of_files_that_two_texts_spell_counts_unless_the_run_is_seen_to_use_it(texts):
    for name in ("tables/step2d.h5", "tables/step5d.h5", "other.h5"):
        Path(name).write_text("1")
    assert [*recorded(list, *texts)["files"]] == ["tables/step2d.h5", "tables/step5d.h5"]
    assert [*recorded(Path("tables/step2d.h5").read_text, *texts)["files"]] == ["tables/step2d.h5"]
    assert "files" not in recorded(shell("echo 1 > tables/step7d.h5"), *texts)


def test_a_file_or_a_variable_that_was_absent_counts_once_it_is_there(monkeypatch):
    def trying():
        with contextlib.suppress(FileNotFoundError):
            Path("tried").read_text()

    texts = ("named", "UNSET", "a secret")
    inputs = recorded(trying, *texts)
    Path("tried").touch()
    Path("named").touch()
    monkeypatch.setenv("UNSET", "1")
    assert inputs == {"files": {"tried": None}}
    assert changes(inputs, *texts) == [
        "the environment variable UNSET is new",
        "the file named is new",
        "the file tried is new",
    ]
    assert len(disagreements(fingerprint(each, {}) for each in (inputs, recorded(trying, *texts)))) == 3


@pytest.mark.parametrize(
    "action",
    [
        lambda: os.listdir("tables"),
        lambda: list(Path("tables").iterdir()),
        lambda: list(os.walk("tables")),
        lambda: list(Path().rglob("*.txt")),
        lambda: glob.glob("tables/*.txt"),
    ],
)
def test_a_list_of_files_is_an_input(action):
    inputs = recorded(action)
    Path("report.html").touch()
    assert changes(inputs) == []
    Path("tables/b.txt").touch()
    assert [each.startswith("the list of files") for each in changes(inputs)] == [True]


def test_a_run_reads_a_file_anew_although_the_top_level_has_read_it_and_started_a_child():
    recorder, result = Recorder(Named()), made("a", 1)
    with recorder.watching():
        shell("true")()
        Path("data.txt").read_text()
    Path("data.txt").write_text("2")
    inputs = recorder.record(lambda: (Path("data.txt").read_text(), result)[1], Named(), []).inputs
    assert inputs == {"files": {"data.txt": hashlib.sha256(b"2").hexdigest()[:16]}}


def own_file():
    Path("out.txt").write_text("1")
    Path("out.txt").read_text()


def own_cache():
    with contextlib.suppress(FileNotFoundError):
        Path("out.txt").read_text()
    Path("draft").write_text("1")
    Path("draft").rename("out.txt")
    Path("out.txt").read_text()


def childs_file():
    shell("echo 1 > out.txt")()
    shell("cat out.txt")()
    Path("out.txt").read_text()


def own_database():
    with contextlib.closing(sqlite3.connect("out.txt")) as database:
        database.execute("create table log (x)")


def scratch_folder():
    with tempfile.TemporaryDirectory() as scratch:
        sqlite3.connect(f"{scratch}/a").execute("create table log (x)").connection.close()
        Path(scratch, "a").read_bytes()


def system_files():
    for path in (os.devnull, os.__file__, np.__file__):
        Path(path).read_bytes()


@pytest.mark.parametrize(
    "action", [own_file, own_cache, childs_file, own_database, scratch_folder, system_files]
)
def test_outputs_and_the_systems_files_are_no_inputs(action):
    texts = ["out.txt"] * (action not in (scratch_folder, system_files))
    inputs = recorded(action, *texts)
    Path("out.txt").write_text("2")
    assert ("files" in inputs, changes(inputs, *texts)) == (False, [])


@pytest.mark.parametrize(
    "action",
    [
        lambda: os.environ["STEP"],
        lambda: os.getenv("STEP"),
        lambda: "STEP" in os.environ,
        lambda: os.environb.get(b"STEP"),
        lambda: os.path.expandvars("$STEP"),
        shell("echo ${STEP}"),
    ],
)
def test_a_variable_that_is_read_is_recorded_without_its_value(action, monkeypatch):
    inputs = recorded(action)
    assert ([*inputs["variables"]], "0.25" in json.dumps(inputs), changes(inputs)) == (["STEP"], False, [])
    monkeypatch.setenv("STEP", "0.5")
    assert changes(inputs) == ["the environment variable STEP has changed"]


@pytest.mark.parametrize("action", [lambda: os.environ.copy(), lambda: dict(os.environ), lambda: Path.home()])
def test_of_the_whole_environment_only_what_the_code_names_counts(action):
    inputs = recorded(action, "STEP", "_")
    assert {kind: [*names] for kind, names in inputs.items()} == {"named_variables": ["STEP"]}


def test_the_environment_is_left_unpatched():
    recorded(list)
    assert type(os.environ).__getitem__.__module__ == type(os.environ).__iter__.__module__ == "os"


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("/home/ada/work/data/a.csv", "data/a.csv"),
        ("/home/ada/other/a.csv", "~/other/a.csv"),
        ("/scratch/ada/a.csv", "/scratch/~/a.csv"),
        ("/home/ada/work/ada/a.csv", "./~/a.csv"),
        ("/srv/private/a.csv", "${DATA}/a.csv"),
        ("/srv/private", "${DATA}"),
        ("/home/ada/work/step-0.25.csv", "step-${STEP}.csv"),
        ("/home/ada/work/$STEP", "$$STEP"),
    ],
)
def test_a_path_is_written_without_a_variables_value_or_the_home_folders_name(path, name, monkeypatch):
    monkeypatch.setenv("HOME", "/home/ada")
    monkeypatch.setenv("DATA", "/srv/private")
    assert written(path, "/home/ada/work", {"DATA": "/srv/private", "STEP": "0.25"}) == name
    assert expanded(name) == path.replace("/home/ada/work", str(Path.cwd()))
