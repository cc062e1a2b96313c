"""What the checkpoints of earlier releases need in order to open and go on."""

import sys

from gmpb_core.adapting import global_random
from gmpb_core.migrations import State, migrates
from gmpb_nevergrad.function import GMPBFunction
from gmpb_nevergrad.reactive import ReactiveOptimizer

sys.modules["gmpb_nevergrad.seeding"] = global_random  # Release 0.1 had `GlobalRandomState` there.


@migrates(GMPBFunction)
def _function(state: State) -> State:
    return {"_allow_reuse": False} | state


def _restore_optimizer(optimizer: ReactiveOptimizer, state: State) -> None:
    """Give an optimizer of release 0.1 its `Reactor`, which needs the object and not only its state."""
    optimizer.__dict__.update({"_spent_by_others": 0} | state)
    if "_reactor" in state:
        return
    random_state = optimizer._rng.get_state()
    with global_random.GlobalRandomState(0):
        reactor = optimizer._reactor = optimizer._new_reactor(state["_factory"])
    optimizer._rng.set_state(random_state)
    reactor.optimizer, reactor.restarts = state["inner"], optimizer.__dict__.pop("restarts")
    optimizer._tabu_length, optimizer._suggested = optimizer.parametrization.tabu_length, set()


ReactiveOptimizer.__setstate__ = _restore_optimizer
