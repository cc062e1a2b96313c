"""What the runs of earlier releases need in order to open, from files, archive parts and pickles alike.

A run's format 2 added two optional entries to the specification: the revision, and the scenario's generator.
Format 3 added two more optional entries: the scenario's label, and the diagnosis.
Format 4 added the notes and the inputs, and lets the optimizer's seed and the seconds be unknown.
Format 2 of an archive's part may hold the two parts of each error, and format 3 added the notes and inputs.
"""

from typing import Any

from gmpb_adapters.results import run_result
from gmpb_adapters.results.inputs import Inputs
from gmpb_adapters.results.notes import notes_among
from gmpb_adapters.results.run_result import FIRST, RunResult
from gmpb_core.basics.options import without_options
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
"""Before format 4, any other entry in a run's `versions` was declared by its solver."""
EARLIER_DIGEST_LENGTHS = (12, 19)
EARLIER_RELEASES = ("0.1.", "0.2.", "0.3.", "0.4.")


has_moved("gmpb_adapters.runs", run_result)


@migrates(RunResult)
def _run_result(state: State) -> State:
    details = dict(state["details"])  # In the pickles of release 0.1 they hold the digest.
    defaults = {"code": details.pop("code_digest", None), "revision": FIRST}
    return with_notes_and_inputs(defaults | state | {"details": details})


def current_document(document: dict[str, Any]) -> dict[str, Any]:
    """Return the JSON of a run's file with all the entries of today's format."""
    if document["format_version"] >= 4:
        return document
    return with_notes_and_inputs(document | {"optimizer": document["specification"]["optimizer"]})


def earlier_seed_source(run: RunResult) -> str:
    """Return the text from which releases before 0.5 derived the optimizer's seed: its whole name."""
    return run.optimizer


def is_earlier_digest(code: str | None) -> bool:
    """Return whether a release before 0.5 made this digest of the user's code."""
    return code is not None and len(code) in EARLIER_DIGEST_LENGTHS


def may_be_renamed(run: RunResult) -> bool:
    """Return whether this is a run of the user's object that an earlier release may have named otherwise."""
    is_earlier = run.versions.get("gmpb-adapters", "").startswith(EARLIER_RELEASES)
    has_options = without_options(run.optimizer) != run.optimizer
    was_configured = "#" in run.optimizer or (run.optimizer.startswith("nevergrad:") and has_options)
    return is_earlier_digest(run.code) or (is_earlier and was_configured)


def without_options_or_mark(name: str) -> str:
    """Return a stored name without its options, and without the "#" and hash that earlier releases added."""
    return without_options(name).partition("#")[0]


def name_in_every_release(name: str) -> str:
    """Return the part of an optimizer's name that every release has given alike."""
    return without_options_or_mark(name).replace(":modified-", ":")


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
