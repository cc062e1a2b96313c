"""A multi-swarm PSO for each group of variables, with evaluations allotted by gain.

It follows the outline of PSO_CTR, the sample optimizer of the large-scale GMPB paper. The rules and the
parameters are our own. Lengths are shares of the width of the box.
"""

import numpy as np
from numpy.typing import NDArray

from gmpb_adapters.baselines.coevolution.context import Context, CooperativeOptimizer, cooperate
from gmpb_adapters.baselines.coevolution.grouping import Groups
from gmpb_adapters.baselines.declaration import Details, baseline
from gmpb_adapters.baselines.group_swarms import GroupSwarms, excluded, move, remember
from gmpb_adapters.baselines.objective import Objective, Problem
from gmpb_core.basics.arrays import Array, Indices

SLOTS = 20
"""The most swarms in a group. The first is its finder, and the others are trackers."""
FINDER = 0

PARTICLES, PARTICLES_PER_ROOT = 3, 4
"""A swarm has PARTICLES + PARTICLES_PER_ROOT * sqrt(size of its group) particles."""
EXCLUSION = 0.14
"""Within the radius EXCLUSION / 10^(1/size), only the better of two swarms may stay."""
CONVERGENCE = 0.7
"""A finder becomes a tracker once its spread is below this share of that radius."""

HORIZON = 40
"""A swarm's promise is what it would add to the context in this many moves, at its present pace."""
RIVALRY = 0.005
"""A swarm sleeps unless its promise per evaluation is above this share of the highest."""
NEGLIGIBLE = 4e-6
"""It also sleeps if that is below this share of the context's gain per variable since the last change."""
FINDER_RATE, FINDER_EXPONENT = 0.33, 0.7
"""Whatever its promise, a finder moves in rate * (size / largest size)^exponent of the rounds."""

FIRST_REACH, REACH_EXPONENT = 0.02, 0.3
"""Until they have measured how far peaks move, trackers scatter by reach / size^exponent at a change."""
REACH_PER_SHIFT = 2.5
"""From then on they scatter by this multiple of that shift, but at least a quarter as far as at first."""
PATIENT_ROUNDS = 10
"""The fewest rounds between two reactions. If changes come faster, reacting would be all that it did."""


@baseline("cooperative-pso")
def cooperative_pso(problem: Problem, seed: int, *, groups: Groups | None = None) -> Details:
    """Maximise with swarms for each group of variables, and return facts about the run.

    Examples:
        >>> from gmpb_adapters import Benchmark, BlackBox, get_scenario
        >>> from gmpb_adapters.baselines import cooperative_pso
        >>> benchmark = Benchmark(get_scenario("f1", environments=3, change_frequency=2000), seed=1)
        >>> cooperative_pso(BlackBox(benchmark), seed=1)["groups"]
        16

    Args:
        problem: any object with `lower`, `upper`, `evaluate`, `environment` and `finished`.
        seed: for its own random numbers.
        groups: the variables of each group, if they are known. Otherwise it finds them, at the budget's cost.
    """
    return cooperate(Objective(problem), seed, CooperativePSO, groups)


