"""The process of a run ends as a Python program does."""

import gzip

import pytest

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
