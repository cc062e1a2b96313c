"""Finding what a reader must know before citing an indicator's values, or a score."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from gmpb_adapters.results.caveats import Caveat
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.results.shipped import ShippedRun
from gmpb_adapters.statistics.grid import Grid
from gmpb_adapters.statistics.scores import FLOOR, floored_log, has_negative_values, shared_values
from gmpb_core.basics.arrays import Array

NEAR_ZERO = 0.01
DRIVING = 1.5
"""Scenarios drive a score if it is so many times higher without them."""


def indicator_caveats(grid: Grid) -> Iterator[Caveat]:
    """Name the indicators for which the shipped runs are left out."""
    inexact = [each.phrase for each in grid.indicators.values() if not each.in_archive]
    if inexact and any(isinstance(run, ShippedRun) for run in grid.runs()):
        yield Caveat.of("not_in_archive", indicators=inexact)


def score_caveats(grid: Grid) -> Iterator[Caveat]:
    """Say what the scores leave out, and where means near zero decide them."""
    gaps = defaultdict(list)
    for name, indicator in grid.indicators.items():
        if has_negative_values(grid.table(name)):
            yield Caveat.of("negative_values", indicator=indicator.phrase)
            continue
        methods, shared = shared_values(grid.table(name))
        if methods and (absent := tuple(each for each in grid.families if each not in shared)):
            gaps[absent].append(indicator.phrase)
        if shared:
            means = np.transpose([each.means for each in shared.values()])
            yield from _near_zero(indicator.phrase, list(shared), dict(zip(methods, means, strict=True)))
    for absent, phrases in gaps.items():
        which = (
            Caveat.of("for_indicators", indicators=phrases) if len(phrases) < len(grid.indicators) else None
        )
        kind = "no_scores" if len(absent) == len(grid.families) else "scores_leave_out"
        yield Caveat.of(kind, *absent, which=which)


def _near_zero(phrase: str, families: list[InstanceFamily], means: dict[Method, Array]) -> Iterator[Caveat]:
    """Name the means that drive a score. A geometric mean rewards 0.01 over 0.1 as much as 10 over 100."""
    effects, places = [], np.zeros(len(families), dtype=bool)
    for method, own in means.items():
        near, logs = own < NEAR_ZERO, floored_log(own)
        whole, without = np.exp(logs.mean()), None if near.all() else np.exp(logs[~near].mean())
        if without is not None and without > DRIVING * whole:
            effects.append(Caveat.of("score_without", method, score=whole, without=without))
            places |= near
        elif own.min() < FLOOR:
            effects.append(Caveat.of("score_is", method, score=whole))
            places |= near
    if effects:
        where = [family for family, near in zip(families, places, strict=True) if near]
        floor = Caveat.of("floor", floor=FLOOR) if any(own.min() < FLOOR for own in means.values()) else None
        yield Caveat.of("near_zero", *where, indicator=phrase, effects=effects, floor=floor)
