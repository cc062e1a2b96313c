"""Sentinels that go through an algorithm's repair and through its problem, and so see the constraints."""

from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population

from gmpb_core.adapting.sentinels import EarlierValues
from gmpb_core.basics.arrays import Array
from gmpb_pymoo.points import random_points, repair_of, repaired


class AlgorithmProbe:
    """The probe of a problem that counts its own evaluations."""

    def __init__(self, algorithm: Algorithm) -> None:
        self.algorithm = algorithm

    def draw(self, count: int, rng: np.random.Generator) -> Any:
        return repaired(self.algorithm, random_points(self.algorithm, count, rng), rng).get("X")

    def measure(self, points: Any) -> Array:
        algorithm = self.algorithm
        wanted = ["F", "G", "H"]
        return np.hstack(
            algorithm.problem.evaluate(points.copy(), return_values_of=wanted, algorithm=algorithm)
        )


def needs_probe(algorithm: Algorithm) -> bool:
    """Say whether the sentinels would miss something if they evaluated the benchmark directly."""
    problem = algorithm.problem
    return bool(problem.has_constraints() or problem.n_obj > 1 or repair_of(algorithm) is not None)


def rows_of(population: Population) -> Array:
    """Return a row for each evaluated member, with its objectives and then its constraints."""
    return np.array([np.concatenate((member.F, member.G, member.H)) for member in population])


def earlier_values(algorithm: Algorithm, probed: bool) -> EarlierValues | None:
    """Describe the first population, if that is what the algorithm has just evaluated."""
    if algorithm.n_iter != 1 or algorithm.off is None:
        return None
    member = algorithm.off[0]
    # pymoo's wrappers keep the problem's own loss under that name, and the benchmark's value is minus that.
    value = rows_of(algorithm.off[:1]) if probed else -member.data.get("__F__", member.F)[-1]
    return EarlierValues(len(algorithm.off), member.X, value)
