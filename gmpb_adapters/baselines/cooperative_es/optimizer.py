"""The rounds: the searches of all groups bid for evaluations, and the highest bidders get them."""

import contextlib
from typing import Protocol

import numpy as np

from gmpb_adapters.baselines.coevolution.context import Context, CooperativeOptimizer, cooperate
from gmpb_adapters.baselines.coevolution.grouping import Groups
from gmpb_adapters.baselines.cooperative_es.lines import Lines
from gmpb_adapters.baselines.cooperative_es.strategies import Strategies
from gmpb_adapters.baselines.declaration import Details, baseline
from gmpb_adapters.baselines.objective import ChangeNoticed, Problem
from gmpb_core.arrays import Array, Indices

RIVALRY = 0.3
"""A round serves every bid of at least this share of the highest."""
PATIENT_ROUNDS = 4
"""The fewest rounds between two reactions. If changes come faster, reacting would be all that it did."""


@baseline("cooperative-es")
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
    return cooperate(problem, seed, CooperativeES, groups)


class Searches(Protocol):
    """One method at work on several groups, whose candidates share a batch."""

    def highest_bid(self) -> float:
        """The highest gain per evaluation that any of its searches hopes for."""

    def ask(self, price: float) -> tuple[Indices, Array]:
        """The candidates of those that bid at least `price`, as `Context.score` takes them."""

    def tell(self, scores: Array) -> None:
        """Take their scores. A change may leave this call out."""

    def react(self) -> None:
        """Answer a change."""


def choose_methods(context: Context, rng: np.random.Generator) -> list[Searches]:
    """Interval search for the separable variables, and evolution strategies for the larger groups."""
    methods: list[Searches] = []
    if len(single := np.flatnonzero(context.sizes == 1)):
        methods.append(Lines(context, single))
    if len(larger := np.flatnonzero(context.sizes > 1)):
        methods.append(Strategies(context, larger, rng))
    return methods


class CooperativeES(CooperativeOptimizer):
    """Follows every peak that it finds in each group, and spends evaluations where they promise most."""

    def __init__(self, context: Context, rng: np.random.Generator) -> None:
        self._context = context
        self.methods = choose_methods(context, rng)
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
