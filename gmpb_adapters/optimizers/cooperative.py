"""Stock optimizers in cooperation, such as `cooperative:pymoo:DE(pop_size=10)`: one for each group."""

from typing import Any

import numpy as np

from gmpb_adapters.optimizers import family
from gmpb_adapters.optimizers.base import Listing, Solver
from gmpb_adapters.optimizers.baseline import TRUE_GROUPS, CooperativeSolver
from gmpb_adapters.optimizers.frameworks import FRAMEWORKS
from gmpb_core.errors import unknown_name
from gmpb_core.reactions import BUILT_IN
from gmpb_core.scenario import Scenario


class CooperativeStockSolver(CooperativeSolver):
    """It has the options and the named reactions of the stock optimizer."""

    def __init__(self, stock: Any, true_groups: object) -> None:
        super().__init__(f"cooperative:{stock.name}", true_groups)
        if BUILT_IN in stock.reactions:
            raise ValueError(
                f"{stock.name} cannot cooperate: it detects changes by itself, and would take every "
                "improvement of another group for one"
            )
        self.reactions, self.auto, self.reasons = stock.reactions, stock.auto, stock.reasons
        self._stock = stock


def from_name(name: str, options: dict[str, Any]) -> Solver:
    """The solver for the name of a stock optimizer, with its options and `true_groups`."""
    framework, _, rest = name.partition(":")
    if framework.lower() not in FRAMEWORKS:
        raise unknown_name("optimizer", f"cooperative:{name}", (line.name for line in listing()))
    own_options = {key: value for key, value in options.items() if key != TRUE_GROUPS}
    stock: Solver = family(framework.lower()).from_name(rest, own_options)
    return stock.cooperating(options.get(TRUE_GROUPS, False))


def listing() -> list[Listing]:
    """Those that are tested with every reaction. The frameworks' other names work too."""
    solvers = [
        from_name(f"{framework}:{name}", {})
        for framework in FRAMEWORKS
        for name in getattr(family(framework), "COOPERATING", ())
    ]
    return [Listing(solver.name, solver.reactions, solver.auto) for solver in solvers]


def group_alone(scenario: Scenario, dimension: int, budget: int) -> Scenario:
    """A stand-in for one group, for the stock solver's own check."""
    name = f"a group of {dimension} in {scenario.name}"
    return Scenario(name=name, separable=dimension, change_frequency=budget, environments=1)


def new_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(1, 2**31))
