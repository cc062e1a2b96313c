import functools
import gc
import os
import random

import pytest
from hypothesis import settings

# Test workers run side by side, and BLAS threads would only fight them for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np  # BLAS reads that variable when it is loaded.

from gmpb_adapters.archive import runs
from gmpb_adapters.archive.format import read_part
from gmpb_adapters.comparison import coverage, shipped
from gmpb_adapters.execution import local
from gmpb_adapters.solvers import untouched
from tests import warm

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")

# No test may pass or fail by chance, so whatever a test leaves unseeded draws from this. NumPy asks one
# function for all its fresh seeds. Two unseeded generators still differ, also in two forks.
ENTROPY = random.Random(0)
assert hasattr(np.random.bit_generator, "randbits")
np.random.bit_generator.randbits = ENTROPY.getrandbits
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=lambda: ENTROPY.random(), after_in_child=lambda: ENTROPY.seed(ENTROPY.random())
    )


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup():
    ENTROPY.seed(0)
    random.seed(0)
    np.random.seed(0)


pytest_runtest_call = pytest_runtest_setup  # A shared fixture draws in whichever test comes first.


SHIPPED_FOLDERS = runs.ARCHIVE, runs.QUICK_ARCHIVE
read_once = functools.cache(read_part)


def read_shipped_part_once(part):
    """Most of a leaderboard's time goes on reading the archive, which no test changes."""
    return list(read_once(part)) if part.path.parent in SHIPPED_FOLDERS else read_part(part)


def pytest_configure():
    local.subprocess = untouched.subprocess = warm.SUBPROCESS
    runs.read_part = coverage.read_part = shipped.read_part = read_shipped_part_once


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """The libraries and the tests stay to the end, so the collector need not search them again and again."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.collect()
        gc.freeze()
        gc.set_threshold(warm.OBJECTS_BETWEEN_COLLECTIONS)
        gc.enable()