class CooperativePSO(CooperativeOptimizer):
    """In each group a finder swarm searches for peaks, and leaves a tracker on each one that it finds."""

    def __init__(self, context: Context, rng: np.random.Generator) -> None:
        self._context = context
        self._rng = rng
        sizes, objective = context.sizes, context.objective
        self._bounds = objective.lower[context.variables], objective.upper[context.variables]
        particles = np.round(PARTICLES + PARTICLES_PER_ROOT * np.sqrt(sizes)).astype(np.int64)
        self.swarms = GroupSwarms.empty(sizes, particles, SLOTS)
        self.occupied = np.zeros((len(sizes), SLOTS), dtype=bool)
        self.occupied[:, FINDER] = True
        for group in range(len(sizes)):
            self.swarms.scatter(group, FINDER, rng)
        self._radii = EXCLUSION / 10 ** (1 / sizes)
        self._finder_rates = FINDER_RATE * (sizes / sizes.max()) ** FINDER_EXPONENT
        self._finder_credits = np.zeros(len(sizes))
        self._earlier_bests = np.full_like(self.swarms.bests, np.nan)
        self._answered, self._rounds, self._score_at_change = objective.changes, 0, 0.0

    def iterate(self) -> None:
        if self._answered < self._context.objective.changes and self._rounds >= PATIENT_ROUNDS:
            self._react()
        self._rounds += 1
        groups, slots = np.divmod(np.flatnonzero(self._awake()), SLOTS)
        particles = self.swarms.particles[groups]
        randoms = self._rng.random((particles @ self._context.sizes[groups], 2))
        coordinates = move(self.swarms, groups, slots, randoms, *self._bounds)
        remember(self.swarms, groups, slots, self._context.score(np.repeat(groups, particles), coordinates))
        self._exclude(groups, slots)
        self._promote_finders()

    def _awake(self) -> NDArray[np.bool_]:
        """Return which swarms move in this round. The swarms of all groups compete with each other."""
        swarms, scores = self.swarms, self._context.scores
        promises = (swarms.scores + HORIZON * swarms.paces - scores[:, None]) / swarms.particles[:, None]
        gained = (scores.sum() - self._score_at_change) / len(self._context.vector)
        awake: NDArray[np.bool_] = promises > max(RIVALRY * promises.max(), NEGLIGIBLE * gained)
        awake |= self.occupied & (swarms.scores == -np.inf)
        while True:
            self._finder_credits += self._finder_rates
            due = self._finder_credits >= 1
            self._finder_credits -= due
            awake[:, FINDER] |= due
            if awake.any():
                return awake

    def _exclude(self, groups: Indices, slots: Indices) -> None:
        losers = excluded(self.swarms, groups, slots, self._radii)
        for group, slot in zip(groups[losers >= 0].tolist(), losers[losers >= 0].tolist(), strict=True):
            if slot == FINDER:
                self.swarms.scatter(group, FINDER, self._rng)
            else:
                self.occupied[group, slot], self.swarms.scores[group, slot] = False, -np.inf

    def _promote_finders(self) -> None:
        swarms = self.swarms
        converged = swarms.spreads[:, FINDER] < CONVERGENCE * self._radii
        for group in np.flatnonzero(converged & (swarms.scores[:, FINDER] > -np.inf)).tolist():
            slot = 1 + int(swarms.scores[group, 1:].argmin())  # a free one, or else the worst tracker's
            swarms.copy_swarm(group, FINDER, slot)
            self.occupied[group, slot] = True
            self._earlier_bests[slot, swarms.columns(group)] = np.nan
            swarms.scatter(group, FINDER, self._rng)

    def _react(self) -> None:
        """Scatter each tracker around its best. Every swarm puts a particle there, and forgets its scores."""
        swarms, context = self.swarms, self._context
        reach = np.repeat(self._reaches(), context.sizes)
        offsets = reach * self._rng.uniform(-1, 1, swarms.positions[1:].shape)
        swarms.positions[1:], swarms.velocities[1:] = np.clip(swarms.bests[1:, None] + offsets, 0, 1), 0.0
        swarms.positions[:, 0] = self._earlier_bests[:] = swarms.bests
        swarms.scores[:] = -np.inf
        self._answered, self._rounds = context.objective.changes, 0
        self._score_at_change = context.scores.sum()

    def _reaches(self) -> Array:
        """Return how far each group's trackers scatter, from the median of their bests' last moves."""
        swarms, sizes = self.swarms, self._context.sizes
        squares = np.add.reduceat((swarms.bests - self._earlier_bests) ** 2, swarms.first_column[:-1], axis=1)
        measured = self.occupied & ~np.isnan(squares.T)
        measured[:, FINDER] = False
        reaches: Array = FIRST_REACH / sizes**REACH_EXPONENT
        for group in np.flatnonzero(measured.any(axis=1)):
            shift = np.sqrt(np.median(squares[measured[group], group]) / sizes[group])
            reaches[group] = max(REACH_PER_SHIFT * shift, reaches[group] / 4)
        return reaches
