"""Groups of several variables: an evolution strategy on each known peak, and some that look for more."""

import numpy as np

from gmpb_adapters.baselines.coevolution.context import Context
from gmpb_adapters.baselines.cooperative_es.bids import place_bids
from gmpb_adapters.baselines.cooperative_es.finders import exclude, launch
from gmpb_adapters.baselines.cooperative_es.generations import learn, sample
from gmpb_adapters.baselines.cooperative_es.settings import Settings
from gmpb_adapters.baselines.cooperative_es.shifts import Shift
from gmpb_adapters.baselines.cooperative_es.state import GROUP, STRATEGY, State
from gmpb_core.arrays import Array, Indices, starts

SLOTS = 100
"""The most strategies in a group."""


class Strategies:
    """The searches of all groups of several variables."""

    def __init__(
        self, context: Context, groups: Indices, rng: np.random.Generator, settings: Settings
    ) -> None:
        self._rng, self._settings = rng, settings
        self.state = _new_state(context, groups, rng, settings)
        self._shifts = [Shift(settings.first_shift) for _ in groups]
        self._earlier_means = np.full_like(self.state.means, np.nan)
        launch(self.state, rng, settings)

    def highest_bid(self) -> float:
        return place_bids(self.state, self._settings)

    def ask(self, price: float) -> tuple[Indices, Array]:
        return sample(self.state, price, self._rng.standard_normal(self.state.box.shape))

    def tell(self, scores: Array) -> None:
        learn(self.state, scores, self._settings)
        if exclude(self.state, self._settings):
            launch(self.state, self._rng, self._settings)

    def react(self) -> None:
        state, settings = self.state, self._settings
        for g, (group, strategies, shift) in enumerate(
            zip(state.groups, state.strategies, self._shifts, strict=True)
        ):
            columns = slice(group["start"], group["start"] + group["size"])
            means, earlier, steps = (
                state.means[:, columns],
                self._earlier_means[:, columns],
                strategies["step"],
            )
            tracks, settled = strategies["alive"] & ~strategies["finder"], strategies["settled"]
            means[settled], steps[settled] = state.summits[settled, columns], 0.0
            sharp = tracks & (steps < 0.4 * group["shift_step"])
            distances = np.linalg.norm(means[sharp] - earlier[sharp], axis=1)
            for distance in distances[distances < 0.3].tolist():
                shift.record(distance)
            earlier[:] = np.where(sharp[:, None], means, np.nan)
            group["shift_step"] = settings.step_per_shift * shift.length / np.sqrt(group["size"])
            steps[tracks] = np.hypot(steps[tracks], group["shift_step"])
            strategies["ceiling"][tracks] = settings.max_step
            state.paths[tracks, columns] = 0.0
            strategies["stale"] = tracks
        state.strategies["best"], state.strategies["settled"] = -np.inf, False
        state.groups["searched"] = 0
        state.strategies["hits"] *= settings.hit_memory


def _new_state(context: Context, indices: Indices, rng: np.random.Generator, settings: Settings) -> State:
    sizes = context.sizes[indices]
    pairs = np.minimum(sizes, np.round(settings.pairs * np.sqrt(sizes))).astype(np.int64)
    groups = np.zeros(len(sizes), GROUP)
    groups["index"], groups["start"], groups["size"], groups["pairs"] = (
        indices,
        starts(sizes)[:-1],
        sizes,
        pairs,
    )
    groups["decay"] = settings.decay / sizes**settings.decay_exponent
    groups["shift_step"] = settings.step_per_shift * settings.first_shift / np.sqrt(sizes)
    groups["finders"] = np.ceil(settings.finder_rows / (2 * pairs + 1).sum())
    directions = np.zeros((pairs.max(), sizes.sum()))
    for start, size, count in groups[["start", "size", "pairs"]].tolist():
        directions[:count, start : start + size] = (
            np.linalg.qr(rng.standard_normal((size, count)))[0].T * size**0.5
        )
    variables = context.variables[np.repeat(context.sizes > 1, context.sizes)]
    box = np.array([context.objective.lower[variables], context.objective.upper[variables]])
    means, paths, summits = np.zeros((3, SLOTS, sizes.sum()))
    return State(groups, np.zeros((len(sizes), SLOTS), STRATEGY), means, paths, summits, directions, box)
