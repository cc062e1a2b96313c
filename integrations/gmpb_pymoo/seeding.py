"""Seeds for the random numbers that pymoo forgets to seed.

An operator that is called without the algorithm's generator makes an unseeded one, always at one line of
`pymoo.util`. PatternSearch, DIRECT, version B of D-NSGA-II and DE with parameter control all do so.
"""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from types import SimpleNamespace
from typing import Any

import numpy as np
import pymoo.util

_spare: ContextVar[np.random.Generator | None] = ContextVar("spare", default=None)


@contextlib.contextmanager
def seeded_operators(seed: int) -> Iterator[None]:
    """Within this block and this thread, such operators draw from a generator with this seed."""
    # It stays in place, since another thread may be in such a block. Outside one it changes nothing.
    pymoo.util.np = SimpleNamespace(random=SimpleNamespace(default_rng=_default_rng))
    token = _spare.set(np.random.default_rng(seed).spawn(1)[0])
    try:
        yield
    finally:
        _spare.reset(token)


def _default_rng(seed: Any) -> np.random.Generator:
    return np.random.default_rng(_spare.get() if seed is None else seed)
