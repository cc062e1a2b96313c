"""Groups of several variables: an evolution strategy on each known peak, and some that look for more.

The first kind is called a track, and the second a finder.
"""

import numpy as np
from numpy.typing import NDArray

from gmpb_adapters.baselines.coevolution.context import Context
from gmpb_adapters.baselines.cooperative_es.bids import place_bids
from gmpb_adapters.baselines.cooperative_es.finders import RETAINED, exclude, launch
from gmpb_adapters.baselines.cooperative_es.generations import learn, sample
from gmpb_adapters.baselines.cooperative_es.shifts import Shift
from gmpb_adapters.baselines.cooperative_es.state import GROUP, STRATEGY, State
from gmpb_core.basics.arrays import Array, Indices, starts
from gmpb_core.kernel.landscape_arrays import Struct, Structs

SLOTS = 100
"""The most strategies in a group."""
FINDER_ROWS = 128
"""The finders of all groups together have about so many candidates in a round, at most."""
STEP_PER_SHIFT = 1.4
"""The shift step is this multiple of the shift's root mean square over the variables."""
DOUBT = 1.4
"""A low track may be stuck on a flank, so a change widens its gap to DOUBT * lean^4 times its deficit."""


def parameters(sizes: Indices) -> dict[str, Array | float]:
    """Return the fields of `GROUP` that follow from the sizes of the groups."""
    pairs = np.minimum(sizes, np.round(3 * np.sqrt(sizes)))
    return {
        "pairs": pairs,
        "selection": 2.2 * sizes**0.1,
        "decay": 0.27 / sizes**0.63,
        "path_gain": 0.36 / sizes**0.3,
        "curiosity": 0.007 * sizes**0.18,
        "lean": 0.9 * sizes / (sizes + 8),
        "first_step": np.minimum(0.125 * sizes**0.22, 0.21),
        "most_finders": np.ceil(FINDER_ROWS / (2 * pairs + 1).sum()),
    }


class Strategies:
    """The searches of some of the context's groups."""

    def __init__(self, context: Context, indices: Indices, rng: np.random.Generator) -> None:
        self.state, self._rng = _new_state(context, indices, rng), rng
        self._largest = int(context.sizes[indices].max())
        self._shifts = [Shift() for _ in indices]
        self._earlier_means = np.full_like(self.state.means, np.nan)
        self.react()
        self._launch(len(indices))

    def highest_bid(self) -> float:
        return place_bids(self.state)

    def ask(self, price: float) -> tuple[Indices, Array]:
        return sample(self.state, price, self._rng.standard_normal((2, self.state.means.shape[1])))

    def tell(self, scores: Array) -> None:
        learn(self.state, scores)
        if lacking := exclude(self.state):
            self._launch(lacking)

    def react(self) -> None:
        """Forget all scores, and widen every track's step by the shift."""
        state = self.state
        for group, strategies, shift in zip(state.groups, state.strategies, self._shifts, strict=True):
            self._react_in_group(group, strategies, shift)
        state.groups["searched"], state.groups["surprise"] = 0, 0.0
        state.strategies[["best", "settled", "fall"]] = -np.inf, False, 0.0
        state.strategies["hits"] *= RETAINED

    def _react_in_group(self, group: Struct, strategies: Structs, shift: Shift) -> None:
        columns = slice(group["start"], group["start"] + group["size"])
        means, settled = self.state.means[:, columns], strategies["settled"]
        tracks = strategies["alive"] & ~strategies["finder"]
        means[settled], strategies["step"][settled] = self.state.summits[settled, columns], 0.0
        sharp = tracks & (strategies["step"] < group["shift_step"])
        _measure_shift(shift, means, self._earlier_means[:, columns], sharp)
        group["shift_step"] = STEP_PER_SHIFT * shift.length / np.sqrt(group["size"])
        _widen_steps(group, strategies, tracks)
        strategies["ceiling"][tracks], self.state.paths[tracks, columns] = group["first_step"], 0.0
        strategies["stale"] = tracks

    def _launch(self, finders: int) -> None:
        launch(self.state, self._rng.random((finders, self._largest + 2)))


def _measure_shift(shift: Shift, means: Array, earlier: Array, sharp: NDArray[np.bool_]) -> None:
    """Record how far the `sharp` tracks moved since the last change. Only they know their summits well."""
    distances = np.linalg.norm(means[sharp] - earlier[sharp], axis=1)
    for distance in distances[~np.isnan(distances)].tolist():
        shift.record(distance)
    earlier[:] = np.where(sharp[:, None], means, np.nan)


def _widen_steps(group: Struct, strategies: Structs, tracks: NDArray[np.bool_]) -> None:
    """Widen each track's step by the shift, and that of a low track by its deficit."""
    steps, bests = strategies["step"], strategies["best"]
    steps[tracks] = np.hypot(steps[tracks], group["shift_step"])
    if (scored := tracks & (bests > -np.inf)).any() and group["slope"] > 0:
        gaps = DOUBT * group["lean"] ** 4 * (bests[scored].max() - bests[scored])
        steps[scored] = np.maximum(steps[scored], gaps / (group["slope"] * np.sqrt(group["size"])))


def _new_state(context: Context, indices: Indices, rng: np.random.Generator) -> State:
    sizes = context.sizes[indices]
    groups = np.zeros(len(sizes), GROUP)
    groups["index"], groups["start"], groups["size"] = indices, starts(sizes)[:-1], sizes
    for field, values in parameters(sizes).items():
        groups[field] = values
    directions = _random_directions(groups, rng)
    parts = np.split(context.variables, context.first_variable[1:-1])
    variables = np.concatenate([parts[index] for index in indices])
    box = np.array([context.objective.lower[variables], context.objective.upper[variables]])
    means, paths, summits = np.zeros((3, SLOTS, sizes.sum()))
    strategies = np.zeros((len(sizes), SLOTS), STRATEGY)
    return State(groups, strategies, means, paths, summits, np.zeros(sizes.sum()), directions, box)


def _random_directions(groups: Structs, rng: np.random.Generator) -> Array:
    """Return orthogonal directions for each group, each with a root mean square of 1."""
    directions = np.zeros((groups["pairs"].max(), groups["size"].sum()))
    for start, size, pairs in groups[["start", "size", "pairs"]].tolist():
        orthonormal, _ = np.linalg.qr(rng.standard_normal((size, pairs)))
        directions[:pairs, start : start + size] = np.sqrt(size) * orthonormal.T
    return directions
