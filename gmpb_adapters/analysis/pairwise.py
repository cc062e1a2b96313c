"""Wilcoxon's signed-rank test for pairs of optimizers, paired by seed, with Holm's correction."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from gmpb_adapters.analysis.grid import Scores
from gmpb_adapters.analysis.text import counted

ALPHA = 0.05
WIN, TIE, LOSS, UNDECIDED = "win", "tie", "loss", "undecided"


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


class Comparison(NamedTuple):
    """Two optimizers on one scenario. The verdict is from the side of the first.

    Attributes:
        seeds: how many they share.
        test: None if there could be none.
        adjusted_p: after Holm's correction; NaN without a test.
        reason: why the verdict is `UNDECIDED`.
    """

    first: str
    second: str
    seeds: int
    verdict: str
    test: SignedRank | None = None
    adjusted_p: float = math.nan
    reason: str = ""


def seeds_needed(tests: int) -> int:
    """The fewest seeds with which one of so many tests can be significant after correction."""
    return next(seeds for seeds in itertools.count(1) if tests * _least_p(seeds) < ALPHA)


def holm(p_values: Sequence[float], untested: int = 0) -> list[float]:
    """Holm's (1979) step-down adjustment, with `untested` further hypotheses at p = 1. SciPy has none."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(
        np.sort(p_values) * np.arange(len(order) + untested, untested, -1)
    )
    return [min(float(p), 1.0) for p in adjusted]


def signed_rank(differences: Sequence[float]) -> SignedRank:
    """Test finite differences that are not all zero."""
    nonzero = np.array([difference for difference in differences if difference])
    ranks = stats.rankdata(np.abs(nonzero))
    return SignedRank(
        differing=len(nonzero),
        median_difference=float(np.median(differences)),
        effect=float(np.sum(-np.sign(nonzero) * ranks) / np.sum(ranks)),
        p=float(stats.wilcoxon(nonzero).pvalue),
    )


def compare(scores: Scores, pairs: Sequence[tuple[str, str]]) -> list[Comparison]:
    """Compare the pairs on one scenario. Those with runs on both sides are one family for Holm's correction.

    A pair that cannot be tested stays in it with p = 1. Else a missing run would hand other pairs a win.
    """
    comparisons = {pair: _uncorrected(scores, *pair) for pair in pairs}
    tests = {pair: comparison.test for pair, comparison in comparisons.items() if comparison.test}
    family = sum(bool(scores.get(first) and scores.get(second)) for first, second in comparisons)
    untested = family - len(tests)
    adjusted = holm([test.p for test in tests.values()], untested)
    attainable = holm([_least_p(test.differing) for test in tests.values()], untested)
    for (pair, test), p, least in zip(tests.items(), adjusted, attainable, strict=True):
        verdict, reason = TIE, ""
        if p < ALPHA:
            verdict = WIN if test.effect > 0 else LOSS
        elif least >= ALPHA:
            # No data could have made this significant, so "tie" would mislead.
            verdict = UNDECIDED
            reason = f"too few seeds: corrected for {family} tests, {seeds_needed(family)} are needed"
        comparisons[pair] = comparisons[pair]._replace(verdict=verdict, adjusted_p=p, reason=reason)
    return list(comparisons.values())


def tally(comparisons: Iterable[Comparison]) -> dict[tuple[str, str], Counter[str]]:
    """How often each verdict fell, for each pair in both orders."""
    opposite = {WIN: LOSS, LOSS: WIN}
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for first, second, _, verdict, *_ in comparisons:
        counts[first, second][verdict] += 1
        counts[second, first][opposite.get(verdict, verdict)] += 1
    return dict(counts)


def _least_p(seeds: int) -> float:
    """The two-sided p-value when every difference has the same sign."""
    return 2.0 ** (1 - seeds)


def _uncorrected(scores: Scores, first: str, second: str) -> Comparison:
    ours, theirs = scores.get(first, {}), scores.get(second, {})
    differences = [ours[seed] - theirs[seed] for seed in ours if seed in theirs]
    reason = _obstacle(differences) if ours and theirs else "an optimizer has no runs on the scenario"
    test = None if reason else signed_rank(differences)
    return Comparison(first, second, len(differences), UNDECIDED, test, reason=reason)


def _obstacle(differences: list[float]) -> str:
    """Why these differences cannot be tested, if they cannot."""
    needed, differing = seeds_needed(1), sum(map(bool, differences))
    if not all(map(math.isfinite, differences)):
        return "an error is infinite"
    if len(differences) < needed:
        return f"too few seeds: {counted(len(differences), 'seed')} in common, and a test needs {needed}"
    if not differing:
        return "the scores are equal on every seed"
    if differing < needed:
        return f"the scores differ on only {counted(differing, 'seed')}, and a test needs {needed}"
    return ""
