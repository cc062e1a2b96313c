"""Finding and reading the shipped runs."""

import functools
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeVar

from gmpb_adapters.archive.format import ShippedPart, describe_part, read_part
from gmpb_adapters.labels.table import load_results
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.shipped import ShippedRun
from gmpb_adapters.studies.suites import Suite, get_suite
from gmpb_core.basics.errors import BadValueError
from gmpb_core.basics.options import without_options
from gmpb_core.generation.streams import GENERATOR_VERSION
from gmpb_core.landscape.diagnosis import Diagnosis, ErrorParts
from gmpb_core.scenario.catalog import SCENARIO_NAMES
from gmpb_core.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

ARCHIVE = Path(__file__).with_name("full_length")
QUICK_ARCHIVE = Path(__file__).with_name("quick")
"""The runs of the quick suites lie apart, because they are shown only on request."""

Run = TypeVar("Run", bound=RunResult)


def load_reference(per: Literal["run", "environment"] = "run", suite: str | None = None) -> "pd.DataFrame":
    """Return the runs that ship with the library, with one row for each run or for each environment.

    The columns are those of `load_results`, without `best_position`. Errors are stored to seven digits.
    Runs of an earlier revision are shipped until new ones replace them; `gmpb list reference` names them.

    Examples:
        >>> from gmpb_adapters import load_reference
        >>> runs = load_reference()
        >>> len(runs[(runs.optimizer == "baseline:cooperative-pso") & (runs.scenario == "f1")])
        31

    Args:
        per: "run" or "environment".
        suite: the name of a suite, such as "quick" or "quick-100", gives the runs that count for it, at its
            length. Without a suite, the table holds all runs of full length, and no quick ones.
    """
    runs = shipped_runs() if suite is None else suite_runs(get_suite(suite))
    return load_results(runs, per).drop(columns="best_position", errors="ignore")


@functools.cache
def shipped_parts() -> tuple[ShippedPart, ...]:
    """Return the parts with runs of full length, by optimizer and scenario. It reads no run."""
    return parts_in(ARCHIVE)


@functools.cache
def quick_parts() -> tuple[ShippedPart, ...]:
    """Return the parts with the runs of the quick suites, by optimizer and scenario. It reads no run."""
    return parts_in(QUICK_ARCHIVE)


def parts_in(folder: Path) -> tuple[ShippedPart, ...]:
    """Describe the parts in a folder of the archive."""
    return tuple(sorted(map(describe_part, folder.glob("*.npz")), key=_order))


def shipped_runs(
    optimizers: Iterable[str] | None = None, scenarios: Iterable[Scenario | str] | None = None
) -> list[ShippedRun]:
    """Return the full-length runs, or only those of these optimizers and scenarios, in every variant."""
    wanted, where = (None if each is None else set(each) for each in (optimizers, scenarios))
    return [
        run
        for part in shipped_parts()
        if (wanted is None or part.method.optimizer in wanted)
        and (where is None or part.scenario in where or part.scenario.name in where)
        for run in read_part(part)
    ]


def is_tuned(method: Method) -> bool:
    """Whether a shipped method was tuned. No other has options in its name."""
    return method.optimizer != without_options(method.optimizer)


def counted_parts(suite: Suite) -> dict[Method, dict[Scenario, ShippedPart]]:
    """Return the part that counts for each method on each of the suite's scenarios, which is the shortest.

    An optimizer has one revision here: the one with the most scenarios, and of those the latest.
    """
    found: dict[Method, dict[Scenario, ShippedPart]] = defaultdict(dict)
    for part in quick_parts() + shipped_parts():
        if (scenario := counts_as(part.family, suite)) and set(suite.seeds) <= set(part.seeds):
            found[part.method].setdefault(scenario, part)
    best_last = sorted(found, key=lambda method: (len(found[method]), method.revision))
    chosen = {method.optimizer: method for method in best_last}
    return {method: parts for method, parts in found.items() if method in chosen.values()}


def suite_runs(suite: Suite) -> list[ShippedRun]:
    """Return the shipped runs that count for the suite, cut to its length."""
    return [
        first_environments(run, scenario.environments)
        for parts in counted_parts(suite).values()
        for scenario, part in parts.items()
        for run in read_part(part)
        if run.seed in suite.seeds
    ]


def counts_as(family: InstanceFamily, suite: Suite) -> Scenario | None:
    """Return the suite's scenario that this family's equals or extends."""
    ours = family.scenario
    for scenario in suite.scenarios if family.generator_version == GENERATOR_VERSION else ():
        long_enough = ours.name == scenario.name and ours.environments >= scenario.environments
        if long_enough and replace(ours, environments=scenario.environments) == scenario:
            return scenario
    return None


def first_environments(run: Run, count: int) -> Run:
    """Return the run as if it had ended after so many environments.

    Its `details`, `seconds` and `out_of_bounds` remain those of the whole run.
    """
    if not 1 <= count <= len(run.records):
        raise BadValueError(f"the run has {len(run.records)} environments, not {count}")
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
