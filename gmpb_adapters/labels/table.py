"""Results as rows: for `load_results` and the lines of `gmpb run --json`. CSV exports pick from them."""

from collections.abc import Iterator
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

from gmpb_adapters.labels.naming import Names
from gmpb_adapters.results.identity import Identity
from gmpb_adapters.results.pooling import warn_of_unlike_runs
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.sources import Sources, gather_runs
from gmpb_adapters.statistics.indicators import DEFAULT
from gmpb_core.basics.errors import unknown_name

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
RUN_FIELDS = (
    *(*DEFAULT, "evaluations", "complete", "out_of_bounds"),
    *("generator_version", "optimizer_seed", "started", "seconds", "versions"),
)
RECORD_FIELDS = ("environment", "error", "offline_error", "best_value", "optimum_value", "best_position")


def load_results(folder: Sources, per: Literal["run", "environment"] = "run") -> "pd.DataFrame":
    """Runs as a pandas DataFrame, with one row for each run or for each environment.

    Rows with the same `label` and `scenario` differ in nothing but the seed, so group by those two columns.
    A run that is given twice counts once. A damaged file is left out and named in a warning.

    Examples:
        >>> from gmpb_adapters import Scenario, load_results, run
        >>> scenario = Scenario(groups=(2,), change_frequency=50, environments=2)
        >>> results = [run("baseline:random", scenario, seed) for seed in (1, 2)]
        >>> table = load_results(results)  # or load_results("results"), for a folder
        >>> table[["optimizer", "seed", "evaluations"]]
                 optimizer  seed  evaluations
        0  baseline:random     1          100
        1  baseline:random     2          100

    Args:
        folder: a folder, which is read with its subfolders; a `RunResult`; or a list of those.
        per: whether a row is a "run" or an "environment".

    Raises:
        FileNotFoundError: if a folder holds no run.
        ValueError: if a file has a newer format, or if a result in memory has the settings of another
            run but other scores.
    """
    import pandas as pd

    if per not in ("run", "environment"):
        raise unknown_name("value of per", per, ("run", "environment"))
    results = gather_runs(folder)
    if not isinstance(folder, str | PathLike):  # One folder has been checked as it was read.
        warn_of_unlike_runs(results)
    names = Names.of(results)
    if per == "run":
        return pd.DataFrame([run_row(result, names) for result in results])
    return pd.DataFrame([row for result in results for row in record_rows(result, names)])


def run_row(result: RunResult, names: Names) -> Row:
    """Return a run's row, with its identity, its scores and the facts of its making."""
    return (
        _key_columns(result, names)
        | {field: getattr(result, field) for field in RUN_FIELDS}
        | {
            "scenario_title": names.titles[Identity.of(result).family],
            "dimension": result.scenario.dimension,
            "environments": result.scenario.environments,
            "change_frequency": result.change_frequency,
            "code": result.code,
            "details": result.details,
        }
        | later_columns(result)
    )


def later_columns(result: RunResult) -> Row:
    """Return the columns that the first release lacked. They come last, so that no other column moves."""
    return {"revision": result.revision, "generator": result.scenario.generator}


def record_rows(result: RunResult, names: Names) -> Iterator[Row]:
    """Yield a row for each environment, with the run's identity and the environment's errors."""
    key, later = _key_columns(result, names), later_columns(result)
    for record in result.records:
        yield key | {field: getattr(record, field) for field in RECORD_FIELDS} | later


def _key_columns(result: RunResult, names: Names) -> Row:
    method, family, seed = Identity.of(result)
    return {
        "label": names.labels[method],
        "optimizer": names.optimizers[method],
        "reaction": method.reaction,
        "detection": method.detection,
        "scenario": names.scenarios[family],
        "seed": seed,
    }
