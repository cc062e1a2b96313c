"""The library's notes on a run. They are kept apart from `details`, which the user's code may fill freely.

docs/results.md lists the keys.
"""

from collections.abc import Iterator, Mapping
from typing import Any

SEED_GIVEN = "optimizer_seed_given"
STALE_INPUTS = "stale_inputs"
"""The inputs that differed when a study last used the stored run, which it then did on trust."""

FROM_BUILT_IN = ("true_groups", "grouping", "reproducible")
"""The details of a built-in solver that reports turn into caveats."""

REMARKS = {
    "minimising": "{optimizer} steadily lowered the values, to below those of random points, but the "
    "benchmark is maximised. Check the sign: a library that minimises needs problem.loss",
    "error_after_end": "{optimizer} keeps its score, but raised an error after it used its budget: {cause}",
    "details_dropped": "the details that {optimizer} returned are left out, because {cause}",
}
"""The warning for each note that calls for one."""


def notes_among(details: Mapping[str, Any]) -> dict[str, Any]:
    """Return the notes that follow from the details of a built-in solver."""
    return {key: details[key] for key in FROM_BUILT_IN if key in details}


def remarks_on(optimizer: str, notes: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield the key and the warning of each note that calls for one."""
    for key, remark in REMARKS.items():
        if notes.get(key):
            yield key, remark.format(optimizer=optimizer, cause=notes[key])
