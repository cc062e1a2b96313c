"""New points that suit an algorithm's problem: within its bounds, of its types, and repaired."""

from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import NoRepair
from pymoo.core.variable import Integer, Real
from pymoo.operators.sampling.lhs import LatinHypercubeSampling
from pymoo.operators.sampling.rnd import BinaryRandomSampling, FloatRandomSampling, IntegerRandomSampling

from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadValueError

BOX_SAMPLINGS = (FloatRandomSampling, IntegerRandomSampling, LatinHypercubeSampling)
"""With one of these, every point between the bounds is valid. Others may make bits or permutations."""


def repair_of(algorithm: Algorithm) -> Any:
    """Return the repair that the user has given to the algorithm or to its mating, or None."""
    owners = algorithm, getattr(algorithm, "mating", None), getattr(algorithm, "initialization", None)
    repairs = (getattr(owner, "repair", None) for owner in owners)
    return next((each for each in repairs if each is not None and type(each) is not NoRepair), None)


def fills_box(algorithm: Algorithm) -> bool:
    """Say whether the variables are real or whole numbers that may lie anywhere between their bounds."""
    if getattr(algorithm.problem, "vars", None) is not None:
        return False
    kind = _kind(algorithm)
    return kind == "f" or (kind in "iu" and isinstance(_sampling(algorithm), BOX_SAMPLINGS))


def has_neighborhood(algorithm: Algorithm) -> bool:
    """Say whether each variable can be changed by itself, as it cannot in a permutation."""
    is_mixed = getattr(algorithm.problem, "vars", None) is not None
    return is_mixed or isinstance(_sampling(algorithm), BinaryRandomSampling) or fills_box(algorithm)


def points_near(
    algorithm: Algorithm, center: Any, spread: float, count: int, rng: np.random.Generator
) -> Any:
    """Draw a normal cloud. A bit or a choice has no distance, and is drawn anew with the chance `spread`."""
    problem = algorithm.problem
    if fills_box(algorithm):
        points = rng.normal(center, spread * (problem.xu - problem.xl), (count, problem.n_var))
        return with_variable_type(algorithm, points.clip(problem.xl, problem.xu))
    if not isinstance(center, dict):
        shape = count, problem.n_var
        return np.where(rng.random(shape) < spread, rng.random(shape) < 0.5, center)
    return [
        {name: _value_near(variable, center[name], spread, rng) for name, variable in problem.vars.items()}
        for _ in range(count)
    ]


def random_points(algorithm: Algorithm, count: int, random_state: np.random.Generator) -> Population:
    """Draw uniform points. If they do not fill a box, only the algorithm's own sampling can make them."""
    problem, sampling = algorithm.problem, _sampling(algorithm)
    if fills_box(algorithm):
        points = random_state.uniform(problem.xl, problem.xu, (count, problem.n_var))
        return Population.new(X=with_variable_type(algorithm, points))
    if not callable(sampling):
        raise BadValueError(
            "the variables are not real numbers, so new points must come from the algorithm's sampling, but "
            "that is a fixed start; give it a Sampling, such as IntegerRandomSampling()"
        )
    return sampling(problem, count, random_state=random_state, algorithm=algorithm)


def with_variable_type(algorithm: Algorithm, points: Array) -> Any:
    """Round points in the box if the variables are whole numbers."""
    if _kind(algorithm) == "f":
        return points
    problem = algorithm.problem
    return points.round().clip(np.ceil(problem.xl), np.floor(problem.xu)).astype(int)


def repaired(algorithm: Algorithm, population: Population, random_state: np.random.Generator) -> Population:
    """Pass new points through the algorithm's repair, if it has one."""
    if (repair := repair_of(algorithm)) is None:
        return population
    return repair(algorithm.problem, population, random_state=random_state, algorithm=algorithm)


def has_bounds(problem: Problem) -> bool:
    """Say whether each variable has finite bounds, or a declared type that brings its own."""
    if getattr(problem, "vars", None) is not None:
        return True
    return bool(problem.has_bounds() and np.isfinite([problem.xl, problem.xu]).all())


def _value_near(variable: Any, value: Any, spread: float, rng: np.random.Generator) -> Any:
    if not isinstance(variable, Real | Integer):
        return variable.sample(random_state=rng) if rng.random() < spread else value
    lower, upper = variable.bounds
    near = float(np.clip(rng.normal(value, spread * (upper - lower)), lower, upper))
    return round(near) if isinstance(variable, Integer) else near


def _sampling(algorithm: Algorithm) -> Any:
    return getattr(getattr(algorithm, "initialization", algorithm), "sampling", None)


def _kind(algorithm: Algorithm) -> str:
    """Return NumPy's letter for the type of the variables, which the problem or else the sampling fixes."""
    declared = np.dtype(algorithm.problem.vtype or float).kind
    if declared != "f" or not callable(_sampling(algorithm)) or not algorithm.is_initialized:
        return declared
    if not hasattr(algorithm, "_gmpb_kind"):  # Operators may turn the first population's integers to floats.
        algorithm._gmpb_kind = np.asarray(algorithm.pop[0].X).dtype.kind
    return str(algorithm._gmpb_kind)
