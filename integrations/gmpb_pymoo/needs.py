"""The least memory that an algorithm needs, worked out from its settings. The factors were measured."""

import math
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES, SimpleCMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga_niching import NicheGA
from pymoo.algorithms.soo.nonconvex.nelder import NelderMead
from pymoo.algorithms.soo.nonconvex.nrbo import NRBO
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.algorithms.soo.nonconvex.pso_ep import EPPSO
from pymoo.core.algorithm import Algorithm
from pymoo.core.duplicate import DefaultDuplicateElimination
from pymoo.operators.sampling.lhs import LatinHypercubeSampling

from gmpb_core.scenario.memory import FLOAT_BYTES, population_bytes

COUNTS = ("pop_size", "n_offsprings", "n_points_per_iteration", "n_sample_points", "n_parents")
"""The attributes that say how many points exist at once."""


def largest_batch(algorithm: Algorithm, dimension: int) -> int:
    """Return the most points that the algorithm makes at once."""
    counts = [_number(getattr(algorithm, name, None)) for name in COUNTS]
    options = _cma_options(algorithm)
    usual = 4 + 3 * math.log(dimension)
    factor = _number(options.get("popsize_factor"))
    return max(*counts, _number(options.get("popsize")), factor * int(usual))


def needed_bytes(algorithm: Algorithm, dimension: int) -> int:
    """Return the memory of its points, the distances between them, and any matrix over the variables."""
    points = largest_batch(algorithm, dimension)
    floats = _floats_for_distances(algorithm, points, dimension)
    if isinstance(algorithm, CMAES | SimpleCMAES | NelderMead):
        floats += 0 if _cma_options(algorithm).get("CMA_diagonal") is True else 3 * dimension**2
    return population_bytes(points, dimension) + FLOAT_BYTES * floats


def _floats_for_distances(algorithm: Algorithm, points: int, dimension: int) -> int:
    first = _number(getattr(algorithm, "n_sample_points", None) or getattr(algorithm, "pop_size", None))
    duplicates = getattr(algorithm, "eliminate_duplicates", None)
    sampling = getattr(getattr(algorithm, "initialization", None), "sampling", None)
    if isinstance(algorithm, NicheGA):
        return max(12 * dimension * first**2, 2 * points**2)
    if isinstance(algorithm, PSO) and algorithm.adaptive:
        return 4 * dimension * first**2
    if isinstance(algorithm, DE | EPPSO | NRBO | PSO) or isinstance(duplicates, DefaultDuplicateElimination):
        return 2 * points**2
    return first**2 if isinstance(sampling, LatinHypercubeSampling) else 0


def _cma_options(algorithm: Algorithm) -> dict[str, Any]:
    options: dict[str, Any] = algorithm.opts if isinstance(algorithm, SimpleCMAES) else {}
    return algorithm.options if isinstance(algorithm, CMAES) else options


def _number(setting: object) -> int:
    value = getattr(setting, "value", setting)  # pymoo wraps the settings that it can tune.
    return int(min(value, 1e30)) if isinstance(value, int | float | np.integer) and value > 0 else 0
