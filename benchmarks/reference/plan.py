"""What the archive is meant to hold."""

from pathlib import Path

from gmpb_adapters import Study
from gmpb_adapters.runs import InstanceFamily, Method
from gmpb_adapters.studies.study import jobs_of

STUDIES = Path(__file__).parents[1] / "studies" / "reference"


def planned_parts() -> dict[tuple[Method, InstanceFamily], list[int]]:
    """The seeds of each method on each scenario, in the order of the study files."""
    parts: dict[tuple[Method, InstanceFamily], list[int]] = {}
    for path in sorted(STUDIES.glob("*.toml")):
        for job in jobs_of(Study.from_file(path)):
            method, family, seed = job.identity
            parts.setdefault((method, family), []).append(seed)
    return parts
