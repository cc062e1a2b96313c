"""The cache of compiled code only saves time. Each test starts new processes on a small module."""

import os
import sys

import pytest

from tests import warm

HELPER = """
from gmpb_core.kernel.compiling import inlined

@inlined
def factor():
    return {}
"""
MODULE = """
from helper import factor
from gmpb_core.kernel.compiling import compiled

@compiled
def scaled(x):
    return factor() * x
"""
FOLDER = """
import numba
numba.config.CACHE_DIR = "cache"
"""
PROGRAM = """
from module import scaled
print(scaled(21), scaled(0.5), len(scaled.stats.cache_hits))
"""
NO_ROOM = """
import resource, signal
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
"""
COMPILED, LOADED = "42 1.0 0\n", "42 1.0 2\n"


@pytest.fixture
def start(tmp_path):
    (tmp_path / "helper.py").write_text(HELPER.format(2))
    (tmp_path / "module.py").write_text(MODULE)

    def start(preamble="", **variables):
        command = [sys.executable, "-B", "-c", FOLDER + preamble + PROGRAM]
        return warm.run(command, cwd=tmp_path, env=os.environ | variables, capture_output=True, text=True)

    return start


def entries(folder):
    return {path: path.read_bytes() for path in folder.glob("cache/*/module.*") if path.is_file()}


@pytest.mark.skipif(sys.platform == "win32", reason="a limit on the size of files stands in for a full disk")
def test_a_full_disk_costs_one_warning_and_leaves_no_file(start, tmp_path):
    done = start(NO_ROOM)
    assert done.stdout == COMPILED
    assert done.stderr.count("set NUMBA_CACHE_DIR") == 1
    assert not entries(tmp_path)


def test_damaged_exchanged_and_outdated_entries_are_replaced(start, tmp_path):
    assert start().stdout == COMPILED
    (one, code), (other, _) = entries(tmp_path).items()
    one.write_bytes(code[:2000] + bytes([code[2000] ^ 1]) + code[2001:])
    other.write_bytes(code)
    assert start().stdout == COMPILED
    assert start().stdout == LOADED
    (tmp_path / "helper.py").write_text(HELPER.format(4))
    assert start().stdout == "84 2.0 0\n"
    assert entries(tmp_path).keys() == {one, other}


def test_empty_and_unreadable_entries_are_done_without(start, tmp_path):
    start()
    one, other = entries(tmp_path)
    one.write_bytes(b"")
    other.unlink()
    other.mkdir()
    assert start().stdout == COMPILED


def test_two_processors_share_no_file(start, tmp_path):
    first, second = {"NUMBA_CPU_NAME": "generic"}, {"NUMBA_CPU_NAME": "", "NUMBA_CPU_FEATURES": ""}
    start(**first)
    before = entries(tmp_path)
    assert start(**second).stdout == COMPILED
    assert entries(tmp_path).items() > before.items()
    assert start(**first).stdout == LOADED
