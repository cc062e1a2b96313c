"""What the checkpoints of earlier releases need in order to open and go on."""

import sys
from types import ModuleType

from gmpb_core.migrations import State, migrates
from gmpb_pymoo import checkpoints
from gmpb_pymoo.callback import ChangeCallback
from gmpb_pymoo.reactions import base, cmaes, populations, searches

# Release 0.1 called the reactions recipes.
_recipes = ModuleType("gmpb_pymoo.recipes")
vars(_recipes).update(Recipe=base.Reactions)
sys.modules |= {
    "gmpb_pymoo.recipes": _recipes,
    "gmpb_pymoo.recipes.base": _recipes,
    "gmpb_pymoo.recipes.cmaes": cmaes,
    "gmpb_pymoo.recipes.populations": populations,
    "gmpb_pymoo.recipes.searches": searches,
}

# Up to release 0.4, a checkpoint from the middle of an iteration held this step.
vars(checkpoints).update(_warn_of_lost_batch=checkpoints._refuse_lost_batch)


@migrates(ChangeCallback)
def _callback(state: State) -> State:
    renamed = {"_recipe": "_reactions", "restarts": "_revivals"}
    return {renamed.get(name, name): value for name, value in state.items()}


@migrates(checkpoints.Resumer)
def _resumer(state: State) -> State:
    return {"_phase": checkpoints.BETWEEN, "_replaced": {}} | state
