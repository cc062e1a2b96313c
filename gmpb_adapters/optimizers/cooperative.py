"""Stock optimizers in cooperation, such as `cooperative:pymoo:DE(pop_size=10)`: one for each group."""

import warnings
from typing import Any

import numpy as np

from gmpb_adapters.baselines.coevolution.context import Context, CooperativeOptimizer
from gmpb_adapters.baselines.coevolution.cooperation import Cooperation, Member, Subproblem
from gmpb_adapters.optimizers import family
from gmpb_adapters.optimizers.base import BUILT_IN, Listing, Outcome, Reaction, Solver
from gmpb_adapters.optimizers.baseline import TRUE_GROUPS, CooperativeSolver
from gmpb_core.detection import Detection
from gmpb_core.errors import unknown_name
from gmpb_core.scenario import Scenario

LISTED = (
    *("pymoo:DE", "pymoo:PSO", "pymoo:GA", "pymoo:CMAES"),
    *("nevergrad:OnePlusOne", "nevergrad:TwoPointsDE", "nevergrad:RealSpacePSO", "nevergrad:CMA"),
)
LEAST_BUDGET = 100
"""The smallest that a nevergrad optimizer is given. Some cannot divide less among their stages."""


class CooperativeStockSolver(CooperativeSolver):
    """It has the options and the named reactions of the stock optimizer."""

    def __init__(self, stock: Any, true_groups: object) -> None:
        super().__init__(f"cooperative:{stock.name}", true_groups)
        if BUILT_IN in stock.reactions:
            raise ValueError(
                f"{stock.name} cannot cooperate: it detects changes by itself, and would take every "
                "improvement of another group for one"
            )
        self.reactions, self.auto = stock.reactions, stock.auto
        self._stock = stock


class CooperativePymooSolver(CooperativeStockSolver):
    """A copy of one pymoo algorithm for each group."""

    def check(self, scenario: Scenario, reaction: Reaction, detection: Detection) -> None:
        from gmpb_adapters.baselines.coevolution.pymoo_member import usable_dimension

        for size in set(scenario.sizes):
            dimension = usable_dimension(self._stock.algorithm, size)
            self._stock.check(_group_alone(scenario, dimension, scenario.budget), reaction, detection)

    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> Outcome:
        from gmpb_pymoo.seeding import seeded_operators

        with seeded_operators(optimizer_seed):
            return super().solve(scenario, seed, reaction, detection, optimizer_seed)

    def _new_optimizer(
        self, context: Context, rng: np.random.Generator, scenario: Scenario, reaction: str
    ) -> CooperativeOptimizer:
        from gmpb_adapters.baselines.coevolution.pymoo_member import PymooMember

        algorithm = self._stock.algorithm
        return Cooperation(
            context, lambda subproblem: PymooMember(subproblem, algorithm, reaction, _new_seed(rng))
        )


class CooperativeNevergradSolver(CooperativeStockSolver):
    """One nevergrad optimizer for each group, with the group's share of the budget it would have alone."""

    def check(self, scenario: Scenario, reaction: Reaction, detection: Detection) -> None:
        from gmpb_adapters.baselines.coevolution.nevergrad_member import usable_dimension

        for size in set(scenario.sizes):
            budget = _share_of_budget(size, scenario, reaction)
            dimension = usable_dimension(self._stock.factory, size, budget)
            self._stock.check(_group_alone(scenario, dimension, budget), reaction, detection)

    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> Outcome:
        from gmpb_nevergrad.reactive import NEEDLESS_WARNINGS
        from gmpb_nevergrad.threads import interrupted_by, stop_threads

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", NEEDLESS_WARNINGS)
            try:
                return super().solve(scenario, seed, reaction, detection, optimizer_seed)
            except BaseException as error:
                stop_threads(interrupted_by(error))
                raise

    def _new_optimizer(
        self, context: Context, rng: np.random.Generator, scenario: Scenario, reaction: str
    ) -> CooperativeOptimizer:
        from gmpb_adapters.baselines.coevolution.nevergrad_member import NevergradMember

        def new_member(subproblem: Subproblem) -> Member:
            budget = _share_of_budget(subproblem.size, scenario, reaction)
            return NevergradMember(subproblem, self._stock.factory, reaction, _new_seed(rng), budget)

        return Cooperation(context, new_member)


SOLVERS = {"pymoo": CooperativePymooSolver, "nevergrad": CooperativeNevergradSolver}


def from_name(name: str, options: dict[str, Any]) -> Solver:
    """The solver for the name of a stock optimizer, with its options and `true_groups`."""
    framework, _, rest = name.partition(":")
    if framework.lower() not in SOLVERS:
        raise unknown_name("optimizer", f"cooperative:{name}", (f"cooperative:{stock}" for stock in LISTED))
    own_options = {key: value for key, value in options.items() if key != TRUE_GROUPS}
    stock = family(framework.lower()).from_name(rest, own_options)
    return SOLVERS[framework.lower()](stock, options.get(TRUE_GROUPS, False))


def listing() -> list[Listing]:
    """Those that are tested with every reaction. The frameworks' other names work too."""
    solvers = [from_name(name, {}) for name in LISTED]
    return [Listing(solver.name, solver.reactions, solver.auto) for solver in solvers]


def _group_alone(scenario: Scenario, dimension: int, budget: int) -> Scenario:
    """A stand-in for one group, for the stock solver's own check."""
    name = f"a group of {dimension} in {scenario.name}"
    return Scenario(name=name, separable=dimension, change_frequency=budget, environments=1)


def _share_of_budget(size: int, scenario: Scenario, reaction: Reaction) -> int:
    from gmpb_nevergrad.factories import inner_budget

    return max(inner_budget(reaction, scenario) * size // scenario.dimension, LEAST_BUDGET)


def _new_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(1, 2**31))
