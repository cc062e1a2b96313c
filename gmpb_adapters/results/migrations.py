"""What the runs of earlier releases need in order to open, from files, archive parts and pickles alike."""

from typing import Any

from gmpb_adapters.results import run_result
from gmpb_adapters.results.inputs import Inputs
from gmpb_adapters.results.notes import notes_among
from gmpb_adapters.results.run_result import FIRST, RunResult
from gmpb_core.migrations import State, has_moved, migrates

BUILT_IN = ("pymoo:", "nevergrad:", "baseline:", "cooperative:")
ALWAYS_RECORDED = {
    "python",
    "gmpb-adapters",
    "numpy",
    "numba",
    "scipy",
    "pymoo",
    "cma",
    "nevergrad",
    "processor",
}
"""Any other entry in the `versions` of such a run was declared by its solver."""


has_moved("gmpb_adapters.runs", run_result)


@migrates(RunResult)
def _run_result(state: State) -> State:
    details = dict(state["details"])  # In the pickles of release 0.1 they hold the digest.
    defaults = {"code": details.pop("code_digest", None), "revision": FIRST}
    return with_notes_and_inputs(defaults | state | {"details": details})


def with_notes_and_inputs(fields: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a `RunResult`, completed if they are older than format 4. The details stay."""
    if "notes" in fields:
        return fields
    optimizer = fields["optimizer"]
    return fields | {
        "notes": _notes(optimizer, fields["details"]),
        "inputs": _inputs(optimizer, fields["versions"]),
    }


def _notes(optimizer: str, details: dict[str, Any]) -> dict[str, Any]:
    notes = notes_among(details) if optimizer.startswith(BUILT_IN) else {}
    for key, kind in (("minimising", bool), ("namesakes", list), ("details_dropped", str)):
        if isinstance(details.get(key), kind) and details[key]:
            notes[key] = details[key]
    for key in ("error_after_end", "import_error"):
        if isinstance(details.get(key), str):
            notes[key] = details[key].partition(":")[0]  # The error's type, without its text.
    return notes


def _inputs(optimizer: str, versions: dict[str, str]) -> Inputs:
    family = optimizer.removeprefix("cooperative:").partition(":")[0]
    framework = [family, "cma"] if family in ("pymoo", "nevergrad") else []
    names = [name for name in framework if name in versions] + sorted(versions.keys() - ALWAYS_RECORDED)
    return Inputs(distributions=names) if names else Inputs()
