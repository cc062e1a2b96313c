"""Descriptive statistics of the runs of one optimizer on one scenario."""

import math
import statistics
from collections.abc import Collection
from typing import NamedTuple

from gmpb_adapters.results.identity import Method
from gmpb_adapters.statistics.grid import Scores

BEST_RULE = "the lowest mean. Only seeds that every optimizer on the scenario has run are counted"


class Summary(NamedTuple):
    """The deviation and the standard error are NaN for a single run, and if an error is infinite."""

    runs: int
    mean: float
    standard_error: float
    median: float
    standard_deviation: float
    best: float
    worst: float


def summarize(errors: Collection[float]) -> Summary:
    """Summarize one or more errors. The sums are exact, so huge errors do not overflow."""
    spread = len(errors) > 1 and all(map(math.isfinite, errors))
    deviation = statistics.stdev(errors) if spread else math.nan
    return Summary(
        runs=len(errors),
        mean=statistics.mean(errors),
        standard_error=deviation / math.sqrt(len(errors)),
        median=statistics.median(errors),
        standard_deviation=deviation,
        best=min(errors),
        worst=max(errors),
    )


def paired_means(scores: Scores) -> dict[Method, float]:
    """Return each optimizer's mean over the seeds that all have, or nothing if they share none.

    Instances differ in difficulty, so means over different seeds cannot be ranked.
    """
    shared = set.intersection(*map(set, scores.values())) if scores else set()
    if not shared:
        return {}
    return {method: statistics.mean(by_seed[seed] for seed in shared) for method, by_seed in scores.items()}


def best_of(scores: Scores) -> set[Method]:
    """Return the optimizers with the lowest paired mean. If all are equal, none is the best."""
    means = paired_means(scores)
    lowest = min(means.values(), default=math.inf)
    best = {method for method, mean in means.items() if mean == lowest}
    return best if len(best) < len(means) else set()
