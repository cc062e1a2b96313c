"""What each strategy expects to gain per evaluation."""

import math

import numpy as np

from gmpb_core.compiling import compiled


@compiled
def place_bids(state, settings):
    """Set the bid of every strategy, and return the highest."""
    highest = 0.0
    for g, group in enumerate(state.groups):
        strategies = state.strategies[g, : group.slots]
        lead, slopes, tracks = -np.inf, 0.0, 0
        for strategy in strategies:
            if strategy.alive and not strategy.finder:
                lead, slopes, tracks = max(lead, strategy.best), slopes + strategy.slope, tracks + 1
        search = settings.search * slopes / max(tracks, 1) / (1 + group.misses / settings.misses)
        search /= (1 + group.searched / (settings.fatigue * group.size)) ** settings.fatigue_exponent
        for strategy in strategies:
            if not strategy.alive:
                continue
            gap = strategy.slope * strategy.step * math.sqrt(group.size)
            if strategy.stale or (tracks == 0 and strategy.best == -np.inf):
                gain = np.inf
            elif strategy.finder:
                gain = search if tracks else gap
            elif strategy.best == lead:
                gain = search if strategy.settled else max(gap, search)
            elif strategy.settled or gap == 0:
                gain = 0.0
            else:
                gain = gap / (1 + ((lead - strategy.best) / (settings.optimism * gap)) ** settings.tail)
            strategy.bid = gain / group.size
            highest = max(highest, strategy.bid)
    return highest
