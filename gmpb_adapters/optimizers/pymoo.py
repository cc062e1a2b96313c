"""pymoo's algorithms for `run`: names, names with options, and configured objects."""

import copy
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.optimize import minimize

from gmpb_adapters.optimizers.base import Listing, Outcome, Reaction, Solver
from gmpb_adapters.optimizers.names import join_options
from gmpb_core.detection import Detection
from gmpb_core.errors import unknown_name
from gmpb_core.scenario import Scenario
from gmpb_pymoo.callback import ChangeCallback
from gmpb_pymoo.problem import GMPBProblem
from gmpb_pymoo.recipes import STOCK, recipe_for
from gmpb_pymoo.seeding import seeded_operators

KINDS = {kind.__name__: kind for kind in STOCK}


class PymooSolver(Solver):
    """Runs a copy of an algorithm with a `ChangeCallback`."""

    takes_own_reaction = True

    def __init__(self, name: str, algorithm: Algorithm) -> None:
        recipe = recipe_for(type(algorithm))
        self.name = f"pymoo:{name}"
        self.reactions = recipe.reactions
        self.auto = recipe.auto
        self.algorithm = copy.deepcopy(algorithm)

    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> Outcome:
        problem = GMPBProblem(scenario, seed)
        callback = ChangeCallback(reaction, detection)
        with seeded_operators(optimizer_seed):
            minimize(problem, self.algorithm, problem.termination(), callback=callback, seed=optimizer_seed)
        details = {"detections": len(callback.detections), "restarts": callback.restarts}
        return Outcome(problem.benchmark.result(), details)


def from_name(name: str, options: dict[str, Any]) -> Solver:
    """The solver for the name of one of pymoo's algorithms."""
    if name not in KINDS:
        raise unknown_name("optimizer", f"pymoo:{name}", (line.name for line in listing()))
    return PymooSolver(join_options(name, options), KINDS[name](**options))


def listing() -> list[Listing]:
    """Every algorithm that can be asked for by name."""
    return [
        Listing(f"pymoo:{kind.__name__}", recipe.reactions, recipe.auto) for kind, recipe in STOCK.items()
    ]
