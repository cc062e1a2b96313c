"""Warnings before a study runs, while it is still cheap to change."""

import math
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from gmpb_adapters.optimizers.revisions import FIRST
from gmpb_adapters.runs import Identity, Method
from gmpb_adapters.storage.file_names import file_name
from gmpb_adapters.storage.folder import read_run, run_files
from gmpb_adapters.storage.format import DamagedFileError, NewerFormatError
from gmpb_adapters.storage.naming import Names
from gmpb_adapters.studies.power import seeds_needed
from gmpb_adapters.studies.study import Job


def too_few_seeds(optimizers: int, seeds: int) -> Iterator[str]:
    """A warning if no result of the study could give a verdict between two of its optimizers."""
    needed, with_control = seeds_needed(math.comb(optimizers, 2)), seeds_needed(optimizers - 1)
    if optimizers > 1 and seeds < needed:
        control = f" ({with_control} if the report has a --control)" if with_control < needed else ""
        yield (
            f"{optimizers} optimizers need at least {needed} seeds for a significant difference{control}; "
            f"this study has {seeds}, so its report will give means but no verdicts"
        )


def new_versions(
    pending: Sequence[Job], finished: Collection[Job], folder: Path, names: Names
) -> Iterator[str]:
    """A warning for each method that starts afresh although the folder holds another version of it."""
    begun = {job.optimizer.method for job in finished}
    fresh = {job.optimizer.method: job for job in pending if job.optimizer.method not in begun}
    paths = run_files(folder) if fresh and folder.exists() else []
    for method, job in fresh.items():
        if method.code is None and method.revision == FIRST:
            continue
        # A file's name begins with the optimizer and the reaction, so most files need not be opened.
        words = file_name(job.identity).split("_")[:2]
        stored = _methods_in([path for path in paths if path.name.split("_")[:2] == words])
        if other := next(
            (each for each in stored if each[:3] == method[:3] and each not in names.labels), None
        ):
            cause = (
                f"your code for {names.labels[method]} has changed"
                if other.code != method.code
                else f"{names.labels[method]} has changed from revision {other.revision} to {method.revision}"
            )
            yield (
                f"{cause} since the earlier runs in {folder}, so these runs are new. The earlier ones stay, "
                "and gmpb report --latest leaves them out"
            )


def _methods_in(paths: list[Path]) -> Iterator[Method]:
    for path in paths:
        try:
            yield Identity.of(read_run(path)).method
        except (OSError, DamagedFileError, NewerFormatError):
            continue  # It is no run of this study. Reading the folder for a report names it.
