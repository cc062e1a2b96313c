"""Making stored runs again."""

import contextlib
from collections.abc import Sequence

from gmpb_adapters.execution.dispatch import dispatch
from gmpb_adapters.execution.local import LocalPool, local_jobs
from gmpb_adapters.execution.worker import RunFailure
from gmpb_adapters.runs import RunResult
from gmpb_adapters.storage.format import decode
from gmpb_adapters.studies.study import Job


def remake(jobs: Sequence[Job], workers: int | None = None) -> dict[Job, RunResult | RunFailure]:
    """Make whole runs on this machine, and store nothing."""
    outcomes: dict[Job, bytes | RunFailure] = {}
    with contextlib.closing(LocalPool(local_jobs(workers))) as pool:
        dispatch(pool, iter(jobs), outcomes.__setitem__)
    return {job: decode(each) if isinstance(each, bytes) else each for job, each in outcomes.items()}
