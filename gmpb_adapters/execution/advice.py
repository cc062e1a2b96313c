"""Warnings before a study runs, while it is still cheap to change."""

import math
from collections.abc import Collection, Iterator, Sequence

from gmpb_adapters.execution.stored_runs import StoredRuns
from gmpb_adapters.labels.naming import Names
from gmpb_adapters.results.identity import Method
from gmpb_adapters.results.run_result import FIRST, RunResult
from gmpb_adapters.statistics.significance import seeds_needed
from gmpb_adapters.studies.study import Job
from gmpb_adapters.user_code.digest import cause_of_change


def too_few_seeds(optimizers: int, seeds: int) -> Iterator[str]:
    """Yield a warning if the study has too few seeds for any verdict between two of its optimizers."""
    needed, with_control = seeds_needed(math.comb(optimizers, 2)), seeds_needed(optimizers - 1)
    if optimizers > 1 and seeds < needed:
        control = f" ({with_control} if the report has a --control)" if with_control < needed else ""
        yield (
            f"{optimizers} optimizers need at least {needed} seeds for a significant difference{control}; "
            f"this study has {seeds}, so its report will give means but no verdicts"
        )


def new_versions(
    pending: Sequence[Job], finished: Collection[Job], stored: StoredRuns, names: Names
) -> Iterator[str]:
    """Yield a warning for each method that starts afresh although the folder holds another version of it."""
    begun = {job.optimizer.method for job in finished}
    for method in dict.fromkeys(job.optimizer.method for job in pending if job.optimizer.method not in begun):
        if method.code is None and method.revision == FIRST:
            continue
        versions = stored.versions_of(method).items()
        others = [run for version, runs in versions if version not in names.labels for run in runs]
        if others:
            cause = _cause(max(others, key=lambda run: run.started), method)
            yield (
                f"the runs of {names.labels[method]} are new, because {cause} since the earlier ones in "
                f"{stored.folder}. Those stay, and gmpb report --latest leaves them out"
            )


def _cause(earlier: RunResult, method: Method) -> str:
    if earlier.code == method.code or not method.code:
        return f"it has changed from revision {earlier.revision} to {method.revision}"
    return cause_of_change(earlier.code or "", method.code, earlier.versions)
