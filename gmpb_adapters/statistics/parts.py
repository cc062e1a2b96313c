"""Each optimizer's mean error on each scenario, as the wrong peak and the distance to a summit."""

import statistics
from typing import NamedTuple

from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.statistics.grid import Grid
from gmpb_adapters.statistics.indicators import PARTS


class Parts(NamedTuple):
    """Means over the runs whose parts are known, so that the two add up to the error."""

    runs: int
    error: float
    wrong_peak: float
    unrefined: float


Split = dict[InstanceFamily, dict[Method, Parts]]


def parts(grid: Grid) -> Split:
    """Return the parts of each cell. A method is absent where none of its runs has its parts."""
    found: Split = {family: {} for family in grid.families}
    for family, method, runs in grid.groups():
        if values := [
            [run.e_bbc, *(part.of(run) for part in PARTS.values())] for run in runs if run.diagnosis
        ]:
            found[family][method] = Parts(len(values), *map(statistics.mean, zip(*values, strict=True)))
    return found
