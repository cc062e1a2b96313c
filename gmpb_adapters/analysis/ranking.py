"""Friedman's test over scenarios and Nemenyi's critical difference, as Demšar (2006) recommends."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gmpb_adapters.analysis.grid import Scores
from gmpb_adapters.analysis.summary import paired_means
from gmpb_adapters.significance import ALPHA
from gmpb_adapters.text import counted


class Friedman(NamedTuple):
    """The test, and the longest runs of optimizers, in order of rank, that it does not tell apart."""

    statistic: float
    p: float
    critical_difference: float
    cliques: list[list[str]]


class Ranking(NamedTuple):
    """Optimizers ranked on each scenario by their mean over the seeds that all share.

    Attributes:
        mean_ranks: best first; empty if nothing can be ranked.
        scenarios: those that were ranked.
        left_out: those on which the optimizers do not all share a seed.
        test: None if there could be none.
        reason: why there is none.
    """

    mean_ranks: dict[str, float]
    scenarios: list[str]
    left_out: list[str]
    test: Friedman | None = None
    reason: str = ""


def critical_difference(optimizers: int, scenarios: int) -> float:
    """The least difference of two mean ranks that Nemenyi's test finds significant."""
    from scipy import stats

    q = stats.studentized_range.ppf(1 - ALPHA, optimizers, math.inf) / math.sqrt(2)
    return float(q) * math.sqrt(optimizers * (optimizers + 1) / (6 * scenarios))


def rank(scores: Mapping[str, Scores], optimizers: Sequence[str]) -> Ranking:
    """Rank the optimizers, with each scenario of `scores` as one block."""
    from scipy import stats

    if len(optimizers) < 2:
        return Ranking({}, [], [], reason="there is only one optimizer")
    means = {scenario: paired_means(row) for scenario, row in scores.items()}
    blocks = {scenario: row for scenario, row in means.items() if len(row) == len(optimizers)}
    left_out = [scenario for scenario in scores if scenario not in blocks]
    if not blocks:
        return Ranking({}, [], left_out, reason="on no scenario do all optimizers share a seed")
    ranks = stats.rankdata([[row[name] for name in optimizers] for row in blocks.values()], axis=1)
    if np.ptp(ranks) == 0:
        return Ranking({}, list(blocks), left_out, reason="all optimizers tie on every scenario")
    by_name = zip(optimizers, ranks.mean(axis=0).tolist(), strict=True)
    ranking = Ranking(dict(sorted(by_name, key=lambda item: item[1])), list(blocks), left_out)
    if reason := _obstacle(len(optimizers), len(blocks)):
        return ranking._replace(reason=reason)
    statistic, p = map(float, stats.friedmanchisquare(*ranks.T))
    distance = critical_difference(len(optimizers), len(blocks))
    # Nemenyi's test is made only once Friedman's has found a difference.
    cliques = _cliques(ranking.mean_ranks, distance if p < ALPHA else math.inf)
    return ranking._replace(test=Friedman(statistic, p, distance, cliques))


def _obstacle(optimizers: int, scenarios: int) -> str:
    if optimizers < 3:
        return "it needs three optimizers, and two are compared by the Wilcoxon tests alone"
    on_one = critical_difference(optimizers, 1)
    needed = next(count for count in itertools.count(1) if on_one / math.sqrt(count) < optimizers - 1)
    if scenarios < needed:
        return (
            f"{optimizers} optimizers need {needed} scenarios for their ranks to differ significantly, "
            f"and the ranks cover {counted(scenarios, 'scenario')}"
        )
    return ""


def _cliques(mean_ranks: dict[str, float], distance: float) -> list[list[str]]:
    cliques: list[list[str]] = []
    for low in mean_ranks.values():
        near = [name for name, value in mean_ranks.items() if 0 <= value - low < distance]
        if len(near) > 1 and not (cliques and near[-1] in cliques[-1]):
            cliques.append(near)
    return cliques
