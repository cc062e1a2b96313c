"""Quicker bookkeeping for the runs that the library drives. No point and no value changes.

pymoo spends more time on moving numbers in and out of its individuals than on the search. These subclasses
do the same with fewer calls. They reach only the objects of one run: pymoo itself is not patched.
"""

import operator
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem


class QuickPopulation(Population):
    """pymoo's own `get` works out each property twice, the first time to see whether it exists."""

    def get(self, *keys: str, to_numpy: bool = True, **kwargs: Any) -> Any:
        if kwargs or not to_numpy or not all(hasattr(Individual, key) for key in keys):
            return super().get(*keys, to_numpy=to_numpy, **kwargs)
        members = self.tolist()
        columns = tuple(np.array(list(map(operator.attrgetter(key), members))) for key in keys)
        return columns[0] if len(keys) == 1 else columns


class QuickEvaluator(Evaluator):
    """For a problem without constraints, where pymoo would still store and add up empty violations."""

    def eval(self, problem: Problem, pop: Any, *args: Any, **kwargs: Any) -> Any:
        if type(pop) is Population:
            pop.__class__ = QuickPopulation  # In place, because the algorithm keeps this very object.
        return super().eval(problem, pop, *args, **kwargs)

    def _eval(self, problem: Problem, pop: Population, evaluate_values_of: list[str], **kwargs: Any) -> None:
        if evaluate_values_of != ["F", "G", "H"]:
            super()._eval(problem, pop, evaluate_values_of, **kwargs)
            return
        values = problem.evaluate(pop.get("X"), return_values_of=["F"], **kwargs)
        for member, value in zip(pop.tolist(), values, strict=True):
            member.F, member.CV = value.copy(), np.zeros(1)
            member.evaluated.update(evaluate_values_of)


def use_quick_evaluator(algorithm: Algorithm) -> None:
    """Replace the algorithm's evaluator, unless it is of a class of the user's."""
    if type(algorithm.evaluator) is Evaluator:
        algorithm.evaluator.__class__ = QuickEvaluator
