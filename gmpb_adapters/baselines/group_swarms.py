"""The particle swarms of all groups of variables, in arrays that compiled code moves together."""

from typing import NamedTuple, Self

import numpy as np

from gmpb_core.basics.arrays import Array, Indices, starts
from gmpb_core.kernel.compiling import compiled, inlined

INERTIA = 0.62
ATTRACTION = 1.7
SMOOTHING = 0.15
"""The weight of a swarm's last move in its pace."""


class GroupSwarms(NamedTuple):
    """Each group has a range of columns, and the same number of slots for swarms. The box is the unit cube.

    Attributes:
        first_column: of each group, followed by the number of columns.
        particles: the number in each swarm of a group.
        positions, velocities, memories: by slot, particle and column. A memory is a pbest.
        bests: each swarm's best memory (gbest), by slot and column.
        memory_scores: by group, slot and particle.
        scores: of the bests, by group and slot; minus infinity until the swarm has been evaluated.
        paces: a running mean of what a move has added to that score.
        spreads: the root mean square of the offsets of a swarm's memories from its best.
    """

    first_column: Indices
    particles: Indices
    positions: Array
    velocities: Array
    memories: Array
    bests: Array
    memory_scores: Array
    scores: Array
    paces: Array
    spreads: Array

    @classmethod
    def empty(cls, sizes: Indices, particles: Indices, slots: int) -> Self:
        """Return empty swarms for groups of these sizes."""
        groups, columns, most = len(sizes), sizes.sum(), particles.max()
        positions, velocities, memories = np.zeros((3, slots, most, columns))
        paces, spreads = np.zeros((2, groups, slots))
        bests, scores = np.zeros((slots, columns)), np.full((groups, slots), -np.inf)
        memory_scores = np.zeros((groups, slots, most))
        layout = starts(sizes), particles
        return cls(*layout, positions, velocities, memories, bests, memory_scores, scores, paces, spreads)

    def columns(self, group: int) -> slice:
        """Return the columns of one group."""
        return slice(self.first_column[group], self.first_column[group + 1])

    def scatter(self, group: int, slot: int, rng: np.random.Generator) -> None:
        """Put a new swarm at rest at uniform positions."""
        columns = self.columns(group)
        positions = self.positions[slot, : self.particles[group], columns]
        positions[:] = rng.random(positions.shape)
        self.velocities[slot, :, columns] = 0.0
        self.bests[slot, columns], self.scores[group, slot] = positions[0], -np.inf

    def copy_swarm(self, group: int, source: int, target: int) -> None:
        """Overwrite the swarm in one slot with that in another."""
        columns = self.columns(group)
        for points in (self.positions, self.velocities, self.memories, self.bests):
            points[target, ..., columns] = points[source, ..., columns]
        for numbers in (self.memory_scores, self.scores, self.paces, self.spreads):
            numbers[group, target] = numbers[group, source]


@compiled
def move(
    swarms: GroupSwarms, groups: Indices, slots: Indices, randoms: Array, lower: Array, upper: Array
) -> Array:
    """Make one step of global-best PSO for these swarms. A swarm that has no score yet stays where it is.

    Args:
        randoms: two uniform numbers for each coordinate of each particle.
        lower, upper: the bounds of each column.

    Returns:
        The coordinates of all their particles within those bounds, end to end.
    """
    coordinates = np.empty(len(randoms))
    done = 0
    for swarm in range(len(groups)):
        group, slot = groups[swarm], slots[swarm]
        evaluated = swarms.scores[group, slot] > -np.inf
        for particle in range(swarms.particles[group]):
            for column in range(swarms.first_column[group], swarms.first_column[group + 1]):
                at = slot, particle, column
                x = swarms.positions[at]
                if evaluated:
                    own = randoms[done, 0] * (swarms.memories[at] - x)
                    social = randoms[done, 1] * (swarms.bests[slot, column] - x)
                    velocity = INERTIA * swarms.velocities[at] + ATTRACTION * (own + social)
                    free = x + velocity
                    x = min(max(free, 0.0), 1.0)
                    swarms.positions[at], swarms.velocities[at] = x, velocity if x == free else 0.0
                coordinates[done] = min(lower[column] + (upper[column] - lower[column]) * x, upper[column])
                done += 1
    return coordinates


@compiled
def remember(swarms: GroupSwarms, groups: Indices, slots: Indices, scores: Array) -> None:
    """Update the memories, the paces and the spreads of these swarms with their particles' scores."""
    done = 0
    for swarm in range(len(groups)):
        group, slot = groups[swarm], slots[swarm]
        count = swarms.particles[group]
        columns = range(swarms.first_column[group], swarms.first_column[group + 1])
        before, total = swarms.scores[group, slot], 0.0
        for particle in range(count):
            score = scores[done + particle]
            total += score
            if before == -np.inf or score > swarms.memory_scores[group, slot, particle]:
                swarms.memory_scores[group, slot, particle] = score
                for column in columns:
                    swarms.memories[slot, particle, column] = swarms.positions[slot, particle, column]
            if score > swarms.scores[group, slot]:
                swarms.scores[group, slot] = score
                for column in columns:
                    swarms.bests[slot, column] = swarms.positions[slot, particle, column]
        done += count
        best = swarms.scores[group, slot]
        if before == -np.inf:
            # With no move to go by, the slope across the swarm stands in for its pace.
            swarms.paces[group, slot] = best - total / count
        else:
            swarms.paces[group, slot] += SMOOTHING * (best - before - swarms.paces[group, slot])
        swarms.spreads[group, slot] = _spread(swarms, group, slot)


@inlined
def _spread(swarms: GroupSwarms, group: int, slot: int) -> float:
    """Return the root mean square of the offsets of a swarm's memories from its best."""
    columns = range(swarms.first_column[group], swarms.first_column[group + 1])
    squares = 0.0
    for particle in range(swarms.particles[group]):
        for column in columns:
            squares += (swarms.memories[slot, particle, column] - swarms.bests[slot, column]) ** 2
    return float(np.sqrt(squares / (swarms.particles[group] * len(columns))))


@compiled
def excluded(swarms: GroupSwarms, groups: Indices, slots: Indices, radii: Array) -> Indices:
    """Return for each swarm the slot of the worse of it and a swarm that is too close, or -1 if none is.

    Two are too close if the root mean square of the offsets between their bests is below the group's radius.
    """
    losers = np.full(len(groups), -1)
    for swarm in range(len(groups)):
        group, slot = groups[swarm], slots[swarm]
        columns = range(swarms.first_column[group], swarms.first_column[group + 1])
        for other in range(swarms.scores.shape[1]):
            if other == slot or swarms.scores[group, other] == -np.inf:
                continue
            squares = 0.0
            for column in columns:
                squares += (swarms.bests[slot, column] - swarms.bests[other, column]) ** 2
            if squares < len(columns) * radii[group] ** 2:
                worse = (swarms.scores[group, other], -other) < (swarms.scores[group, slot], -slot)
                losers[swarm] = other if worse else slot
                break
    return losers
