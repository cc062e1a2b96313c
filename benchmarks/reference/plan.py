"""What the archive is meant to hold."""

import functools
from pathlib import Path

from gmpb_adapters import Study
from gmpb_adapters.optimizers import FAMILIES, family
from gmpb_adapters.reference.format import part_name
from gmpb_adapters.reference.runs import ARCHIVE, QUICK_ARCHIVE
from gmpb_adapters.runs import InstanceFamily, Method
from gmpb_adapters.studies.study import jobs_of
from gmpb_adapters.studies.suites import SUITES

STUDIES = Path(__file__).parents[1] / "studies" / "reference"
TOO_COSTLY = ("nevergrad:Cobyla", "nevergrad:ScrHammersleySearch")
"""They take over a millisecond for an evaluation, so the leaderboard leaves them out."""


@functools.cache
def planned_parts() -> dict[tuple[Method, InstanceFamily], list[int]]:
    """The seeds of each method on each scenario, in the order of the study files."""
    parts: dict[tuple[Method, InstanceFamily], list[int]] = {}
    for path in sorted(STUDIES.glob("*.toml")):
        for job in jobs_of(Study.from_file(path)):
            method, instances, seed = job.identity
            parts.setdefault((method, instances), []).append(seed)
    return parts


def is_quick(instances: InstanceFamily) -> bool:
    """Whether runs on these have the length of the quick suite."""
    return instances.scenario.environments == SUITES["quick"].scenarios[0].environments


def path_of(method: Method, instances: InstanceFamily) -> Path:
    """The file of a part."""
    return (QUICK_ARCHIVE if is_quick(instances) else ARCHIVE) / part_name(method, instances)


def listed_optimizers() -> list[str]:
    """Those of `gmpb list`."""
    return [line.name for name in FAMILIES for line in family(name).listing()]
