"""What a reader must know before citing an indicator's values, or a score."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.analysis.scores import FLOOR, floored_log, has_negative_values, shared_values
from gmpb_adapters.reference import ShippedRun
from gmpb_adapters.text import listed
from gmpb_core.arrays import Array

NEAR_ZERO = 0.01
DRIVING = 1.5
"""Scenarios drive a score if it is so many times higher without them."""


def indicator_caveats(grid: Grid) -> Iterator[str]:
    """Where an indicator is not exact."""
    inexact = [each.phrase for each in grid.indicators.values() if not each.in_archive]
    if inexact and any(isinstance(run, ShippedRun) for run in grid.runs()):
        yield (
            f"The archive cannot give exact values for {listed(inexact)}, so there the shipped runs are left "
            "out, and nothing is tested against them."
        )
    yield from (each.caveat for each in grid.indicators.values() if each.caveat)


def score_caveats(grid: Grid) -> Iterator[str]:
    """What the scores leave out, and where means near zero decide them."""
    gaps = defaultdict(list)
    for name, indicator in grid.indicators.items():
        optimizers, shared = shared_values(grid.table(name))
        if has_negative_values(grid.table(name)):
            yield (
                f"There are no scores for {indicator.phrase}, because it has negative values, which have no "
                "geometric mean. Its tables and tests are sound."
            )
            continue
        if optimizers and (absent := tuple(each for each in grid.scenarios if each not in shared)):
            gaps[absent].append(indicator.phrase)
        if shared:
            means = np.transpose([each.means for each in shared.values()])
            yield from _near_zero(indicator.phrase, list(shared), dict(zip(optimizers, means, strict=True)))
    for absent, phrases in gaps.items():
        which = "" if len(phrases) == len(grid.indicators) else f" for {listed(phrases)}"
        if len(absent) == len(grid.scenarios):
            yield f"There are no scores{which}, because on no scenario do all optimizers share a seed."
        else:
            yield f"The scores{which} leave out {listed(absent)}, where not all optimizers share a seed."


def _near_zero(phrase: str, scenarios: list[str], means: dict[str, Array]) -> Iterator[str]:
    """A geometric mean rewards 0.0001 over 0.001 as much as 10 over 100."""
    effects, places = [], np.zeros(len(scenarios), dtype=bool)
    for name, own in means.items():
        near, logs = own < NEAR_ZERO, floored_log(own)
        whole, without = np.exp(logs.mean()), None if near.all() else np.exp(logs[~near].mean())
        if without is not None and without > DRIVING * whole:
            effects.append(f"{name} scores {whole:.3g} with them and {without:.3g} without")
            places |= near
        elif own.min() < FLOOR:
            effects.append(f"{name} scores {whole:.3g}")
            places |= near
    if effects:
        where = listed([name for name, near in zip(scenarios, places, strict=True) if near])
        floor = f" A mean below {FLOOR:g} counts as that." * any(own.min() < FLOOR for own in means.values())
        yield f"Means near zero on {where} drive the scores for {phrase}: {listed(effects, 3)}.{floor}"
