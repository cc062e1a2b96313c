"""A nevergrad optimizer as a member of a cooperation."""

import copy
from typing import Any

import numpy as np
from nevergrad.optimization.optimizerlib import _CMA

from gmpb_adapters.baselines.coevolution.cooperation import Member, Subproblem
from gmpb_core.global_random import GlobalRandomState
from gmpb_nevergrad import factories, memory, threads
from gmpb_nevergrad.box import Box

TURN = 10
"""The evaluations in a turn."""


def usable_dimension(factory: Any, size: int, budget: int) -> int:
    """The size of a group, or 2 for a single variable if CMA-ES is involved, which cannot work with one."""
    if size > 1:
        return size
    with GlobalRandomState(0):
        optimizer = factories.build(copy.deepcopy(factory), Box.whole(-np.ones(1), np.ones(1)), budget, 1)
    return 2 if any(isinstance(member, _CMA) for member in threads.members(optimizer)) else 1


class NevergradMember(Member):
    """It reacts in the same ways as a `ReactiveOptimizer`. Once its budget is used it is warm-restarted."""

    def __init__(self, subproblem: Subproblem, factory: Any, reaction: str, seed: int, budget: int) -> None:
        subproblem.pad(usable_dimension(factory, subproblem.size, budget))
        self._subproblem = subproblem
        # A copy, because some optimizers write to their configuration, which the registry shares.
        self._factory = copy.deepcopy(factory)
        self._random_state = np.random.RandomState(seed)
        self._budget = budget
        self._reaction = {
            "none": lambda: None,
            "reevaluate": self._reevaluate,
            "diversify": self._diversify,
            "restart": self._restart,
            "warm-restart": self._warm_restart,
        }[reaction]
        self._threaded: list[Any] = []
        self._restart()

    def take_turn(self) -> None:
        for _ in range(TURN):
            if self._optimizer.num_ask >= self._budget:
                self._warm_restart()
                self.restarts += 1
            candidate = self._optimizer.ask()
            loss = self._subproblem.losses(candidate.value[None]).item()
            self._optimizer.tell(candidate, loss)
            threads.pass_on(self._threaded, candidate, loss)

    def react(self) -> None:
        self._reaction()

    def close(self) -> None:
        threads.stop_threads(self._threaded)

    def _reevaluate(self) -> None:
        memory.refresh(self._optimizer, self._subproblem.losses)

    def _diversify(self) -> None:
        memory.replace_worst(self._optimizer, *self._subproblem.bounds)
        self._reevaluate()

    def _restart(self) -> None:
        self._start(Box.whole(*self._subproblem.bounds))

    def _warm_restart(self) -> None:
        self._start(Box.around(self._subproblem.best, *self._subproblem.bounds))

    def _start(self, box: Box) -> None:
        self.close()
        box.random_state = self._random_state
        self._optimizer = factories.build(self._factory, box, self._budget, num_workers=1)
        self._threaded = threads.threaded(threads.members(self._optimizer))
        self.reproducible &= factories.is_reproducible(self._optimizer)
