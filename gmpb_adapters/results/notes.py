"""The library's notes on a run. They are kept apart from `details`, which the user's code may fill freely.

docs/results.md lists the keys.
"""

from collections.abc import Mapping
from typing import Any

SEED_GIVEN = "optimizer_seed_given"
STALE_INPUTS = "stale_inputs"
"""The inputs that differed when a study last used the stored run, which it then did on trust."""
VARIED = "varied"
"""The parts of a label to which a study's `vary` has added its settings."""

FROM_BUILT_IN = ("true_groups", "grouping", "reproducible")
"""The details of a built-in solver that reports turn into caveats."""


def notes_among(details: Mapping[str, Any]) -> dict[str, Any]:
    """Return the notes that follow from the details of a built-in solver."""
    return {key: details[key] for key in FROM_BUILT_IN if key in details}
