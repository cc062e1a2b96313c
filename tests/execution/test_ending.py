"""The process of a run ends as a Python program does."""

import atexit
import functools
import gzip
import io
import logging
import shutil
import weakref

import pytest

from gmpb_adapters.execution.ending import users_exit_handlers
from tests.user_code.programs import script, write

SEARCH = """
def search(problem, seed):
    {}
    problem.evaluate([[1, 0]] * problem.budget)
"""


def two_runs(folder, top, line):
    write(folder, mine=top + SEARCH.format(line))
    assert script(folder, "print(studied('mine:search', '1-2'))")[0] == [1, 1]


def test_open_files_are_flushed_and_no_buffer_is_written_twice(tmp_path):
    top = """
import atexit, ctypes, gzip, os, tempfile, threading
log, scratch, kept = open("log", "a+"), tempfile.TemporaryDirectory(), []
log.write("top ")
os.environ["SCRATCH"] = scratch.name
def work():
    log.write("run ")
    open(os.environ["SCRATCH"] + "/file", "w").close()
    atexit.register(log.write, "exit ")
    threading.Timer(0.2, log.write, ["thread "]).start()
    kept.append(gzip.open("log.gz", "at"))
    kept[0].write("run ")
    c = ctypes.CDLL(None)
    c.fopen.restype = ctypes.c_void_p
    c.fputs(b"run ", ctypes.c_void_p(c.fopen(b"log.c", b"a")))
"""
    two_runs(tmp_path, top, "work()")
    log = (tmp_path / "log").read_text()
    assert (log.count("top "), log.replace("top ", "")) == (2, 2 * "run thread exit ")  # One is the script's.
    assert (
        gzip.decompress((tmp_path / "log.gz").read_bytes())
        == (tmp_path / "log.c").read_bytes()
        == b"run run "
    )


@pytest.mark.parametrize(
    ("top", "line"),
    [
        ("import gzip\nlog = gzip.open('log.gz', 'at')", "log.write('run ')"),
        (
            "import atexit, gzip\nrows = []\n@atexit.register\ndef save():\n"
            "    with gzip.open('log.gz', 'at') as log: log.writelines(rows)",
            "rows.append('run ')",
        ),
    ],
)
def test_what_the_top_level_leaves_for_the_end_is_done_once_for_each_run(tmp_path, top, line):
    two_runs(tmp_path, top, line)
    assert gzip.decompress((tmp_path / "log.gz").read_bytes()) == b"run run "


def test_only_a_library_s_own_tidying_is_not_taken_for_an_exit_handler_of_the_user(monkeypatch):
    monkeypatch.setattr(atexit, "register", lambda handler, *_: handler)
    own = [io.StringIO().close, functools.partial(shutil.rmtree, "scratch"), lambda: None]
    with users_exit_handlers() as found:
        for handler in (logging.shutdown, weakref.finalize._exitfunc, *own):
            atexit.register(handler)
        atexit.register(shutil.rmtree, "scratch")
    assert found == [*own, shutil.rmtree]
