"""The warning about runs that are pooled although other library versions made them."""

from collections import defaultdict
from collections.abc import Iterable

from gmpb_adapters.runs import Method
from gmpb_adapters.versions import PROCESSOR
from gmpb_adapters.warning import warn


def warn_of_mixed_versions(runs: Iterable[tuple[Method, dict[str, str]]]) -> None:
    """Say so if the runs of one method were not all made with the same libraries."""
    seen: defaultdict[tuple[Method, str], set[str]] = defaultdict(set)
    for method, versions in runs:
        for library, version in versions.items():
            seen[method, library].add(version)
    mixed = defaultdict(list)
    for (method, library), found in seen.items():
        if len(found) > 1 and library != PROCESSOR:
            mixed[method].append(f"{library} {' and '.join(sorted(found))}")
    for method, libraries in mixed.items():
        warn(
            f"the runs of {method.optimizer} mix library versions ({'; '.join(libraries)}), which can "
            "change an optimizer's path; for one set of versions, run the study into a new folder"
        )
