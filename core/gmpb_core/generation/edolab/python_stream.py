"""The numbers of EDOLAB's Python version: NumPy's `default_rng`, whose methods NumPy may change."""

import functools
from typing import Any

import numpy as np

from gmpb_core.basics.arrays import Array, Indices

PINNED_SUMS = (2922.6571130938746, 1538430.9483108758, 461160269.0)
"""What `require_known_numpy` gets from NumPy 2.4.6, with which the instances were verified."""


class PythonStream:
    """Arrays fill row by row. With a `position`, it goes on from where another stream stood."""

    def __init__(self, seed: int, position: Any = None) -> None:
        require_known_numpy()
        self._rng = np.random.default_rng(seed)
        if position is not None:
            self._rng.bit_generator.state = position

    @property
    def position(self) -> Any:
        """The state of the stream, as plain data that later draws do not alter."""
        return self._rng.bit_generator.state

    def uniform(self, *shape: int) -> Array:
        """Return uniform numbers between 0 and 1."""
        return self._rng.random(shape)

    def normal(self, *shape: int) -> Array:
        """Return standard normal numbers."""
        return self._rng.standard_normal(shape)

    def permutations(self, count: int, length: int) -> Indices:
        """Return a permutation in each row, counted from 0."""
        return np.array([self._rng.permutation(length) for _ in range(count)])


@functools.cache
def require_known_numpy() -> None:
    """Refuse a NumPy that draws other numbers. The sample is long enough to reach the normal's tails."""
    rng = np.random.default_rng(0)
    samples = [rng.random(100), rng.standard_normal(20_000)]
    samples.append(np.concatenate([rng.permutation(length) for length in (1, 10, 1225)]))
    sums = [np.sum(sample * np.arange(1, len(sample) + 1)) for sample in samples]
    if not np.allclose(sums, PINNED_SUMS, rtol=1e-11, atol=0):
        raise RuntimeError(
            f"NumPy {np.__version__} draws other random numbers than NumPy 2.4, so the generator "
            "'edolab-python' would not give EDOLAB's instances; install numpy<2.5, or use another generator"
        )
