"""A nevergrad optimizer as a member of a cooperation."""

import copy
from typing import Any

import numpy as np
from nevergrad.optimization.optimizerlib import _CMA

from gmpb_adapters.baselines.coevolution.cooperation import Member, Subproblem
from gmpb_core.adapting.global_random import GlobalRandomState
from gmpb_core.adapting.reactions import NamedReaction
from gmpb_core.basics.arrays import Array
from gmpb_nevergrad import factories, threads
from gmpb_nevergrad.box import Box
from gmpb_nevergrad.reactor import Reactor

TURN = 10
"""The evaluations in a turn."""
REVIVAL_SIGMA, REVIVAL_REACH = 0.03, 3.0
"""A member that has used up its budget starts again on this region around its best, whatever its reaction."""


def usable_dimension(factory: Any, size: int, budget: int) -> int:
    """The size of a group, or 2 for a single variable if CMA-ES is involved, which cannot work with one."""
    if size > 1:
        return size
    with GlobalRandomState(0):
        optimizer = factories.build(copy.deepcopy(factory), Box.whole(-np.ones(1), np.ones(1)), budget, 1)
    return 2 if any(isinstance(member, _CMA) for member in threads.members(optimizer)) else 1


class NevergradMember(Member):
    """It reacts in the same ways as a `ReactiveOptimizer`, and is revived when its budget is used up."""

    def __init__(self, subproblem: Subproblem, factory: Any, reaction: str, seed: int, budget: int) -> None:
        subproblem.pad(usable_dimension(factory, subproblem.size, budget))
        self._subproblem = subproblem
        self._budget = budget
        self._reaction = NamedReaction.parse(reaction)
        self._box = Box.whole(*subproblem.bounds)
        self._box.random_state = np.random.RandomState(seed)
        self._reactor = Reactor(factory, self._box, budget, 1, subproblem.bounds, self._losses, self._best)
        self.reproducible = self._reactor.reproducible

    def take_turn(self) -> None:
        reactor = self._reactor
        for _ in range(TURN):
            if reactor.optimizer.num_ask >= self._budget:
                reactor.restart_near_best(REVIVAL_SIGMA, REVIVAL_REACH)
                self.revivals += 1
            candidate = reactor.optimizer.ask()
            reactor.tell(candidate, self._subproblem.losses(candidate.value[None]).item())
        self.reproducible = reactor.reproducible

    def react(self) -> None:
        self._reaction.apply(self._reactor)
        self.reaction_restarts = self._reactor.restarts - self.revivals

    def close(self) -> None:
        self._reactor.close()

    def _losses(self, candidates: list[Any]) -> Array:
        return self._subproblem.losses(np.array([candidate.value for candidate in candidates]))

    def _best(self) -> Any:
        best = self._box.copy()
        best._value = self._subproblem.best  # Unchecked, because rounding may have put it just past a bound.
        return best
