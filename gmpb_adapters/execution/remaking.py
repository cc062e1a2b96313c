"""Making stored runs again, for `gmpb verify`."""

import contextlib
from collections.abc import Sequence

from gmpb_adapters.basics.progress import Progress, no_progress
from gmpb_adapters.execution.dispatch import dispatch
from gmpb_adapters.execution.local import LocalPool, local_jobs
from gmpb_adapters.execution.outcomes import JobOutcome, RunFailure
from gmpb_adapters.results.format import decode
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.studies.study import Job


def remake(
    jobs: Sequence[Job], workers: int | None = None, progress: Progress = no_progress
) -> dict[Job, RunResult | RunFailure]:
    """Make whole runs on this machine, and store nothing."""
    outcomes: dict[Job, JobOutcome] = {}
    with contextlib.closing(LocalPool(local_jobs(workers))) as pool:
        dispatch(pool, iter(jobs), outcomes.__setitem__, lambda _: progress(len(outcomes), len(jobs)))
    progress(len(outcomes), len(jobs))
    return {job: each if isinstance(each, RunFailure) else decode(each) for job, each in outcomes.items()}
