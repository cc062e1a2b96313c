"""Results as rows: for `load_results`, and for the lines of `gmpb run --json`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal

from gmpb_adapters.runs import Identity, RunResult
from gmpb_adapters.storage.file_names import SUFFIX
from gmpb_adapters.storage.folder import Folder, load_runs
from gmpb_adapters.storage.naming import Names
from gmpb_core.errors import unknown_name

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
RUN_FIELDS = (
    *("e_bbc", "offline_error", "evaluations", "complete", "out_of_bounds"),
    *("generator_version", "optimizer_seed", "started", "seconds", "versions"),
)
RECORD_FIELDS = ("environment", "error", "offline_error", "best_value", "optimum_value", "best_position")


def load_results(folder: Folder, per: Literal["run", "environment"] = "run") -> "pd.DataFrame":
    """The runs in a folder and its subfolders, with one row for each run or for each environment.

    Rows with the same `label` and `scenario` differ in nothing but the seed, so group by those two.
    A damaged file is left out and named in a warning.

    Raises:
        FileNotFoundError: if the folder holds no run.
        ValueError: if a file has a newer format.
    """
    import pandas as pd

    if per not in ("run", "environment"):
        raise unknown_name("value of per", per, ("run", "environment"))
    results = load_runs(folder)
    if not results:
        raise FileNotFoundError(f"{folder} holds no results (files named *{SUFFIX})")
    names = Names.of(results)
    if per == "run":
        return pd.DataFrame([run_row(result, names) for result in results])
    return pd.DataFrame([row for result in results for row in _environment_rows(result, names)])


def run_row(result: RunResult, names: Names) -> Row:
    """Which run it is, its scores, and how it went."""
    return (
        _key_columns(result, names)
        | {field: getattr(result, field) for field in RUN_FIELDS}
        | {
            "scenario_title": names.titles[Identity.of(result).family],
            "dimension": result.scenario.dimension,
            "environments": result.scenario.environments,
            "change_frequency": result.change_frequency,
            "code": result.code,
            "revision": result.revision,
            "details": result.details,
        }
    )


def _environment_rows(result: RunResult, names: Names) -> Iterator[Row]:
    key = _key_columns(result, names)
    for record in result.records:
        yield key | {field: getattr(record, field) for field in RECORD_FIELDS}


def _key_columns(result: RunResult, names: Names) -> Row:
    method, problem, seed = Identity.of(result)
    return {
        "label": names.labels[method],
        "optimizer": names.optimizers[method],
        "reaction": method.reaction,
        "detection": method.detection,
        "scenario": names.scenarios[problem],
        "seed": seed,
    }
