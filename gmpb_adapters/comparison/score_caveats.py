"""Finding what a reader must know before citing an indicator's values, or a score."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from gmpb_adapters.results.caveats import Caveat, Subject
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.statistics.grid import Grid
from gmpb_adapters.statistics.scores import FLOOR, floored_log, has_negative_values, shared_values
from gmpb_core.basics.arrays import Array

NEAR_ZERO = 0.01
DRIVING = 1.5
"""Scenarios drive a score if it is so many times higher without them."""


def indicator_caveats(grid: Grid) -> Iterator[Caveat]:
    """Name the indicators for which the shipped runs are left out."""
    inexact = [each.phrase for each in grid.indicators.values() if not each.in_archive]
    if inexact and any(map(grid.has_shipped, grid.methods)):
        yield Caveat.of("not_in_archive", indicators=inexact)


def score_caveats(grid: Grid) -> Iterator[Caveat]:
    """Say what the scores leave out, and where means near zero decide them."""
    found: dict[tuple[str, tuple[Subject, ...]], list[str]] = defaultdict(list)
    for name, indicator in grid.indicators.items():
        table = grid.scored(name)
        if has_negative_values(table):
            yield Caveat.of("negative_values", indicator=indicator.phrase)
            continue
        for gap in _gaps(grid, name):
            found[gap].append(indicator.phrase)
        methods, shared = shared_values(table)
        if shared:
            means = np.transpose([each.means for each in shared.values()])
            yield from _near_zero(indicator.phrase, list(shared), dict(zip(methods, means, strict=True)))
    for (kind, subjects), phrases in found.items():
        some = len(phrases) < len(grid.indicators)
        yield Caveat.of(
            kind, *subjects, which=Caveat.of("for_indicators", indicators=phrases) if some else None
        )


def _gaps(grid: Grid, indicator: str) -> Iterator[tuple[str, tuple[Subject, ...]]]:
    """Yield the kind and the subjects of a caveat for each way in which the scores leave values out."""
    table = grid.table(indicator)
    measured = [method for method in grid.methods if any(method in row for row in table.values())]
    methods, scored = shared_values(grid.scored(indicator))
    if not scored:
        if measured:
            yield "no_scores", ()
        return
    _, shared = shared_values(
        {family: {each: row[each] for each in methods if each in row} for family, row in table.items()}
    )
    if absent := tuple(family for family in grid.families if family not in shared):
        yield "scores_leave_out", absent
    if any(family not in scored or each.seeds != scored[family].seeds for family, each in shared.items()):
        topped_up = filter(grid.has_shipped, methods)
        yield "scores_on_own_runs", tuple(each for each in topped_up if not grid.is_shipped(each))
    if unscored := tuple(method for method in measured if method not in methods):
        yield "unscored_rivals", unscored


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
