"""A pymoo algorithm as a member of a cooperation."""

import copy
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from gmpb_adapters.baselines.coevolution.cooperation import Member, Subproblem
from gmpb_core.adapting.reactions import NamedReaction
from gmpb_core.basics.arrays import Array
from gmpb_pymoo.cma_stream import raise_swallowed_error
from gmpb_pymoo.quick import use_quick_evaluator
from gmpb_pymoo.reactions import reactions_for
from gmpb_pymoo.reactions.base import Reactions
from gmpb_pymoo.reactions.cmaes import Covariance


def usable_dimension(algorithm: Algorithm, size: int) -> int:
    """The size of a group, or 2 for a single variable and CMA-ES, which cannot work with one."""
    return max(size, 2) if issubclass(reactions_for(type(algorithm)), Covariance) else size


class _PymooSubproblem(Problem):  # type: ignore[misc]
    def __init__(self, subproblem: Subproblem) -> None:
        lower, upper = subproblem.bounds
        super().__init__(n_var=len(lower), xl=lower, xu=upper, vtype=float)
        self._subproblem = subproblem

    def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = self._subproblem.losses(x)


class PymooMember(Member):
    """A turn is one iteration. It reacts by the same reactions as under a `ChangeCallback`."""

    def __init__(self, subproblem: Subproblem, algorithm: Algorithm, reaction: str, seed: int) -> None:
        subproblem.pad(usable_dimension(algorithm, subproblem.size))
        self._subproblem = subproblem
        self._reaction = NamedReaction.parse(reaction)
        self._algorithm = copy.deepcopy(algorithm)
        use_quick_evaluator(self._algorithm)
        self._algorithm.setup(_PymooSubproblem(subproblem), termination=NoTermination(), seed=seed)
        self._reactions: Reactions

    def take_turn(self) -> None:
        algorithm, evaluations = self._algorithm, self._subproblem.evaluations
        first, iteration = not algorithm.is_initialized, algorithm.n_iter
        while algorithm.n_iter == iteration:  # Direct searches need several batches for one.
            algorithm.next()
        raise_swallowed_error(algorithm)
        if first:
            self._reactions = reactions_for(type(algorithm))(algorithm)
        stopped = algorithm.termination.force_termination and self._reactions.has_stopped(algorithm)
        if stopped or self._subproblem.evaluations == evaluations:
            algorithm.termination = NoTermination()
            self._reactions.revive(algorithm)
            self.revivals += 1

    def react(self) -> None:
        self.reaction_restarts += self._reactions.apply(self._reaction, self._algorithm)
