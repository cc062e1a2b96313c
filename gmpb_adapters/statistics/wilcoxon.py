"""Wilcoxon's signed-rank test, with a p-value that is exact also when differences are equal."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gmpb_core.basics.arrays import Array

MOST_EXACT_SEEDS = 300
"""The exact distribution takes time of order n³. Beyond this, the normal approximation is used."""


class SignedRank(NamedTuple):
    """A two-sided test of the differences "first minus second".

    Attributes:
        differing: the number of seeds on which the two differ. The others are dropped, as Wilcoxon did.
        median_difference: over all shared seeds.
        effect: the matched-pairs rank-biserial correlation: 1 if the first is lower on every seed.
        p: before correction.
    """

    differing: int
    median_difference: float
    effect: float
    p: float


def signed_rank(differences: Sequence[float]) -> SignedRank:
    """Test finite differences that are not all zero."""
    from scipy import stats

    nonzero = np.array([difference for difference in differences if difference])
    ranks = stats.rankdata(np.abs(nonzero))
    lower, higher = float(ranks[nonzero < 0].sum()), float(ranks[nonzero > 0].sum())
    if len(nonzero) <= MOST_EXACT_SEEDS:
        # SciPy's exact p allows for equal differences only up to 13 seeds. Twice a mean rank is whole.
        tail = _lower_tail(tuple(sorted(round(2 * rank) for rank in ranks)))
        p = min(1.0, 2 * float(tail[round(2 * min(lower, higher))]))
    else:
        p = math.erfc(abs(lower - higher) / math.sqrt(2 * float(np.sum(ranks**2))))
    return SignedRank(len(nonzero), float(np.median(differences)), (lower - higher) / (lower + higher), p)


@functools.lru_cache(maxsize=16)
def _lower_tail(ranks: tuple[int, ...]) -> Array:
    """For each number, the chance that the ranks sum to at most that if a fair coin picks each one."""
    chances = np.zeros(sum(ranks) + 1)
    chances[0] = 1
    for rank in ranks:
        chances[rank:] += chances[:-rank].copy()
        chances /= 2
    return np.cumsum(chances)
