"""Grouping by tests of whole sets of variables, which takes about n log n evaluations.

It rests on the test of recursive differential grouping (Sun, Kirley and Halgamuge 2018): two sets interact
if moving one alters the effect of moving the other.
"""

import numpy as np

from gmpb_adapters.baselines.coevolution.context import PATIENCE
from gmpb_adapters.baselines.coevolution.grouping import TOLERANCE, Groups, labelled_groups
from gmpb_adapters.baselines.objective import ChangeNoticed, Objective
from gmpb_core.basics.arrays import Array, Indices

MARGIN = 10.0
"""In units of the values' resolution, a difference below MARGIN is nothing and one above MARGIN^2 is real."""
LADDER = np.r_[np.zeros(6), 16.0 ** -np.arange(1, 13)]
"""The steps that measure the resolution. Those of length 0 show noise, and the others show rounding."""
MOST_LOST = 3
"""If changes leave nothing of so many rounds in a row, they come too fast. A late signal spoils two."""


def find_groups_by_sets(objective: Objective, rng: np.random.Generator) -> tuple[Groups, bool]:
    """Join sets that interact, in rounds between fresh random points, until a round finds no more.

    Returns:
        The groups, and whether the values could resolve them: the effect of every group must be large
        enough to show an interaction of 1% of it. The variables of all others form one group.
    """
    labels, effects = np.arange(objective.dimension), np.zeros(objective.dimension)
    lost = 0
    for _ in range(PATIENCE):
        ends, earlier = rng.uniform(objective.lower, objective.upper, (2, len(labels))), labels.copy()
        try:
            effects, lost = np.maximum(effects, _join_sets(objective, labels, *ends)), 0
        except ChangeNoticed:
            lost = lost + 1 if (labels == earlier).all() else 0
        if lost == MOST_LOST:
            break
        if effects.min() > MARGIN**3 or np.ptp(labels) == 0:
            return labelled_groups(labels), True
    labels[np.isin(labels, labels[effects <= MARGIN**3])] = -1
    return labelled_groups(labels), False


def _join_sets(objective: Objective, labels: Indices, start: Array, end: Array) -> Array | float:
    """Move each set from start to end, alone and after all earlier sets. If that matters, bisect for why.

    Returns:
        If no sets were joined, the effect of each variable's set in resolutions, and 0 where it is in doubt.
    """
    ranks = np.unique(labels, return_inverse=True)[1]
    sets = np.arange(ranks.max() + 1)[:, None]
    near = objective.evaluate(start + LADDER[:, None] * (end - start))
    alone, together = objective.evaluate(np.where([ranks == sets, ranks <= sets], end, start))
    base, before, resolution = near[0], np.r_[near[0], together[:-1]], _resolution(near, together)
    first, last = (alone - base) / resolution, (together - before) / resolution

    def require_no_change() -> None:
        if abs(objective.evaluate(start) - base) > MARGIN * resolution:
            raise ChangeNoticed  # Sentinels have not noticed it yet.

    require_no_change()
    interactions = abs(first - last)
    linked = np.flatnonzero(interactions > MARGIN**2)
    for rank in linked.tolist():
        low, high, at_low, at_high = 0, rank, first[rank], last[rank]
        while (middle := (low + high) // 2) > low:
            value = objective.evaluate(np.where((ranks < middle) | (ranks == rank), end, start))
            effect = (value - before[middle]) / resolution
            if abs(effect - at_low) > abs(effect - at_high):
                high, at_high = middle, effect
            else:
                low, at_low = middle, effect
        require_no_change()
        labels[ranks == rank] = labels[ranks == low][0]
    if len(linked):
        return 0.0
    # A difference too faint to follow up casts doubt on its set, and on each earlier one as its partner.
    last_faint = np.flatnonzero(interactions >= MARGIN).max(initial=-1)
    return np.where(ranks > last_faint, abs(first)[ranks], 0.0)


def _resolution(near: Array, far: Array) -> float:
    """The noise, or the smallest step of the values on the ladder, scaled up to the largest value."""
    steps, size = abs(near - near[0]), max(abs(far).max(), abs(near[0]))
    rounding = steps[steps > 0].min(initial=np.inf) * (size / abs(near[0]) if near[0] else 1.0)
    return float(max(steps[LADDER == 0].max(), rounding, TOLERANCE * size))
