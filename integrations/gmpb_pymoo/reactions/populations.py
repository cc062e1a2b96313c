"""Reactions for the algorithms that evolve a population."""

import functools
from typing import ClassVar

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import FitnessSurvival
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual
from pymoo.core.population import Population

from gmpb_core.adapting.reactions import BUILT_IN, REACTIONS
from gmpb_core.basics.arrays import Array
from gmpb_pymoo.points import fills_box, repaired, with_variable_type
from gmpb_pymoo.reactions.base import Reactions, best_point, replaced, warm_step

REACH = 1.5
"""How many spreads from the old best the first offspring after a warm restart may lie."""


class Ranked(Reactions):
    """Each member keeps its place and carries a rank.

    Attributes:
        leaps: whether it has an operator whose scale follows the box and not the population, such as
            polynomial mutation. That would carry the first offspring far out of a small cloud.
    """

    supported: ClassVar[tuple[str, ...]] = REACTIONS
    auto = "warm-restart"
    leaps = True

    def warm_restart(self, algorithm: Algorithm, spread: float) -> None:
        best = best_point(algorithm)
        super().warm_restart(algorithm, spread)
        if self.leaps and fills_box(algorithm):
            algorithm._infill = functools.partial(_first_offspring, algorithm, best, spread)

    def _reorder(self, algorithm: Algorithm) -> None:
        FitnessSurvival().do(algorithm.problem, algorithm.pop)


class DifferentialEvolution(Ranked):
    """DE: it was measured to gain nothing from a warm restart."""

    auto = "diversify"


class NewtonRaphson(Ranked):
    """NRBO: its step follows the number of the iteration, so a restart must reset that."""

    adapted = ("n_iter",)


class Sorted(Ranked):
    """The best member comes first."""

    leaps = False

    def _reorder(self, algorithm: Algorithm) -> None:
        algorithm.pop = FitnessSurvival().do(algorithm.problem, algorithm.pop)


class ParentCentric(Sorted):
    """G3PCX: all offspring lie close to the best member, so the old best would hold them too near."""

    cloud_has_best = False


class Genetic(Ranked):
    """GA and its kin: their own survival orders and marks the members."""

    def has_stopped(self, algorithm: Algorithm) -> bool:
        # Mating found nothing but duplicates.
        return algorithm.off is None

    def _reorder(self, algorithm: Algorithm) -> None:
        survival = algorithm.survival or FitnessSurvival()
        algorithm.pop = survival.do(
            algorithm.problem, algorithm.pop, algorithm=algorithm, random_state=algorithm.random_state
        )


class EvolutionStrategy(Genetic):
    """ES, SRES and ISRES: each member carries its step sizes."""

    auto = "reevaluate"
    leaps = False

    def warm_restart(self, algorithm: Algorithm, spread: float) -> None:
        # Each step size is multiplied by a log-normal number before it is used. This is its root mean square.
        growth = np.exp(algorithm.tau**2 + algorithm.taup**2)
        with replaced(algorithm, "sigma_max", warm_step(algorithm.problem, spread) / growth):
            super().warm_restart(algorithm, spread)

    def _insert(self, algorithm: Algorithm, place: int, newcomer: Individual) -> None:
        super()._insert(algorithm, place, newcomer.set("sigma", algorithm.sigma_max))


class Swarm(Ranked):
    """PSO: `pop` holds the personal bests, in the order of the particles, whose own values are never read."""

    adapted = ("w", "c1", "c2")

    def warm_restart(self, algorithm: Algorithm, spread: float) -> None:
        with replaced(algorithm, "V_max", warm_step(algorithm.problem, spread)):
            super().warm_restart(algorithm, spread)

    def _insert(self, algorithm: Algorithm, place: int, newcomer: Individual) -> None:
        algorithm.pop[place] = algorithm.particles[place] = newcomer


class NeighborhoodSwarm(Ranked):
    """EPPSO: as PSO, and each particle remembers the best of those that inform it."""

    leaps = False

    def warm_restart(self, algorithm: Algorithm, spread: float) -> None:
        super().warm_restart(algorithm, spread)
        algorithm.swarm.set("V", spread * algorithm.swarm.get("V"))  # Random velocities span the box.

    def _reorder(self, algorithm: Algorithm) -> None:
        super()._reorder(algorithm)
        bests = algorithm.pop
        algorithm.lbest = Population.create(*bests)
        for informer in np.argsort(bests.get("rank"))[::-1]:
            algorithm.lbest[algorithm.neighbors[informer]] = bests[informer]

    def _insert(self, algorithm: Algorithm, place: int, newcomer: Individual) -> None:
        algorithm.pop[place] = algorithm.swarm[place] = newcomer


class SelfReacting(Reactions):
    """D-NSGA-II detects changes and answers them by itself."""

    supported = (BUILT_IN, "none")
    auto = BUILT_IN
    reasons: ClassVar = dict.fromkeys(REACTIONS, "it detects changes and answers them by itself")


def _first_offspring(algorithm: Algorithm, best: Array, spread: float) -> Population | None:
    """Stand in for `_infill` once, and draw the offspring that lie beyond `REACH` in towards the best."""
    del algorithm._infill
    offspring = algorithm._infill()
    if offspring is not None:
        moves = offspring.get("X") - best
        step = warm_step(algorithm.problem, spread)
        distances = np.sqrt(np.mean(np.square(moves / np.where(step > 0, step, 1)), axis=1))
        far = distances > REACH
        if far.any():
            nearer = best + moves[far] * (REACH / distances[far, None])
            offspring[far].set("X", with_variable_type(algorithm, nearer))
            repaired(algorithm, offspring[far], algorithm.random_state)
    return offspring
