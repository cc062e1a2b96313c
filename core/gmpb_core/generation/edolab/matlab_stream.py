"""MATLAB's `rand`, `randn` and `randperm` after `rng(seed)`: a Mersenne Twister and a ziggurat."""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.kernel.compiling import compiled, inlined

LAYERS = 256
TAIL_START = 3.6541528853610088
LAYER_AREA = 0.004928673233974658
SEED_FOR_ZERO = 5489

Words = NDArray[np.int64]


class MatlabStream:
    """Arrays fill column by column. With a `position`, it goes on from where another stream stood."""

    def __init__(self, seed: int, position: Any = None) -> None:
        if position is None:
            position = (
                np.random.RandomState(seed or SEED_FOR_ZERO).get_state(legacy=False),
                np.empty(0, np.int64),
            )
        self._bits = np.random.MT19937(_Unseeded())  # type: ignore[arg-type]
        self._bits.state, self._spare = position

    @property
    def position(self) -> Any:
        """The state of the stream, as plain data that later draws do not alter."""
        return self._bits.state, self._spare.copy()

    def uniform(self, *shape: int) -> Array:
        """Return uniform numbers between 0 and 1."""
        count = 2 * math.prod(shape)
        words = self._peek(count)
        self._spare = words[count:]
        return _uniforms(words[:count]).reshape(shape, order="F")

    def normal(self, *shape: int) -> Array:
        """Return standard normal numbers."""
        values = np.empty(math.prod(shape))
        wanted = 5 * len(values) // 2 + 16  # A number takes two words, and now and then some more.
        while (used := _fill_normal(values, self._peek(wanted), ziggurat_edges())) < 0:
            wanted *= 2
        self._spare = self._spare[used:]
        return values.reshape(shape, order="F")

    def permutations(self, count: int, length: int) -> Indices:
        """Return a permutation in each row, counted from 0."""
        return np.argsort(self.uniform(length, count).T, kind="stable")

    def _peek(self, count: int) -> Words:
        """Return at least `count` of the next 32-bit words, without using them up."""
        if len(self._spare) < count:
            fresh = self._bits.random_raw(count - len(self._spare))
            self._spare = np.concatenate((self._spare, fresh.astype(np.int64)))
        spare: Words = self._spare
        return spare


class _Unseeded(np.random.bit_generator.ISeedSequence):
    """Spares the cost of seeding a generator whose state is about to be replaced."""

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        return np.zeros(n_words, dtype)


@functools.cache
def ziggurat_edges() -> Array:
    """Return where each layer ends. All layers have one area, and the last includes the tail."""
    edges = np.zeros(LAYERS + 1)
    edges[-2:] = TAIL_START, LAYER_AREA / math.exp(-(TAIL_START**2) / 2)
    for i in range(LAYERS - 2, 0, -1):
        wider = edges[i + 1]
        edges[i] = math.sqrt(-2 * math.log(math.exp(-(wider**2) / 2) + LAYER_AREA / wider))
    return edges


@inlined
def _uniform(words: Words, at: int) -> float:
    value: float = ((words[at] >> 5) * 2**26 + (words[at + 1] >> 6)) / 2.0**53
    return value


@inlined
def _density(x: float) -> float:
    return math.exp(-x * x / 2)


@compiled
def _uniforms(words: Words) -> Array:
    values = np.empty(len(words) // 2)
    for i in range(len(values)):
        values[i] = _uniform(words, 2 * i)
    return values


@compiled
def _fill_normal(values: Array, words: Words, edges: Array) -> int:
    """Return the number of words used, or -1 if there are too few."""
    done = at = 0
    while done < len(values):
        if at + 4 > len(words):
            return -1
        layer = words[at + 1] >> 24
        inner, outer = edges[layer], edges[layer + 1]
        z = (((words[at] >> 3) * 2**24 + words[at + 1] % 2**24) / 2.0**52 - 1) * outer
        at += 2
        if abs(z) > inner and layer < LAYERS - 1:  # in the wedge between the rectangle and the curve
            level = _density(outer) + _uniform(words, at) * (_density(inner) - _density(outer))
            at += 2
            if level >= _density(z):
                continue
        elif abs(z) > inner:  # in the tail
            accepted, excess = False, 0.0
            while not accepted:
                if at + 4 > len(words):
                    return -1
                excess = -math.log(_uniform(words, at)) / TAIL_START
                accepted = -2 * math.log(_uniform(words, at + 2)) > excess * excess
                at += 4
            z = math.copysign(TAIL_START + excess, z)
        values[done] = z
        done += 1
    return at
