"""Stock optimizers in cooperation, such as `cooperative:pymoo:DE(pop_size=10)`: one for each group."""

import functools
from abc import abstractmethod
from collections import Counter
from typing import Any

import numpy as np

from gmpb_adapters.baselines.coevolution.context import Context, CooperativeOptimizer, cooperate
from gmpb_adapters.baselines.objective import Objective
from gmpb_adapters.solvers import FRAMEWORKS, family
from gmpb_adapters.solvers.base import BuiltInSolver, Listing, Reaction, Solver
from gmpb_adapters.solvers.baseline import grouping_bytes, split_true_groups, true_groups_of
from gmpb_core.adapting.blackbox import BlackBox
from gmpb_core.adapting.detection import Detection
from gmpb_core.adapting.problem import ChangingProblem
from gmpb_core.adapting.reactions import BUILT_IN
from gmpb_core.basics.errors import BadValueError, unknown_name
from gmpb_core.basics.options import join_options, split_options
from gmpb_core.scenario.scenario import Scenario


class CooperativeSolver(BuiltInSolver):
    """A stock optimizer in cooperation. It keeps that optimizer's options and named reactions."""

    def __init__(self, stock: Any, true_groups: dict[str, bool]) -> None:
        if BUILT_IN in stock.reactions:
            raise BadValueError(
                f"{stock.name} cannot cooperate: it detects changes by itself, and would take every "
                "improvement of another group for one"
            )
        name, options = split_options(stock.name)
        self.name = f"cooperative:{join_options(name, options | true_groups) if true_groups else stock.name}"
        self.reactions, self.auto, self.reasons = stock.reactions, stock.auto, stock.reasons
        self.distributions = stock.distributions
        self._stock, self._true_groups = stock, true_groups

    def check(self, scenario: Scenario, reaction: Reaction, detection: Detection) -> None:
        for size in set(scenario.sizes):
            self._stock.check(self._group_alone(size, scenario, reaction), reaction, detection)

    def revision_for(self, reaction: str, detection: str) -> int:
        return int(self._stock.revision_for(reaction, "informed"))  # Its members do not detect changes.

    def search(
        self,
        problem: ChangingProblem,
        scenario: Scenario,
        reaction: Reaction,
        detection: Detection,
        seed: int,
    ) -> dict[str, Any]:
        groups = true_groups_of(problem) if self._true_groups else None
        new_optimizer = functools.partial(self._new_optimizer, scenario=scenario, reaction=str(reaction))
        return cooperate(Objective(BlackBox(problem, detection)), seed, new_optimizer, groups)

    def needs_own_units(self, reaction: Reaction) -> bool:
        return bool(self._stock.needs_own_units(reaction))

    def _own_code(self) -> list[object]:
        return list(self._stock._own_code())

    def _needed_bytes(self, scenario: Scenario, reaction: Reaction) -> int:
        members: int = sum(
            count * self._stock._needed_bytes(self._group_alone(size, scenario, reaction), reaction)
            for size, count in Counter(scenario.sizes).items()
        )
        return max(members, 0 if self._true_groups else grouping_bytes(scenario))

    @abstractmethod
    def _group_alone(self, size: int, scenario: Scenario, reaction: Reaction) -> Scenario:
        """Return the stand-in scenario for a group of this size, as `group_alone` makes it."""

    @abstractmethod
    def _new_optimizer(
        self, context: Context, rng: np.random.Generator, scenario: Scenario, reaction: str
    ) -> CooperativeOptimizer: ...


def from_name(name: str, options: dict[str, Any]) -> Solver:
    """Return the solver for the name of a stock optimizer, with its options and `true_groups`."""
    framework, _, rest = name.partition(":")
    if framework.lower() not in FRAMEWORKS:
        raise unknown_name("optimizer", f"cooperative:{name}", (line.name for line in listing()))
    options, true_groups = split_true_groups(options)
    solver: Solver = family(framework.lower()).from_name(rest, options).cooperating(true_groups)
    return solver


def listing() -> list[Listing]:
    """List the optimizers that are tested with every reaction. The frameworks' other names work too."""
    solvers = [
        from_name(f"{framework}:{name}", {})
        for framework in FRAMEWORKS
        for name in family(framework).COOPERATING
    ]
    return [Listing(solver.name, solver.reactions, solver.auto) for solver in solvers]


def group_alone(scenario: Scenario, dimension: int, budget: int) -> Scenario:
    """Return a scenario with the size of one group, on which the stock solver can be checked."""
    name = f"a group of {dimension} in {scenario.name}"
    return Scenario(name=name, separable=dimension, change_frequency=budget, environments=1)


def new_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(1, 2**31))
