"""What each strategy bids for evaluations: the gain that it hopes for, divided by its group's size."""

import math

import numpy as np

from gmpb_adapters.baselines.cooperative_es.state import State
from gmpb_core.compiling import compiled, inlined
from gmpb_core.kernel.landscape_arrays import Struct

MISSES = 3.0
"""So many misses halve the gain of a group's finders."""
FATIGUE, FATIGUE_EXPONENT = 25.0, 1.25
"""That gain also falls as a power of their evaluations since the change, from so many per variable on."""
QUEUE = 10
"""A finder bids as if those ahead of it had already made so many generations, so that few start early."""
POLISH_MISSES = 20.0
"""After so many misses a leader hopes for half of that gain, however fine its step already is."""


@compiled
def place_bids(state: State) -> float:
    """Set the bid of every strategy, and return the highest."""
    highest = 0.0
    for g, group in enumerate(state.groups):
        strategies, lead = state.strategies[g, : group.slots], -np.inf
        for strategy in strategies:
            if strategy.alive and not strategy.finder:
                lead = max(lead, np.inf if strategy.stale else strategy.best)
        place = 0
        for strategy in strategies:
            if strategy.alive:
                discovery = _discovery(group, place if strategy.finder else 0)
                place += strategy.finder
                strategy.bid = _gain(group, strategy, lead, discovery) / group.size
                highest = max(highest, strategy.bid)
    return highest


@inlined
def _discovery(group: Struct, place: int) -> float:
    """The gain from looking for new peaks, for a finder with so many others ahead of it."""
    searched = group.searched + place * QUEUE * (1 + 2 * group.pairs)
    fatigue = (1 + searched / (FATIGUE * group.size)) ** FATIGUE_EXPONENT
    gain: float = group.curiosity * group.slope / (1 + group.misses / MISSES) / fatigue
    return gain


@inlined
def _gain(group: Struct, strategy: Struct, lead: float, discovery: float) -> float:
    """`lead` is the best score of the group's tracks, and out of reach while they are stale."""
    if strategy.stale or strategy.best == lead == -np.inf:
        return np.inf
    # About how far it still is below its summit.
    gap: float = 0.0 if strategy.settled else strategy.slope * strategy.step * math.sqrt(group.size)
    if strategy.finder:
        return max(gap, discovery) if strategy.best > lead else discovery
    if strategy.best == lead:
        return max(gap, discovery * float(group.misses / (group.misses + POLISH_MISSES)))
    return gap / (1 + ((lead - strategy.best) / (group.optimism * gap)) ** 4) if gap else 0.0
