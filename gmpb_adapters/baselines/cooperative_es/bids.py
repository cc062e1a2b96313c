"""What each strategy bids for evaluations: the gain that it hopes for, divided by its group's size."""

import math

import numpy as np

from gmpb_adapters.baselines.cooperative_es.finders import frustration
from gmpb_adapters.baselines.cooperative_es.state import State
from gmpb_core.kernel.compiling import compiled, inlined
from gmpb_core.kernel.landscape_arrays import Struct, Structs

FATIGUE = 25.0
"""So many evaluations per variable since the change halve the gain of a group's finders."""
QUEUE = 10
"""A finder bids as if those ahead of it had already made so many generations, so that few start early."""
OPTIMISM = 0.55
"""A track's bid is halved if it lies this many of its gaps below the best track."""


@compiled
def place_bids(state: State) -> float:
    """Set the bid of every strategy, and return the highest."""
    highest = 0.0
    for g, group in enumerate(state.groups):
        strategies = state.strategies[g, : group.slots]
        lead, place = _lead(strategies), 0
        for strategy in strategies:
            if strategy.alive:
                discovery = _discovery(group, place if strategy.finder else 0)
                place += strategy.finder
                strategy.bid = _gain(group, strategy, lead, discovery) / group.size
                highest = max(highest, strategy.bid)
    return highest


@inlined
def _lead(strategies: Structs) -> float:
    """Return the best score of a group's tracks, or infinity if one of them is stale."""
    lead = -np.inf
    for strategy in strategies:
        if strategy.alive and not strategy.finder:
            lead = max(lead, np.inf if strategy.stale else strategy.best)
    return lead


@inlined
def _discovery(group: Struct, place: int) -> float:
    """Return the gain from looking for new peaks, for a finder with `place` other finders ahead of it."""
    searched = group.searched + place * QUEUE * (1 + 2 * group.pairs)
    fatigue = 1 + searched / (FATIGUE * group.size)
    gain: float = group.curiosity * group.slope * (1 - frustration(group)) / fatigue
    return gain


@inlined
def _gain(group: Struct, strategy: Struct, lead: float, discovery: float) -> float:
    """Return the gain that a strategy hopes for from its next generation."""
    if strategy.stale or strategy.best == lead == -np.inf:
        return np.inf
    # The gap estimates how far the strategy still is below its summit.
    gap: float = 0.0 if strategy.settled else strategy.slope * strategy.step * math.sqrt(group.size)
    if strategy.finder:
        return max(gap, discovery) if strategy.best > lead else discovery
    if strategy.best == lead:
        return max(gap, discovery * frustration(group))
    return gap / (1 + ((lead - strategy.best) / (OPTIMISM * gap)) ** 4) if gap else 0.0
