"""What the archive is meant to hold."""

import functools
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from gmpb_adapters import Study
from gmpb_adapters.archive.costs import measured_costs
from gmpb_adapters.archive.format import part_name
from gmpb_adapters.archive.runs import ARCHIVE, QUICK_ARCHIVE
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.solvers import FAMILIES, family
from gmpb_adapters.studies.study import jobs_of
from gmpb_adapters.studies.suites import QUICK_SUITES

STUDIES = Path(__file__).parents[1] / "studies" / "reference"
MOST_HOURS = 5
"""A row of a leaderboard is left out if it would take more CPU hours than this."""


class Row(NamedTuple):
    """One method in one study file, with its seeds on each scenario. Its parts are shipped together."""

    method: Method
    seeds: dict[InstanceFamily, list[int]]

    @property
    def suite(self) -> str | None:
        """The name of the quick suite that it covers, if any."""
        scenarios = tuple(instances.scenario for instances in self.seeds)
        return next((name for name, suite in QUICK_SUITES.items() if suite.scenarios == scenarios), None)

    @property
    def hours(self) -> float | None:
        """The CPU time of a leaderboard's row, if its optimizer's cost has been measured."""
        microseconds = measured_costs().microseconds.get(self.method.optimizer)
        if self.suite is None or microseconds is None:
            return None
        return microseconds * QUICK_SUITES[self.suite].evaluations / 3600e6

    @property
    def is_too_costly(self) -> bool:
        """Whether the rule on cost leaves it out."""
        return self.hours is not None and self.hours > MOST_HOURS


@functools.cache
def wanted_rows() -> list[Row]:
    """Return the rows of the study files in their order, whatever they cost."""
    rows: list[Row] = []
    for path in sorted(STUDIES.glob("*.toml")):
        seeds: dict[Method, dict[InstanceFamily, list[int]]] = defaultdict(dict)
        for job in jobs_of(Study.from_file(path)):
            method, instances, seed = job.identity
            seeds[method].setdefault(instances, []).append(seed)
        rows += map(Row._make, seeds.items())
    return rows


def planned_rows() -> list[Row]:
    """Return the rows that are to be shipped."""
    return [row for row in wanted_rows() if not row.is_too_costly]


def planned_parts() -> dict[tuple[Method, InstanceFamily], list[int]]:
    """Return the seeds of each planned method on each scenario."""
    return {(row.method, each): seeds for row in planned_rows() for each, seeds in row.seeds.items()}


def is_quick(instances: InstanceFamily) -> bool:
    """Whether these are the instances of a quick suite."""
    return any(instances.scenario in suite.scenarios for suite in QUICK_SUITES.values())


def path_of(method: Method, instances: InstanceFamily) -> Path:
    """Return the file of a part."""
    return (QUICK_ARCHIVE if is_quick(instances) else ARCHIVE) / part_name(method, instances)


def listed_optimizers() -> list[str]:
    """Return the names in `gmpb list`."""
    return [line.name for name in FAMILIES for line in family(name).listing()]
