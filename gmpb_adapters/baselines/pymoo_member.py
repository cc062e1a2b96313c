"""A pymoo algorithm as a member of a cooperation."""

import copy
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from gmpb_adapters.baselines.cooperation import Member, Part
from gmpb_core.arrays import Array
from gmpb_pymoo.cma_stream import raise_swallowed_error
from gmpb_pymoo.recipes import recipe_for
from gmpb_pymoo.recipes.base import METHODS, Recipe
from gmpb_pymoo.recipes.cmaes import Covariance


def usable_dimension(algorithm: Algorithm, size: int) -> int:
    """The size of a group, or 2 for a single variable and CMA-ES, which cannot work with one."""
    return max(size, 2) if issubclass(recipe_for(type(algorithm)), Covariance) else size


class _PartProblem(Problem):  # type: ignore[misc]
    def __init__(self, part: Part) -> None:
        lower, upper = part.bounds
        super().__init__(n_var=len(lower), xl=lower, xu=upper, vtype=float)
        self._part = part

    def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = self._part.losses(x)


class PymooMember(Member):
    """A turn is one iteration. It reacts by the same recipe as under a `ChangeCallback`."""

    def __init__(self, part: Part, algorithm: Algorithm, reaction: str, seed: int) -> None:
        part.pad(usable_dimension(algorithm, part.size))
        self._part = part
        self._reaction = METHODS[reaction]
        self._algorithm = copy.deepcopy(algorithm)
        self._algorithm.setup(_PartProblem(part), termination=NoTermination(), seed=seed)
        self._recipe: Recipe

    def take_turn(self) -> None:
        algorithm, evaluations = self._algorithm, self._part.evaluations
        first, iteration = not algorithm.is_initialized, algorithm.n_iter
        while algorithm.n_iter == iteration:  # Direct searches need several batches for one.
            algorithm.next()
        raise_swallowed_error(algorithm)
        if first:
            self._recipe = recipe_for(type(algorithm))(algorithm)
        stopped = algorithm.termination.force_termination and self._recipe.has_stopped(algorithm)
        if stopped or self._part.evaluations == evaluations:
            algorithm.termination = NoTermination()
            self._recipe.revive(algorithm)
            self.restarts += 1

    def react(self) -> None:
        getattr(self._recipe, self._reaction)(self._algorithm)
