"""The time that an optimizer takes for each evaluation."""

import math
from collections.abc import Collection

from gmpb_adapters.results.identity import Method
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.shipped import ShippedRun
from gmpb_adapters.statistics.grid import Grid
from gmpb_adapters.statistics.scores import shared_values

METHOD = (
    "The cost is the time of the runs, the benchmark's own included, over their evaluations. "
    "Shipped runs have none, because they were timed on other machines."
)


def microseconds(runs: Collection[RunResult]) -> float:
    """Return the time per evaluation, the benchmark's own included, or NaN without runs."""
    return 1e6 * sum(run.seconds for run in runs) / sum(run.evaluations for run in runs) if runs else math.nan


def costs(grid: Grid) -> dict[Method, float]:
    """Return each method's `microseconds` on the instances that are scored. Shipped runs have none."""
    methods, shared = shared_values(grid.scored("e_bbc"))
    found = dict.fromkeys(grid.methods, math.nan)
    for method in methods:
        runs = [grid.cells[family][method][seed] for family, each in shared.items() for seed in each.seeds]
        found[method] = math.nan if any(isinstance(run, ShippedRun) for run in runs) else microseconds(runs)
    return found
