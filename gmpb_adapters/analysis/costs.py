"""The time that an optimizer takes for each evaluation, and where such times cannot be compared."""

import math
from collections.abc import Collection

from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.analysis.scores import shared_values
from gmpb_adapters.reference import ShippedRun
from gmpb_adapters.runs import RunResult
from gmpb_adapters.text import listed, visible
from gmpb_adapters.versions import PROCESSOR

METHOD = (
    "The cost is the time of the runs, the benchmark's own included, over their evaluations. "
    "Shipped runs have none, because they were timed on other machines."
)


def microseconds(runs: Collection[RunResult]) -> float:
    """The time of the runs, the benchmark's own included, over their evaluations. NaN without runs."""
    return 1e6 * sum(run.seconds for run in runs) / sum(run.evaluations for run in runs) if runs else math.nan


def costs(grid: Grid) -> dict[str, float]:
    """Each optimizer's `microseconds` on the scenarios and seeds that all share. No shipped run counts."""
    _, shared = shared_values(grid.table("e_bbc"))
    found = {}
    for name in grid.optimizers:
        runs = [grid.cells[scenario][name][seed] for scenario, each in shared.items() for seed in each.seeds]
        found[name] = math.nan if any(isinstance(run, ShippedRun) for run in runs) else microseconds(runs)
    return found


def cost_caveats(grid: Grid) -> list[str]:
    """Why the costs may not be comparable."""
    own = {
        name: [run for run in grid.runs(name) if not isinstance(run, ShippedRun)] for name in grid.optimizers
    }
    processors = {run.versions.get(PROCESSOR) for runs in own.values() for run in runs}
    if len(processors) > 1:
        names = listed(sorted(visible(each or "an unknown processor") for each in processors))
        return [f"The costs cannot be compared, because they come from different machines: {names}."]
    if processors == {None} and sum(map(bool, own.values())) > 1:
        return ["The runs do not record their processor, so their costs may come from different machines."]
    return []
