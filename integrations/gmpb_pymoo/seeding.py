"""Seeds for the random numbers that pymoo forgets to seed.

An operator that is called without the algorithm's generator makes an unseeded one, always at one line of
`pymoo.util`. PatternSearch, DIRECT, version B of D-NSGA-II and DE with parameter control all do so.
"""

import contextlib
import threading
from collections.abc import Iterator
from contextvars import ContextVar
from types import SimpleNamespace
from typing import Any

import numpy as np
import pymoo.util

_spare: ContextVar[np.random.Generator | None] = ContextVar("spare", default=None)
_lock = threading.Lock()
_open_blocks = 0


@contextlib.contextmanager
def seeded_operators(seed: int) -> Iterator[None]:
    """Within this block and this thread, such operators draw from a generator with this seed."""
    token = _spare.set(np.random.default_rng(seed).spawn(1)[0])
    try:
        _count_blocks(1)
        yield
    finally:
        _count_blocks(-1)
        _spare.reset(token)


def _count_blocks(change: int) -> None:
    """Keep pymoo patched exactly while some thread is inside a block."""
    global _open_blocks
    with _lock:
        _open_blocks += change
        patch = SimpleNamespace(random=SimpleNamespace(default_rng=_default_rng))
        pymoo.util.np = patch if _open_blocks else np


def _default_rng(seed: Any) -> np.random.Generator:
    return np.random.default_rng(_spare.get() if seed is None else seed)
