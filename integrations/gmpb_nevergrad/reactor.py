"""The reactions of a nevergrad optimizer, whether it runs alone or in a cooperation."""

import copy
from collections.abc import Callable
from typing import Any

from gmpb_nevergrad import factories, first_steps, memory, regions, shortcuts, threads

KEPT_SETTINGS = ("pruning", "_constraints_manager", "_penalize_cheap_violations")
"""What users set on an optimizer after making it. A restart hands these on."""


class Reactor:
    """Holds a stock optimizer, and has one method for each reaction.

    Args:
        factory: makes the optimizer, and each of its successors.
        parametrization: where a cold start begins. Each optimizer gets a copy.
        budget, num_workers: of each optimizer.
        box: the lower and upper bounds, for those variables that the parametrization leaves unbounded.
            Without a box, such variables go by their sigma.
        losses: evaluates candidates, paid from the budget.
        best: gives the candidate around which a warm restart begins.

    Attributes:
        optimizer: the one at work.
        threaded: those of its parts that run in a thread.
        restarts: how often it has been replaced.
        reproducible: whether a seed has fixed the path of each.
    """

    def __init__(
        self,
        factory: Any,
        parametrization: Any,
        budget: int,
        num_workers: int,
        box: regions.Bounds | None,
        losses: memory.Losses,
        best: Callable[[], Any],
    ) -> None:
        # A copy, because some optimizers write to their configuration, which the registry shares.
        self.factory = copy.deepcopy(factory)
        self.parametrization = parametrization
        self._budget, self._num_workers = budget, num_workers
        self._box, self._losses, self._best = box, losses, best
        self.restarts = 0
        self.reproducible = True
        self._start(parametrization.copy())

    def tell(self, candidate: Any, loss: float, *constraint: Any) -> None:
        """Tell the optimizer, and wait until its threads have used the value."""
        self.optimizer.tell(candidate, loss, *constraint)
        if self.threaded:
            threads.pass_on(self.threaded, candidate, loss)

    def reevaluate(self) -> None:
        memory.refresh(self.optimizer, self._losses)

    def diversify(self, share: float) -> None:
        memory.replace_worst(self.optimizer, share, self._box)
        self.reevaluate()

    def restart(self) -> None:
        self._replace(self.parametrization.copy())

    def warm_restart(self, spread: float) -> None:
        self.restart_near_best(spread, first_steps.REACH)
        for member in threads.members(self.optimizer):
            first_steps.make_one_sigma(member, spread)

    def restart_near_best(self, sigma: float, reach: float) -> None:
        """Start afresh on `regions.around` the best point. The optimizer scales sigma in its own way."""
        self._replace(regions.around(self._best(), self.parametrization, sigma, reach, self._box))

    def close(self) -> bool:
        """End the optimizer's threads, and say whether there were any."""
        return threads.stop_threads(self.threaded)

    def _replace(self, parametrization: Any) -> None:
        self.close()
        previous = self.optimizer
        self._start(parametrization)
        for name in KEPT_SETTINGS:
            setattr(self.optimizer, name, getattr(previous, name))
        self.restarts += 1

    def _start(self, parametrization: Any) -> None:
        parametrization.tabu_set, parametrization.tabu_list = set(), []  # Copies share these.
        # The very list, so that a constraint which is registered later holds at once.
        parametrization._constraint_checkers = self.parametrization._constraint_checkers
        self.optimizer = factories.build(self.factory, parametrization, self._budget, self._num_workers)
        members = list(threads.members(self.optimizer))
        for member in members:
            shortcuts.install(member)
        self.threaded = threads.threaded(members)
        self.reproducible &= factories.is_reproducible(self.optimizer)
