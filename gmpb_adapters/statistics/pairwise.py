"""Wilcoxon's signed-rank test for pairs of optimizers, paired by seed, with Holm's correction."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from gmpb_adapters.results.caveats import Caveat
from gmpb_adapters.results.identity import Method
from gmpb_adapters.statistics.grid import Scores
from gmpb_adapters.statistics.significance import ALPHA, least_p, seeds_needed
from gmpb_adapters.statistics.wilcoxon import SignedRank, signed_rank

WIN, TIE, LOSS, UNDECIDED = "win", "tie", "loss", "undecided"


class Pair(NamedTuple):
    """Two optimizers on one scenario. The verdict is from the side of the first.

    Attributes:
        seeds: how many they share.
        test: None if there could be none.
        adjusted_p: after Holm's correction; NaN without a test.
        reason: why the verdict is `UNDECIDED`.
    """

    first: Method
    second: Method
    seeds: int
    verdict: str
    test: SignedRank | None = None
    adjusted_p: float = math.nan
    reason: Caveat | None = None


def holm(p_values: Sequence[float], untested: int = 0) -> list[float]:
    """Adjust as Holm (1979) does, with `untested` further hypotheses at p = 1. SciPy has no such function."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(
        np.sort(p_values) * np.arange(len(order) + untested, untested, -1)
    )
    return [min(float(p), 1.0) for p in adjusted]


def compare_pairs(scores: Scores, pairs: Sequence[tuple[Method, Method]]) -> list[Pair]:
    """Compare the pairs on one scenario. Those with runs on both sides are one family for Holm's correction.

    A pair that cannot be tested stays in it with p = 1. Otherwise a missing run would help others win.
    """
    family = sum(bool(scores.get(first) and scores.get(second)) for first, second in pairs)
    comparisons = {pair: _uncorrected(scores, *pair, family) for pair in pairs}
    tests = {pair: comparison.test for pair, comparison in comparisons.items() if comparison.test}
    untested = family - len(tests)
    adjusted = holm([test.p for test in tests.values()], untested)
    attainable = holm([least_p(test.differing) for test in tests.values()], untested)
    for (pair, test), p, least in zip(tests.items(), adjusted, attainable, strict=True):
        verdict, reason = TIE, None
        if p < ALPHA:
            verdict = WIN if test.effect > 0 else LOSS
        elif least >= ALPHA:
            # No data could have made this significant, so "tie" would mislead.
            verdict = UNDECIDED
            reason = Caveat.of("few_seeds_for_correction", tests=family, needed=seeds_needed(family))
        comparisons[pair] = comparisons[pair]._replace(verdict=verdict, adjusted_p=p, reason=reason)
    return list(comparisons.values())


def tally(pairs: Iterable[Pair]) -> dict[Method, dict[Method, str]]:
    """Return the verdicts of one scenario from both sides, by optimizer and opponent."""
    opposite = {WIN: LOSS, LOSS: WIN}
    verdicts: dict[Method, dict[Method, str]] = defaultdict(dict)
    for pair in pairs:
        verdicts[pair.first][pair.second] = pair.verdict
        verdicts[pair.second][pair.first] = opposite.get(pair.verdict, pair.verdict)
    return dict(verdicts)


def _uncorrected(scores: Scores, first: Method, second: Method, family: int) -> Pair:
    ours, theirs = scores.get(first, {}), scores.get(second, {})
    differences = [ours[seed] - theirs[seed] for seed in ours if seed in theirs]
    reason = _obstacle(differences, family) if ours and theirs else Caveat.of("no_values")
    test = None if reason else signed_rank(differences)
    return Pair(first, second, len(differences), UNDECIDED, test, reason=reason)


def _obstacle(differences: list[float], family: int) -> Caveat | None:
    """Return why these differences cannot be tested, if they cannot, in a family of so many tests."""
    least, differing = seeds_needed(1), sum(map(bool, differences))
    needed, correction = seeds_needed(family), Caveat.of("correction", tests=family) if family > 1 else None
    if not all(map(math.isfinite, differences)):
        return Caveat.of("infinite_difference")
    if len(differences) < least:
        return Caveat.of("few_shared_seeds", seeds=len(differences), needed=needed, correction=correction)
    if not differing:
        return Caveat.of("equal_scores")
    if differing < least:
        return Caveat.of("few_differing_seeds", seeds=differing, needed=needed, correction=correction)
    return None
