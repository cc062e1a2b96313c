"""Particle swarms of equal size that move together, as mQSO and mPSO use them."""

import numpy as np
from numpy.typing import NDArray

from gmpb_adapters.baselines.objective import Objective
from gmpb_core.basics.arrays import Array

CONSTRICTION = 0.729843788
ATTRACTION = 2.05
PARTICLE_ARRAYS = 6
"""A step holds at least so many arrays with a row for each particle."""


def exclusion_radius(objective: Objective, swarms: int) -> float:
    """Half the side of a cube that holds one swarm's share of the box."""
    return float(0.5 * np.mean(objective.upper - objective.lower) / swarms ** (1 / objective.dimension))


def distances(points: Array) -> Array:
    """Return the Euclidean distance between each two points."""
    differences = points[:, None] - points
    squares: Array = np.einsum("ijk,ijk->ij", differences, differences)
    return np.sqrt(squares)


class Swarms:
    """Every array has one entry for each swarm. A value not yet known is minus infinity.

    Attributes:
        positions, velocities: of each particle.
        memories, memory_values: each particle's best point (pbest).
        bests, best_values: each swarm's best point (gbest).
    """

    def __init__(self, objective: Objective, rng: np.random.Generator, count: int, particles: int) -> None:
        self._objective = objective
        self._rng = rng
        shape = (count, particles, objective.dimension)
        self.positions, self.velocities, self.memories = np.zeros(shape), np.zeros(shape), np.zeros(shape)
        self.memory_values = np.zeros((count, particles))
        self.bests, self.best_values = np.zeros((count, objective.dimension)), np.zeros(count)
        self._earlier_bests = np.zeros_like(self.bests)
        self._shift_sums, self._shift_counts = np.zeros(count), np.zeros(count)
        self._fresh = True
        for swarm in range(count):
            self._scatter(swarm)

    def __len__(self) -> int:
        return len(self.bests)

    def keep(self, swarms: list[int]) -> None:
        """Keep these swarms, in this order. One that is named twice is copied."""
        for name, array in vars(self).items():
            if isinstance(array, np.ndarray):
                setattr(self, name, array[swarms])

    def restart(self, swarm: int) -> None:
        """Replace a swarm by a new one, and evaluate it."""
        self._scatter(swarm)
        self.memory_values[swarm] = self._objective.evaluate(self.positions[swarm])
        leader = self.memory_values[swarm].argmax()
        self.bests[swarm] = self.memories[swarm, leader]
        self.best_values[swarm] = self.memory_values[swarm, leader]

    def move(self) -> None:
        """Make one step of global-best constriction PSO for every swarm. The first call only evaluates."""
        if self._fresh:
            self.refresh()
            return
        own, social = ATTRACTION * self._rng.random((2, *self.positions.shape))
        pull = own * (self.memories - self.positions) + social * (self.bests[:, None] - self.positions)
        self.velocities = CONSTRICTION * (self.velocities + pull)
        free = self.positions + self.velocities
        self.positions = self.clipped(free)
        self.velocities[self.positions != free] = 0.0
        values = self._objective.evaluate(self.positions)
        better = values > self.memory_values
        np.copyto(self.memories, self.positions, where=better[..., None])
        np.copyto(self.memory_values, values, where=better)
        self.offer(*self._best_memories())

    def offer(self, points: Array, values: Array) -> None:
        """Give each swarm a point, which becomes its best if it is better."""
        better = values > self.best_values
        np.copyto(self.bests, points, where=better[:, None])
        np.copyto(self.best_values, values, where=better)

    def refresh(self) -> None:
        """Evaluate every memory, and make each swarm's best memory its best point."""
        self._fresh = False
        self.memory_values = self._objective.evaluate(self.memories)
        self.bests, self.best_values = self._best_memories()

    def estimate_shift(self, measured: NDArray[np.bool_], otherwise: float) -> float:
        """Note how far the `measured` swarms' bests moved since the last change, and give the mean so far."""
        moved = np.linalg.norm(self.bests - self._earlier_bests, axis=1)
        known = measured & ~np.isnan(moved)
        self._shift_sums[known] += moved[known]
        self._shift_counts[known] += 1
        self._earlier_bests[measured] = self.bests[measured]
        count = self._shift_counts.sum()
        return float(self._shift_sums.sum() / count) if count else otherwise

    def close_pairs(self, radius: float) -> list[list[int]]:
        """Return the pairs i < j of swarms whose bests are closer than `radius`, in order."""
        pairs = np.argwhere(distances(self.bests) < radius)
        return list(pairs[pairs[:, 0] < pairs[:, 1]].tolist())

    def worse(self, first: int, second: int) -> int:
        """Return the swarm with the lower best value; on a tie the second."""
        return first if self.best_values[first] < self.best_values[second] else second

    def clipped(self, points: Array) -> Array:
        """Return the nearest points in the box."""
        return np.minimum(np.maximum(points, self._objective.lower), self._objective.upper)

    def _scatter(self, swarm: int) -> None:
        lower, upper = self._objective.lower, self._objective.upper
        self.positions[swarm] = lower + (upper - lower) * self._rng.random(self.positions.shape[1:])
        self.memories[swarm], self.bests[swarm] = self.positions[swarm], self.positions[swarm, 0]
        self.memory_values[swarm] = self.best_values[swarm] = -np.inf
        self.velocities[swarm] = self._shift_sums[swarm] = self._shift_counts[swarm] = 0.0
        self._earlier_bests[swarm] = np.nan

    def _best_memories(self) -> tuple[Array, Array]:
        leaders = np.arange(len(self)), self.memory_values.argmax(axis=1)
        return self.memories[leaders], self.memory_values[leaders]
