"""Which of two copies of a run counts."""

from typing import TypeVar

from gmpb_adapters.basics.text import listed
from gmpb_adapters.results.inputs import disagreements, fingerprint
from gmpb_adapters.results.notes import SEED_GIVEN
from gmpb_adapters.results.run_result import OWN_LOOP, RunResult
from gmpb_core.basics.errors import BadValueError

Key = TypeVar("Key")


def keep_first(runs: dict[Key, RunResult], key: Key, run: RunResult) -> RunResult | None:
    """Add a run. Of two copies the one that started first stays, whatever its score.

    Returns the copy that was there before, if that has other scores.

    Raises:
        ValueError: if the two are no copies, because the user's inputs or choice of seed made them differ.
    """
    other = runs.setdefault(key, run)
    differ = other is not run and other.records != run.records
    if differ and run.code == OWN_LOOP:
        raise BadValueError(
            f"there are two results of {run.optimizer} on {run.scenario.name} with seed {run.seed}, with "
            f"other scores (E_BBC {other.e_bbc:.6g} and {run.e_bbc:.6g}). Only its name tells a run from "
            "your own loop from others, so keep one of them, or give the other another name"
        )
    if differ and (causes := _causes(run, other)):
        raise BadValueError(
            f"there are two results of {run.optimizer} on {run.scenario.name} with seed {run.seed}, which "
            f"differ in {listed(causes)} and in their scores (E_BBC {other.e_bbc:.6g} and {run.e_bbc:.6g}). "
            "Keep them in separate folders, or give the optimizer an option that tells them apart"
        )
    if run.started < other.started:
        runs[key] = run
    return other if differ else None


def _causes(*runs: RunResult) -> list[str]:
    """Return the inputs or the choice of seed that explain why two copies differ.

    Library versions are left out, because earlier folders hold copies from several, and must still open.
    """
    causes = disagreements(fingerprint(run.inputs, {}) for run in runs)
    if len({run.optimizer_seed for run in runs}) > 1 and any(run.notes.get(SEED_GIVEN) for run in runs):
        causes.append("the optimizer's seed")
    return causes
