"""Reactions for the algorithms that evolve a population."""

from typing import ClassVar

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import FitnessSurvival
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual
from pymoo.core.population import Population

from gmpb_pymoo.reactions.base import Reactions, replaced, warm_step


class Ranked(Reactions):
    """DE: each member keeps its place and carries a rank."""

    supported: ClassVar[tuple[str, ...]] = ("none", "reevaluate", "diversify", "restart", "warm-restart")
    auto = "reevaluate"

    def _reorder(self, algorithm: Algorithm) -> None:
        FitnessSurvival().do(algorithm.problem, algorithm.pop)


class NewtonRaphson(Ranked):
    """NRBO: its step follows the number of the iteration, so a restart must reset that."""

    auto = "warm-restart"
    adapted = ("n_iter",)


class Sorted(Ranked):
    """G3PCX: the best member comes first."""

    def _reorder(self, algorithm: Algorithm) -> None:
        algorithm.pop = FitnessSurvival().do(algorithm.problem, algorithm.pop)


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

    def warm_restart(self, algorithm: Algorithm) -> None:
        with replaced(algorithm, "sigma_max", warm_step(algorithm.problem)):
            super().warm_restart(algorithm)

    def _insert(self, algorithm: Algorithm, place: int, newcomer: Individual) -> None:
        super()._insert(algorithm, place, newcomer.set("sigma", algorithm.sigma_max))


class Swarm(Ranked):
    """PSO: `pop` holds the personal bests, in the order of the particles, whose own values are never read."""

    adapted = ("w", "c1", "c2")

    def warm_restart(self, algorithm: Algorithm) -> None:
        with replaced(algorithm, "V_max", warm_step(algorithm.problem)):
            super().warm_restart(algorithm)

    def _insert(self, algorithm: Algorithm, place: int, newcomer: Individual) -> None:
        algorithm.pop[place] = algorithm.particles[place] = newcomer


class NeighborhoodSwarm(Ranked):
    """EPPSO: as PSO, and each particle remembers the best of those that inform it."""

    auto = "warm-restart"  # It has no mutation that would spread a collapsed swarm again.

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

    supported = ("built-in", "none")
    auto = "built-in"
