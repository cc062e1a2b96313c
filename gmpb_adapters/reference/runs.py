"""Finding and reading the shipped runs."""

import functools
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeVar

from gmpb_adapters.reference.format import ShippedPart, ShippedRun, describe_part, read_part
from gmpb_adapters.runs import RunResult
from gmpb_adapters.storage.table import load_results
from gmpb_adapters.studies.suites import get_suite
from gmpb_core.catalog import SCENARIO_NAMES
from gmpb_core.diagnosis import Diagnosis, ErrorParts
from gmpb_core.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

ARCHIVE = Path(__file__).with_name("archive")
QUICK_ARCHIVE = Path(__file__).with_name("quick")
"""The runs of the quick suite lie apart, because they are shown only on request."""

Run = TypeVar("Run", bound=RunResult)


def load_reference(per: Literal["run", "environment"] = "run", suite: str | None = None) -> "pd.DataFrame":
    """The runs that ship with the library, with one row for each run or for each environment.

    The columns are those of `load_results`, without `best_position`. Errors are stored to seven digits.

    Examples:
        >>> from gmpb_adapters import load_reference
        >>> runs = load_reference()
        >>> len(runs[(runs.optimizer == "baseline:cooperative-pso") & (runs.scenario == "f1")])
        31

    Args:
        per: "run" or "environment".
        suite: "quick", "standard" or "competition" gives the runs of that suite. Without a suite, the table
            holds all runs of full length, and no quick ones.
    """
    if suite is None:
        runs = shipped_runs()
    else:
        scenarios = get_suite(suite).scenarios
        parts = (part for part in shipped_parts() + quick_parts() if part.scenario in scenarios)
        runs = [run for part in parts for run in read_part(part)]
    return load_results(runs, per).drop(columns="best_position", errors="ignore")


@functools.cache
def shipped_parts() -> tuple[ShippedPart, ...]:
    """The parts with runs of full length, by optimizer and scenario. It reads no run."""
    return parts_in(ARCHIVE)


@functools.cache
def quick_parts() -> tuple[ShippedPart, ...]:
    """Likewise, the parts with the runs of the quick suite."""
    return parts_in(QUICK_ARCHIVE)


def parts_in(folder: Path) -> tuple[ShippedPart, ...]:
    """What a folder of the archive holds now."""
    return tuple(sorted(map(describe_part, folder.glob("*.npz")), key=_order))


def shipped_runs(
    optimizers: Iterable[str] | None = None, scenarios: Iterable[Scenario | str] | None = None
) -> list[ShippedRun]:
    """The full-length runs of these optimizers on these scenarios, or all. A name covers each variant."""
    wanted, where = (None if each is None else set(each) for each in (optimizers, scenarios))
    return [
        run
        for part in shipped_parts()
        if (wanted is None or part.method.optimizer in wanted)
        and (where is None or part.scenario in where or part.scenario.name in where)
        for run in read_part(part)
    ]


def first_environments(run: Run, count: int) -> Run:
    """The run as if it had ended after so many environments.

    Its `details`, `seconds` and `out_of_bounds` remain those of the whole run.
    """
    if not 1 <= count <= len(run.records):
        raise ValueError(f"the run has {len(run.records)} environments, not {count}")
    if count == run.scenario.environments:
        return run
    scenario = replace(run.scenario, environments=count)
    diagnosis = None
    if run.diagnosis:  # The means of the groups cover all environments, so they are dropped.
        diagnosis = Diagnosis(ErrorParts(*(part[:count] for part in run.diagnosis.by_environment)))
    return replace(
        run, scenario=scenario, records=run.records[:count], evaluations=scenario.budget, diagnosis=diagnosis
    )


def _order(part: ShippedPart) -> tuple[object, ...]:
    return part.method.optimizer, SCENARIO_NAMES.index(part.scenario.name), -part.scenario.budget
