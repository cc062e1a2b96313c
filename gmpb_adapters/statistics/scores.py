"""One number for each optimizer: the geometric mean of its scenarios' means, with a bootstrap interval."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.statistics.grid import Values
from gmpb_adapters.statistics.significance import ALPHA
from gmpb_core.basics.arrays import Array

FLOOR = 1e-8
"""The least that a scenario's mean counts as. One error of zero would otherwise make the score zero."""
DRAWS, DRAWS_AT_ONCE = 2000, 100
DEFINITION = (
    "An optimizer's score is the geometric mean of its means on the scenarios. "
    "Only scenarios and seeds that all of your own optimizers have run are counted."
)
METHOD = (
    f"{DEFINITION} A mean counts as at least 1e{math.log10(FLOOR):.0f}. "
    f"The {1 - ALPHA:.0%} intervals come from a bootstrap with {DRAWS:,} draws of the seeds, each draw "
    "serving all optimizers and scenarios. They are Student's t intervals for the logarithm, with the "
    "bootstrap's standard error, widened on one side by its estimate of the bias. They allow for the luck of "
    "the seeds, but not for the choice of scenarios or the number of optimizers."
)


class Score(NamedTuple):
    """A score and its ratio to the baseline's. The bounds are NaN for one seed, and for an infinite error."""

    score: float
    low: float
    high: float
    ratio: float
    ratio_low: float
    ratio_high: float


class Scoring(NamedTuple):
    """The scores of all optimizers for one indicator.

    Attributes:
        scores: best first; empty if on no scenario all optimizers share a seed, or if a value is negative.
        scenarios: those that the scores cover.
        baseline: the optimizer that the ratios refer to: the control, or else the best.
    """

    scores: dict[Method, Score]
    scenarios: list[InstanceFamily]
    baseline: Method | None


class Shared(NamedTuple):
    """One scenario's values on the seeds that all optimizers have, by optimizer and seed."""

    seeds: list[int]
    values: Array

    @property
    def means(self) -> Array:
        """Each optimizer's mean. Dividing first keeps huge errors from overflowing."""
        return np.asarray((self.values / len(self.seeds)).sum(axis=1))


def shared_values(table: Values) -> tuple[list[Method], dict[InstanceFamily, Shared]]:
    """Return the optimizers that have any value, and the scenarios on which all of them share a seed."""
    optimizers = list(dict.fromkeys(method for row in table.values() for method in row))
    shared = {}
    for scenario, row in table.items():
        if len(row) == len(optimizers) > 0 and (seeds := sorted(set.intersection(*map(set, row.values())))):
            values = np.array([[row[method][seed] for seed in seeds] for method in optimizers], dtype=float)
            shared[scenario] = Shared(seeds, values)
    return optimizers, shared


def has_negative_values(table: Values) -> bool:
    """Whether any value is below zero by more than a rounding error. These have no geometric mean."""
    return any(value < -FLOOR for row in table.values() for own in row.values() for value in own.values())


def score(table: Values, control: Method | None = None) -> Scoring:
    """Score the values of one indicator, given by scenario, optimizer and seed, as `METHOD` says."""
    from scipy import special

    optimizers, shared = shared_values(table)
    if not shared or has_negative_values(table):
        return Scoring({}, [], None)
    blocks = list(shared.values())
    fewest = min(len(block.seeds) for block in blocks)
    # A bootstrap's variance is too small by (n - 1) / n. With few seeds its percentiles cover too seldom.
    reach = (
        special.stdtrit(fewest - 1, 1 - ALPHA / 2) * math.sqrt(fewest / (fewest - 1))
        if fewest > 1
        else math.nan
    )
    with np.errstate(invalid="ignore", over="ignore"):  # An error may be infinite.
        logs = np.mean([floored_log(block.means) for block in blocks], axis=0)
        draws = np.hstack(list(_drawn_logs(blocks)))

        def with_bounds(middle: Array, drawn: Array) -> Array:
            margin = reach * drawn.std(axis=1, ddof=1)
            # The logarithm of a mean of skewed errors tends to be too low.
            bias = drawn.mean(axis=1) - middle
            return np.exp([middle, middle - margin - bias.clip(min=0), middle + margin - bias.clip(max=0)])

        order = np.argsort(logs, kind="stable").tolist()
        baseline = optimizers[order[0]] if control is None else control
        ratios = np.full((3, len(optimizers)), math.nan)
        if baseline in optimizers:
            place = optimizers.index(baseline)
            ratios = with_bounds(logs - logs[place], draws - draws[place])
        rows = np.vstack([with_bounds(logs, draws), ratios]).T.tolist()
    return Scoring({optimizers[place]: Score(*rows[place]) for place in order}, list(shared), baseline)


def floored_log(means: Array) -> Array:
    """Return the logarithm of each mean, where a mean counts as at least `FLOOR`."""
    return np.asarray(np.log(np.maximum(means, FLOOR)))


def _drawn_logs(blocks: list[Shared]) -> Iterator[Array]:
    """Yield the logarithms of the scores, by optimizer and draw, for a few draws at a time."""
    seeds = sorted({seed for block in blocks for seed in block.seeds})
    places = {seed: place for place, seed in enumerate(seeds)}
    columns = [[places[seed] for seed in block.seeds] for block in blocks]
    rng = np.random.default_rng(0)
    for _ in range(DRAWS // DRAWS_AT_ONCE):
        counts = rng.multinomial(len(seeds), np.full(len(seeds), 1 / len(seeds)), DRAWS_AT_ONCE).T
        total = np.zeros((len(blocks[0].values), DRAWS_AT_ONCE))
        for block, own in zip(blocks, columns, strict=True):
            # A draw that has none of a scenario's seeds leaves its mean as it is.
            weights = counts[own] + ~counts[own].any(axis=0)
            total += floored_log(block.values @ (weights / weights.sum(axis=0)))
        yield total / len(blocks)
