"""The least memory that an optimizer needs, worked out from its settings."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from nevergrad.optimization import base, optimizerlib, recastlib

from gmpb_core.scenario.memory import points_bytes, population_bytes

COUNTS = ("popsize", "initial_popsize", "offsprings", "init_budget")
"""The options that say how many points exist at once."""
WITH_MATRIX = ("Powell", "Nelder-Mead", "COBYLA", "SLSQP", "BFGS", "CmaFmin2")
"""The methods from other libraries that keep a matrix over the variables."""


def configured_bytes(factory: Any, dimension: int, budget: int) -> int:
    """Return the memory that the options ask for, those of nested optimizers included. Nothing is built."""
    is_hypercube = isinstance(factory, base.ConfiguredOptimizer) and factory.config().get("sampler") == "LHS"
    size = points_bytes(budget, dimension) if is_hypercube else 0
    for name, value in _settings("", factory):
        if name in COUNTS or name == "popsize_factor":
            factor = 1 if name in COUNTS else math.log(dimension)
            count = (
                int(min(value, 1e30) * factor)
                if isinstance(value, int | float | np.integer) and value > 0
                else 0
            )
            size = max(size, population_bytes(count, dimension))
        elif isinstance(value, type) and issubclass(value, optimizerlib.EDA):  # It makes its matrix at once.
            size = max(size, points_bytes(3 * dimension, dimension))
    return size


def built_bytes(parts: Iterable[Any]) -> int:
    """Return the most memory that any part of a built optimizer will allocate once it is asked."""
    return max(points_bytes(_rows(part), int(part.dimension)) for part in parts)


def _rows(part: Any) -> int:
    """Return the length of the part's largest array of points."""
    if isinstance(part, optimizerlib._CMA):
        return int(part._popsize + (0 if part._config.diagonal else 3 * part.dimension))
    if isinstance(part, recastlib._NonObjectMinimizeBase) and part.method in WITH_MATRIX:
        return int(part.dimension)
    population = getattr(getattr(part, "popsize", part), "llambda", 0)
    return int(min(population, part.budget or population)) if isinstance(population, int) else 0


def _settings(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, base.ConfiguredOptimizer):
        value = value.config()
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _settings(key, item)
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _settings(name, item)
    else:
        yield name, value
