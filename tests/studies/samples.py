"""Optimizers as users write them, some of which misbehave. Tests copy this file to `mine.py`."""

import ctypes
import os
import signal
import sys
import time
from pathlib import Path

import numpy as np


def search(problem, seed, step=10.0):
    rng = np.random.default_rng(seed)
    while not problem.finished:
        problem.evaluate(rng.normal(0, step, (10, problem.dimension)))


def held(problem, seed):
    """Stands still while there is a link `hold`, once `results` has as many runs as its target says.

    A file would be an input of the run.
    """
    hold = Path("hold")
    while hold.is_symlink() and len(list(Path("results").glob("*.run.json"))) >= int(hold.readlink().name):
        Path(f"waiting-{os.getpid()}").touch()
        time.sleep(0.05)
    search(problem, seed)


def chatty(problem, seed):
    print("from Python")
    os.write(1, b"from compiled code\n")
    search(problem, seed)


def faulty(problem, seed, fault):
    """Fails, unless there is a file `mended`."""
    if Path("mended").exists():
        search(problem, seed)
    elif fault == "raise":
        raise ZeroDivisionError("the step vanished")
    elif fault == "exit":
        sys.exit(0)
    elif fault == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    elif fault == "nan":
        problem.evaluate(np.full(problem.dimension, np.nan))


def on_one_thread(problem, seed):
    assert os.environ["OMP_NUM_THREADS"] == os.environ["OPENBLAS_NUM_THREADS"] == "1"
    search(problem, seed)


def busy(problem, seed):
    """Stays in compiled code for hours, which holds the interpreter's lock and heeds no signal."""
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    Path(f"waiting-{os.getpid()}").touch()
    ctypes.PyDLL(None).sleep(10_000)


def talkative(problem, seed):
    print("\N{GREEK SMALL LETTER SIGMA} shrinks", flush=True)
    search(problem, seed)
