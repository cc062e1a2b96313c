"""The rounds: the searches of all groups bid for evaluations, and the highest bidders get them."""

import contextlib
import functools

import numpy as np

from gmpb_adapters.baselines.coevolution.context import Context, CooperativeOptimizer, cooperate
from gmpb_adapters.baselines.coevolution.grouping import Groups
from gmpb_adapters.baselines.coevolution.set_grouping import find_groups_by_sets
from gmpb_adapters.baselines.cooperative_es.lines import Lines
from gmpb_adapters.baselines.cooperative_es.strategies import Strategies
from gmpb_adapters.baselines.cooperative_es.watch import WatchedObjective
from gmpb_adapters.baselines.declaration import Details, baseline
from gmpb_adapters.baselines.objective import ChangeNoticed, Problem

RIVALRY = 0.3
"""A round serves every bid of at least this share of the highest."""
PATIENT_ROUNDS = 4
"""The fewest rounds between two reactions. If changes come faster, reacting would be all that it did."""


@baseline("cooperative-es", revision=2)
def cooperative_es(problem: Problem, seed: int, *, groups: Groups | None = None) -> Details:
    """Maximise with evolution strategies for each group of variables, and return facts about the run.

    Examples:
        >>> from gmpb_adapters import Benchmark, BlackBox, get_scenario
        >>> from gmpb_adapters.baselines import cooperative_es
        >>> benchmark = Benchmark(get_scenario("f1", environments=3, change_frequency=2000), seed=1)
        >>> cooperative_es(BlackBox(benchmark), seed=1)["groups"]
        16

    Args:
        problem: any object with `lower`, `upper`, `evaluate`, `environment` and `finished`.
        seed: for its own random numbers.
        groups: the variables of each group, if they are known. Otherwise it finds them, at the budget's cost.
    """
    find = functools.partial(find_groups_by_sets, rng=np.random.default_rng(seed).spawn(1)[0])
    return cooperate(WatchedObjective(problem), seed, CooperativeES, groups, find)


class CooperativeES(CooperativeOptimizer):
    """Follows every peak that it finds in each group, and spends evaluations where they promise most."""

    def __init__(self, context: Context, rng: np.random.Generator) -> None:
        self._context = context
        single, larger = np.flatnonzero(context.sizes == 1), np.flatnonzero(context.sizes > 1)
        self.methods: list[Lines | Strategies] = [Lines(context, single)] if len(single) else []
        self.methods += [Strategies(context, larger, rng)] if len(larger) else []
        self._answered, self._rounds = context.objective.changes, 0

    def iterate(self) -> None:
        changes = self._context.objective.changes
        if self._answered < changes and self._rounds >= PATIENT_ROUNDS:
            self._answered, self._rounds = changes, 0
            for method in self.methods:
                method.react()
        bids = [method.highest_bid() for method in self.methods]
        price, patient = RIVALRY * max(bids), self._rounds < PATIENT_ROUNDS
        with contextlib.suppress(ChangeNoticed):
            for method, bid in zip(self.methods, bids, strict=True):
                if bid >= price:
                    method.tell(self._context.score(*method.ask(price), persist=patient))
        self._rounds += 1
