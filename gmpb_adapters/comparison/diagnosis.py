"""Why runs lose: their errors as the two parts of `gmpb_core.landscape.diagnosis`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from gmpb_adapters.basics.progress import ProgressBar
from gmpb_adapters.basics.text import visible
from gmpb_adapters.basics.warning import warn
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.naming import Names
from gmpb_adapters.results.caveats import Caveat, worded
from gmpb_adapters.results.identity import Identity
from gmpb_adapters.results.rebuilding import MAX_SECONDS, misfit, rebuild
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.shipped import ShippedRun
from gmpb_adapters.results.sources import Sources, gather_runs
from gmpb_core.basics.errors import BadValueError, unknown_name
from gmpb_core.landscape.diagnosis import ErrorParts

if TYPE_CHECKING:
    import pandas as pd

Per = Literal["run", "environment", "group"]
COLUMNS: dict[str, list[str]] = {"run": [], "environment": ["environment"], "group": ["group", "size"]}


def diagnose(results: Sources, per: Per = "run", *, max_seconds: float = MAX_SECONDS) -> "pd.DataFrame":
    """Split the error before each change into `wrong_peak` and `unrefined`, as a pandas DataFrame.

    Runs that do not hold the two parts get them from their landscapes, which are rebuilt. Where that
    cannot be done the parts are empty, and a warning says why. A run whose values do not fit its landscapes
    is refused.

    Examples:
        >>> from gmpb_adapters import Scenario, diagnose, run
        >>> one_peak = Scenario(groups=(2, 3), peaks=1, change_frequency=50, environments=2)
        >>> table = diagnose(run("baseline:random", one_peak, seed=1), per="group")
        >>> table[["group", "size", "wrong_peak"]]
           group  size  wrong_peak
        0      0     2         0.0
        1      1     3         0.0

    Args:
        results: a folder, a `RunResult`, or a list of those.
        per: whether a row is a "run", an "environment" of a run, or a "group" of a run's variables. The
            rows of runs and of groups hold means over the environments.
        max_seconds: an instance is not rebuilt if that is estimated to take longer.
    """
    import pandas as pd

    if per not in COLUMNS:
        raise unknown_name("value of per", per, COLUMNS)
    runs, caveats = diagnosed(gather_runs(results), per == "group", max_seconds)
    names = Names.of(runs)
    for caveat in caveats:
        warn(worded(caveat, names.labels))
    rows = []
    for run in runs:
        method, family, seed = Identity.of(run)
        rows += [(names.labels[method], names.scenarios[family], seed, *row) for row in _rows(run, per)]
    columns = ["label", "scenario", "seed", *COLUMNS[per], "error", *ErrorParts._fields]
    return pd.DataFrame(rows, columns=columns)


def with_parts(selection: Selection) -> Selection:
    """Return the selection with the parts of every run for which they can be known, and notes on the others.

    Runs that do not hold their parts have their instances rebuilt, which takes time.
    """
    runs, notes = diagnosed(selection.grid.runs())
    found = iter(runs)
    cells = {
        family: {method: {seed: next(found) for seed in by_seed} for method, by_seed in row.items()}
        for family, row in selection.grid.cells.items()
    }
    return replace(selection, grid=replace(selection.grid, cells=cells), notes=(*notes, *selection.notes))


def diagnosed(
    runs: Iterable[RunResult], groups: bool = False, max_seconds: float = MAX_SECONDS
) -> tuple[list[RunResult], list[Caveat]]:
    """Return the runs, each with its `diagnosis` if that can be known, and caveats on those that have none.

    With `groups`, a run is also rebuilt if it lacks only the parts of each group.
    """
    runs = list(runs)
    lacking = [
        k for k, run in enumerate(runs) if not run.diagnosis or (groups and not run.diagnosis.by_group)
    ]
    causes = defaultdict(list)
    with ProgressBar("instances rebuilt") as bar:
        outcomes = rebuild([runs[k] for k in lacking], max_seconds, bar.update)
    for index, outcome in zip(lacking, outcomes, strict=True):
        run = runs[index]
        if isinstance(outcome, str):
            causes[run.diagnosis is not None, None if isinstance(run, ShippedRun) else outcome].append(run)
        elif misfit(run, outcome):
            raise BadValueError(
                f"the stored values of {visible(run.label or run.optimizer)} on {visible(run.scenario.name)} "
                f"with seed {run.seed} do not fit the landscapes, so its score may be wrong; gmpb verify "
                "names all such runs, which you can delete and make again"
            )
        else:
            runs[index] = replace(run, diagnosis=outcome.diagnosis)
    return runs, [_caveat(*key, affected) for key, affected in causes.items()]


def _caveat(has_totals: bool, cause: str | None, runs: Sequence[RunResult]) -> Caveat:
    """Say why these runs were not rebuilt. Shipped runs need no cause."""
    return Caveat.of(
        "no_parts_by_group" if has_totals else "no_parts",
        *dict.fromkeys(Identity.of(run).method for run in runs),
        count=len(runs),
        scenarios=list(dict.fromkeys(run.scenario.label or run.scenario.name for run in runs)),
        reason=Caveat.of("not_rebuilt", cause=cause) if cause else Caveat.of("parts_not_shipped"),
    )


def _rows(run: RunResult, per: Per) -> Iterator[tuple[Any, ...]]:
    """Yield the columns that follow the seed in each of the run's rows."""
    by_environment, by_group = run.diagnosis or (None, None)
    if per == "group":
        sizes = run.scenario.sizes
        wrong_peak, unrefined = by_group or _unknown(len(sizes))
        yield from zip(range(len(sizes)), sizes, wrong_peak + unrefined, wrong_peak, unrefined, strict=True)
    elif per == "environment":
        for record, *parts in zip(run.records, *(by_environment or _unknown(len(run.records))), strict=True):
            yield record.environment, record.error, *parts
    else:
        yield run.e_bbc, *np.mean(by_environment or _unknown(1), axis=1)


def _unknown(count: int) -> ErrorParts:
    return ErrorParts(*np.full((2, count), np.nan))
