"""Friedman's test over scenarios and Nemenyi's critical difference, as Demšar (2006) recommends."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gmpb_adapters.results.caveats import Caveat
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.statistics.grid import Values
from gmpb_adapters.statistics.significance import ALPHA
from gmpb_adapters.statistics.summary import paired_means


class Friedman(NamedTuple):
    """The test's result. Each clique is a group of optimizers whose ranks do not differ significantly."""

    statistic: float
    p: float
    critical_difference: float
    cliques: list[list[Method]]


class Ranking(NamedTuple):
    """Optimizers ranked on each scenario by their mean over the seeds that all share.

    Attributes:
        mean_ranks: best first; empty if nothing can be ranked.
        scenarios: those that were ranked.
        left_out: those on which the optimizers do not all share a seed.
        test: None if there could be none.
        reason: why there is none.
    """

    mean_ranks: dict[Method, float]
    scenarios: list[InstanceFamily]
    left_out: list[InstanceFamily]
    test: Friedman | None = None
    reason: Caveat | None = None


def critical_difference(optimizers: int, scenarios: int) -> float:
    """Return the least difference of two mean ranks that Nemenyi's test finds significant."""
    from scipy import stats

    q = stats.studentized_range.ppf(1 - ALPHA, optimizers, math.inf) / math.sqrt(2)
    return float(q) * math.sqrt(optimizers * (optimizers + 1) / (6 * scenarios))


def rank(scores: Values, optimizers: Sequence[Method]) -> Ranking:
    """Rank the optimizers, with each scenario of `scores` as one block."""
    from scipy import stats

    if len(optimizers) < 2:
        return Ranking({}, [], [], reason=Caveat.of("one_optimizer"))
    means = {scenario: paired_means(row) for scenario, row in scores.items()}
    blocks = {scenario: row for scenario, row in means.items() if len(row) == len(optimizers)}
    left_out = [scenario for scenario in scores if scenario not in blocks]
    if not blocks:
        return Ranking({}, [], left_out, reason=Caveat.of("no_shared_seed"))
    ranks = stats.rankdata([[row[method] for method in optimizers] for row in blocks.values()], axis=1)
    if np.ptp(ranks) == 0:
        return Ranking({}, list(blocks), left_out, reason=Caveat.of("all_tie"))
    by_method = zip(optimizers, ranks.mean(axis=0).tolist(), strict=True)
    ranking = Ranking(dict(sorted(by_method, key=lambda item: item[1])), list(blocks), left_out)
    if reason := _obstacle(len(optimizers), len(blocks)):
        return ranking._replace(reason=reason)
    statistic, p = map(float, stats.friedmanchisquare(*ranks.T))
    distance = critical_difference(len(optimizers), len(blocks))
    # Nemenyi's test is made only once Friedman's has found a difference.
    cliques = _cliques(ranking.mean_ranks, distance if p < ALPHA else math.inf)
    return ranking._replace(test=Friedman(statistic, p, distance, cliques))


def _obstacle(optimizers: int, scenarios: int) -> Caveat | None:
    if optimizers < 3:
        return Caveat.of("two_optimizers")
    on_one = critical_difference(optimizers, 1)
    needed = next(count for count in itertools.count(1) if on_one / math.sqrt(count) < optimizers - 1)
    if scenarios < needed:
        return Caveat.of("few_scenarios", optimizers=optimizers, needed=needed, scenarios=scenarios)
    return None


def _cliques(mean_ranks: dict[Method, float], distance: float) -> list[list[Method]]:
    cliques: list[list[Method]] = []
    for low in mean_ranks.values():
        near = [method for method, value in mean_ranks.items() if 0 <= value - low < distance]
        if len(near) > 1 and not (cliques and near[-1] in cliques[-1]):
            cliques.append(near)
    return cliques
