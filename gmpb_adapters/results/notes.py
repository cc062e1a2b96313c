"""The library's notes on a run. They are kept apart from `details`, which the user's code may fill freely.

- `varied` holds the label that the user gave, and the settings that `vary` added to it.
- `minimising` says that the user's function steadily lowered the values, so that its sign may be wrong.
- `error_after_end` is the type of an error that the function raised when its score was already fixed.
- `details_dropped` says why the details that the function returned are not stored.
- `optimizer_seed_given` says that the optimizer's seed was given outright, or chosen in the user's own loop.
- `namesakes` holds the digests of the study's other optimizers that have the same name.
- `stale_inputs` lists the inputs that differed when a study last trusted the run.
- `true_groups`, `grouping` and `reproducible` are copied from the details of a built-in optimizer.
- `import_error` says that a release before 0.5 made the run although the top level of the user's module had
  failed. Reports refuse such a run.
"""

from collections.abc import Mapping
from typing import Any

SEED_GIVEN = "optimizer_seed_given"
STALE_INPUTS = "stale_inputs"
VARIED = "varied"

FROM_BUILT_IN = ("true_groups", "grouping", "reproducible")
"""The details of a built-in solver that reports turn into caveats."""


def notes_among(details: Mapping[str, Any]) -> dict[str, Any]:
    """Return the notes that follow from the details of a built-in solver."""
    return {key: details[key] for key in FROM_BUILT_IN if key in details}
