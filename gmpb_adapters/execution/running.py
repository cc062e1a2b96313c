"""Running a study: find the runs that are finished, make the others, and store each as it ends."""

import contextlib
import math
import numbers
from collections.abc import Callable

from gmpb_adapters.basics.progress import ProgressBar
from gmpb_adapters.execution.dispatch import Pool
from gmpb_adapters.execution.state import StudyError, StudyState
from gmpb_adapters.inputs.present import present_inputs
from gmpb_adapters.results.folder import Folder
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.studies.study import Study
from gmpb_adapters.user_code.program import refuse_study_in_import
from gmpb_core.basics.errors import BadTypeError, BadValueError, whole_number

__all__ = ["StudyError", "checked_jobs", "run_study"]


def run_study(
    study: Study,
    out: Folder | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    shard: str | None = None,
    progress: bool = True,
    on_result: Callable[[RunResult], object] | None = None,
    time_limit: float | None = None,
    trust_stored: bool = False,
) -> list[RunResult]:
    """Make every run of a study that `out` does not hold yet, and return all of them, seed by seed.

    Examples:
        >>> from gmpb_adapters import Study, run_study
        >>> study = Study("baseline:mqso", "f1", seeds="1-3", environments=2, change_frequency=500)
        >>> [result.seed for result in run_study(study, "results", jobs=1, progress=False)]
        [1, 2, 3]

    Args:
        study: the runs.
        out: the folder in which each run is stored as it ends. Without it nothing is stored.
        jobs: how many runs go at a time; by default, one for each core or thread of the cluster.
        scheduler: the address of a Dask scheduler, whose workers then make the runs.
        shard: such as "2/8", for the second of eight equal parts of the study.
        progress: whether to show progress on standard error.
        on_result: called with each run once it is stored, or found finished.
        time_limit: in seconds. A run that takes longer fails, and the others go on.
        trust_stored: whether to use stored runs although a file, a variable or a framework's version
            that they depend on has changed. Reports then carry a caveat.

    Raises:
        ValueError: before any run, if an input of the stored runs has changed.
        StudyError: if a run failed, once all the others have ended.
    """
    refuse_study_in_import()
    if not isinstance(study, Study):
        raise BadTypeError(f"run_study takes a Study, such as Study.from_file('study.toml'), not {study!r}")
    jobs, time_limit = checked_jobs(jobs, scheduler), _checked_time_limit(time_limit)
    state = StudyState(study, out, shard, on_result, trust_stored)
    state.give_advice()
    bar = ProgressBar("runs", progress, at_once=True)
    with contextlib.ExitStack() as stack:
        pool = None
        if state.pending or any(job.optimizer.method.code for job in state.jobs):
            pool = _open_pool(jobs, scheduler, len(state.pending) or 1, time_limit)
            stack.callback(pool.close)
        state.check_inputs(pool.present_inputs if pool else present_inputs)
        if state.pending and state.stored:
            state.stored.prepare()
        try:
            state.report_found()
            bar.say(f"Runs: {len(state.jobs):,} in all, {len(state.results):,} finished already.")
            if pool and state.pending:
                state.work_through(pool, bar)
        except KeyboardInterrupt as interruption:
            if bar.under_way:
                interruption.add_note(f"Under way, and not finished: {bar.under_way}.")
            raise
    return state.close()


def checked_jobs(jobs: int | None, scheduler: str | None) -> int | None:
    """Return the number of runs at a time, or None for all that a cluster takes. -1 means every core."""
    from gmpb_adapters.execution.local import local_jobs

    jobs = None if jobs in (None, -1) else whole_number("jobs", jobs, 1)
    return local_jobs(jobs) if scheduler is None else jobs


def _checked_time_limit(seconds: object) -> float | None:
    if seconds is None:
        return None
    if (
        isinstance(seconds, bool)
        or not isinstance(seconds, numbers.Real)
        or not 0 < float(seconds) <= math.inf
    ):
        raise BadValueError(f"the time limit is a number of seconds above 0, not {seconds!r}")
    return float(seconds)


def _open_pool(jobs: int | None, scheduler: str | None, runs: int, time_limit: float | None) -> Pool:
    from gmpb_adapters.execution.cluster import ClusterPool
    from gmpb_adapters.execution.local import LocalPool

    if scheduler is None:
        return LocalPool(min(jobs or 1, runs), time_limit)
    return ClusterPool(scheduler, jobs, time_limit)
