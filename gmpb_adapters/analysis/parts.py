"""Each optimizer's mean error on each scenario, as the wrong peak and the distance to a summit."""

import statistics
from dataclasses import replace
from typing import NamedTuple

from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.indicators import PARTS
from gmpb_adapters.text import visible


class Parts(NamedTuple):
    """Means over the runs whose parts are known, so that the two add up to the error."""

    runs: int
    error: float
    wrong_peak: float
    unrefined: float


def with_parts(grid: Grid) -> Grid:
    """The grid with the parts of every run for which they can be known, and notes on the others.

    Runs that do not hold their parts have their instances rebuilt, which takes time.
    """
    from gmpb_adapters.analysis.diagnosis import diagnosed  # It loads Rich.

    runs, notes = diagnosed(grid.runs())
    found = iter(runs)
    cells = {
        scenario: {name: {seed: next(found) for seed in by_seed} for name, by_seed in row.items()}
        for scenario, row in grid.cells.items()
    }
    return replace(grid, cells=cells, notes=(*map(visible, notes), *grid.notes))


def parts(grid: Grid) -> dict[str, dict[str, Parts]]:
    """By scenario and optimizer. An optimizer is absent where none of its runs has its parts."""
    found: dict[str, dict[str, Parts]] = {scenario: {} for scenario in grid.scenarios}
    for scenario, optimizer, runs in grid.groups():
        if values := [
            [run.e_bbc, *(part.of(run) for part in PARTS.values())] for run in runs if run.diagnosis
        ]:
            found[scenario][optimizer] = Parts(len(values), *map(statistics.mean, zip(*values, strict=True)))
    return found
