"""The global generators, which some optimizers draw from and some reseed."""

import contextlib
import os
import random
import sys
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np
from numba import _helperlib


class GlobalRandomState:
    """Inside `with`, NumPy's global generator goes on with a stream of its own. Outside, it is as it was.

    A process has only one such generator, so the blocks of different threads take turns. A swap costs
    as much as an evaluation, so only the outermost of one object's nested blocks makes one.
    """

    _turn = threading.RLock()

    def __init__(self, seed: int) -> None:
        self._other = np.random.RandomState(seed).get_state()
        self._depth = 0

    def __enter__(self) -> None:
        if not self._depth:
            self._held = GlobalRandomState._turn
            self._held.acquire()
            self._swap()
        self._depth += 1

    def __exit__(self, *error: object) -> None:
        self._depth -= 1
        if not self._depth:
            self._swap()
            self._held.release()

    def _swap(self) -> None:
        present = np.random.get_state()
        np.random.set_state(self._other)
        self._other = present

    def __getstate__(self) -> dict[str, Any]:
        # A checkpoint made by a callback is made inside the block, and resumes outside it.
        return {"_other": np.random.get_state() if self._depth else self._other, "_depth": 0}


@contextlib.contextmanager
def seeded_globals(seed: int) -> Iterator[None]:
    """Seed the generators of NumPy, Python, Numba and PyTorch, and put them back afterwards."""
    with GlobalRandomState(seed), contextlib.ExitStack() as stack:
        stack.callback(random.setstate, random.getstate())
        random.seed(seed)
        # Numba's public way needs compiled code, and cannot put a state back.
        for generator in (_helperlib.rnd_get_np_state_ptr(), _helperlib.rnd_get_py_state_ptr()):
            stack.callback(_helperlib.rnd_set_state, generator, _helperlib.rnd_get_state(generator))
            _helperlib.rnd_seed(generator, seed)
        if torch := sys.modules.get("torch"):  # Else all forks of a worker would draw the same numbers.
            stack.callback(torch.set_rng_state, torch.get_rng_state())
            torch.default_generator.manual_seed(seed)
        yield


def _release_after_fork() -> None:
    """The thread whose turn it was may not exist in the child."""
    GlobalRandomState._turn = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_release_after_fork)
