"""The warnings that a run's notes call for as soon as it has ended."""

from collections.abc import Iterator

from gmpb_adapters.results.caveats import Caveat, worded
from gmpb_adapters.results.identity import Identity
from gmpb_adapters.results.run_result import RunResult

KINDS = {
    "minimising": "wrong_sign",
    "error_after_end": "error_after_end",
    "details_dropped": "details_dropped",
}
"""The kind of caveat for each note that calls for a warning."""


def remarks_on(run: RunResult) -> Iterator[tuple[str, str]]:
    """Yield the kind and the words of each warning."""
    method = Identity.of(run).method
    for key, kind in KINDS.items():
        if note := run.notes.get(key):
            yield kind, worded(Caveat.of(kind, method, note=note), {method: run.optimizer})
