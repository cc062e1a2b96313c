"""The package as a new process meets it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import gmpb_core
from gmpb_adapters import Benchmark
from tests.equations import plain

COUNT_OUTSIDE = """
import numpy as np
from gmpb_core.kernel.scans import count_outside
print(count_outside(np.array([[0.5], [2.0]]), np.zeros(1), np.ones(1)))
"""


def python(program, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment = inherited | {name: str(value) for name, value in environment.items()}
    command = [sys.executable, "-c", program]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)


@pytest.fixture
def unwritable_install(tmp_path):
    """A copy of the core whose cache folders are blocked by files, which stops root as well."""
    core = tmp_path / "site" / "gmpb_core"
    shutil.copytree(Path(gmpb_core.__file__).parent, core, ignore=shutil.ignore_patterns("__pycache__"))
    (core / "__pycache__").touch()
    (core / "kernel" / "__pycache__").touch()
    return core.parent


def test_the_import_loads_no_heavy_library():
    loaded = python("import sys, gmpb_adapters; print(*sys.modules)").stdout.split()
    assert not {"pymoo", "nevergrad", "pandas", "matplotlib", "dask"} & set(loaded)


@pytest.mark.skipif(sys.platform != "linux", reason="sets the cache folder by XDG_CACHE_HOME")
def test_a_read_only_install_caches_its_kernel_in_the_users_folder(unwritable_install, tmp_path):
    program = "from gmpb_core.benchmark.benchmark import *; print(Benchmark('f1', 1).evaluate([0] * 50))"
    done = python(program, PYTHONPATH=unwritable_install, XDG_CACHE_HOME=tmp_path / "cache")
    assert float(done.stdout) == pytest.approx(plain(Benchmark("f1", 1).landscape, [[0] * 50])[0])
    assert list((tmp_path / "cache").rglob("evaluate*.nbc"))
    assert not done.stderr

    program += "; import sys; print('numba.np.linalg' in sys.modules)"  # Only compiling needs that module.
    again = python(program, PYTHONPATH=unwritable_install, XDG_CACHE_HOME=tmp_path / "cache")
    assert again.stdout == f"{done.stdout}False\n"


@pytest.mark.skipif(sys.platform != "linux", reason="sets the cache folder by XDG_CACHE_HOME")
def test_with_nowhere_to_cache_it_works_and_warns(unwritable_install, tmp_path):
    (tmp_path / "cache").touch()
    done = python(COUNT_OUTSIDE, PYTHONPATH=unwritable_install, XDG_CACHE_HOME=tmp_path / "cache")
    assert done.stdout.strip() == "1"
    assert "set NUMBA_CACHE_DIR" in done.stderr
