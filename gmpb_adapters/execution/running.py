"""Running a study: find the runs that are finished, make the others, and store each as it ends."""

import contextlib
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from gmpb_adapters.execution.advice import new_versions, too_few_seeds
from gmpb_adapters.execution.dispatch import Pool, PoolLostError, dispatch
from gmpb_adapters.execution.stored_runs import StoredRuns, reason
from gmpb_adapters.execution.worker import RunFailure
from gmpb_adapters.runs import Identity, RunResult
from gmpb_adapters.storage.folder import Folder, warn, warn_of_mixed_versions
from gmpb_adapters.storage.format import decode
from gmpb_adapters.studies.study import Job, Study, jobs_of, names_of
from gmpb_core.errors import whole_number

if TYPE_CHECKING:
    from gmpb_adapters.execution.progress import ProgressBar

FAILURES_LISTED = 10


class StudyError(RuntimeError):
    """Some runs of a study failed. The others have finished, and running it again tries only these.

    Examples:
        >>> from gmpb_adapters import Study, StudyError, run_study
        >>> def lazy(problem, seed):
        ...     problem.evaluate(problem.lower)  # It stops long before the budget is used.
        >>> try:
        ...     run_study(Study(lazy, "f1"), progress=False)
        ... except StudyError as error:
        ...     print(len(error.results), len(error.failures))
        0 1

    Attributes:
        results: the runs that have a score.
        failures: for each run that failed, a line that names it and the cause.
    """

    def __init__(self, message: str, results: list[RunResult], failures: list[str]) -> None:
        super().__init__(message, results, failures)
        self.results = results
        self.failures = failures

    def __str__(self) -> str:
        return str(self.args[0])


def run_study(
    study: Study,
    out: Folder | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    shard: str | None = None,
    progress: bool = True,
    on_result: Callable[[RunResult], object] | None = None,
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

    Raises:
        StudyError: if a run failed, once all the others have ended.
    """
    # Imported here, since neither a worker nor `import gmpb_adapters` should wait for Rich.
    from gmpb_adapters.execution.progress import ProgressBar

    if not isinstance(study, Study):
        raise TypeError(f"run_study takes a Study, such as Study.from_file('study.toml'), not {study!r}")
    jobs = checked_jobs(jobs, scheduler)
    state = StudyState(study, out, shard, on_result)
    state.give_advice()
    state.report_found()
    bar = ProgressBar(state.pending, len(state.jobs), progress)
    bar.say(f"Runs: {len(state.jobs):,} in all, {len(state.results):,} finished already.")
    if state.pending:
        if state.stored:
            state.stored.prepare()
        with contextlib.closing(_open_pool(jobs, scheduler, len(state.pending))) as pool, bar:
            state.work_through(pool, bar)
    return state.close()


class StudyState:
    """What has become of each run of a study, or of one shard."""

    def __init__(
        self,
        study: Study,
        out: Folder | None,
        shard: str | None,
        on_result: Callable[[RunResult], object] | None = None,
    ) -> None:
        self.jobs = jobs_of(study, _read_shard("1/1" if shard is None else shard))
        self.names = names_of(study)
        self._seeds = len(study) // (len(self.names.labels) * len(self.names.titles))
        self.stored = None if out is None else StoredRuns(out)
        self.results = {job: found for job in self.jobs if self.stored and (found := self.stored.find(job))}
        self.pending = [job for job in self.jobs if job not in self.results]
        self._on_result = on_result
        self._failures: dict[Job, RunFailure] = {}
        self._stopped: str | None = None

    def give_advice(self) -> None:
        """Warn of what would disappoint once the pending runs are made."""
        advice = list(too_few_seeds(len(self.names.labels), self._seeds)) if self.pending else []
        if self.stored:
            advice += new_versions(self.pending, self.results, self.stored, self.names)
        for message in advice:
            warn(message)

    def report_found(self) -> None:
        """Hand over the runs that were finished before, under the labels that the study gives them now."""
        for job, result in list(self.results.items()):
            self._accept(job, self.stored.relabel(result, job) if self.stored else result)

    def work_through(self, pool: Pool, bar: "ProgressBar") -> None:
        """Make the pending runs."""
        try:
            dispatch(pool, self._still_wanted(bar), lambda job, outcome: self._receive(job, outcome, bar))
        except PoolLostError as error:
            self._stopped = str(error)

    def close(self) -> list[RunResult]:
        """The results, or the error that lists the failures."""
        results = [self.results[job] for job in self.jobs if job in self.results]
        warn_of_mixed_versions((Identity.of(result).method, result.versions) for result in results)
        unmade = [job for job in self.jobs if job not in self.results and job not in self._failures]
        failed = self._failures | dict.fromkeys(unmade, RunFailure(f"not made, because {self._stopped}"))
        if not failed:
            return results
        failures = [f"{self._title(job)}: {failure.cause}" for job, failure in failed.items()]
        lines = [
            f"{len(failed):,} of {len(self.jobs):,} runs failed; running the study again tries them again"
        ]
        lines += [f"  {failure}" for failure in failures[:FAILURES_LISTED]]
        lines += [f"  and {len(failures) - FAILURES_LISTED:,} more"] if failures[FAILURES_LISTED:] else []
        error = StudyError("\n".join(lines), results, failures)
        for job, failure in failed.items():
            if failure.traceback:
                error.add_note(f"In {self._title(job)}:\n{failure.traceback.rstrip()}")
                break
        raise error

    def _still_wanted(self, bar: "ProgressBar") -> Iterator[Job]:
        for job in self.pending:
            if self._stopped:
                return
            if self.stored and (result := self.stored.find_new(job)):
                self._accept(job, result)
                bar.advance(job, f"{self._title(job)}: stored by another command", made=False)
            else:
                yield job

    def _receive(self, job: Job, outcome: bytes | RunFailure, bar: "ProgressBar") -> None:
        result = outcome if isinstance(outcome, RunFailure) else _checked_result(job, outcome)
        if isinstance(result, RunFailure):
            self._failures[job] = result
        else:
            self._accept(job, self._store(job, result))
        if job in self._failures:
            news = f"FAILED: {self._failures[job].cause}"
        else:
            news = f"E_BBC {self.results[job].e_bbc:.6g} in {self.results[job].seconds:.1f} s"
        bar.advance(
            job, f"{self._title(job)}: {news}", made=job in self.results, urgent=job in self._failures
        )

    def _store(self, job: Job, result: RunResult) -> RunResult:
        if self.stored is None:
            return result
        try:
            return self.stored.store(result)
        except OSError as error:
            cause = f"it finished, but cannot be stored in {self.stored.folder} ({reason(error)})"
        try:
            self._failures[job] = RunFailure(f"{cause}; copy {self.stored.rescue(result)} there to keep it")
        except OSError:
            self._failures[job] = RunFailure(
                f"{cause}, nor as a temporary file; its E_BBC is {result.e_bbc!r}"
            )
            self._stopped = "no result can be stored"
        return result

    def _accept(self, job: Job, result: RunResult) -> None:
        self.results[job] = result
        if self._on_result and job not in self._failures:
            self._on_result(result)

    def _title(self, job: Job) -> str:
        method, family, seed = job.identity
        return f"{self.names.labels[method]} on {self.names.scenarios[family]}, seed {seed}"


def checked_jobs(jobs: int | None, scheduler: str | None) -> int | None:
    """How many runs go at a time, or None for as many as the cluster takes. As in joblib, -1 means all."""
    from gmpb_adapters.execution.local import local_jobs

    jobs = None if jobs in (None, -1) else whole_number("jobs", jobs, 1)
    return local_jobs(jobs) if scheduler is None else jobs


def _open_pool(jobs: int | None, scheduler: str | None, runs: int) -> Pool:
    from gmpb_adapters.execution.cluster import ClusterPool
    from gmpb_adapters.execution.local import LocalPool

    return LocalPool(min(jobs or 1, runs)) if scheduler is None else ClusterPool(scheduler, jobs)


def _checked_result(job: Job, content: bytes) -> RunResult | RunFailure:
    """A worker on another machine may have another release, with other instances or another format."""
    advice = "install the same release of gmpb-adapters on every machine"
    try:
        result = decode(content)
    except ValueError as error:
        return RunFailure(f"its worker's result cannot be read: {error}; {advice}")
    if Identity.of(result) != job.identity:
        return RunFailure(f"its worker made another run than the one asked for; {advice}")
    return result


def _read_shard(shard: str) -> tuple[int, int]:
    parts = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", str(shard))
    if not parts or not 1 <= int(parts[1]) <= int(parts[2]):
        raise ValueError(
            f"a shard is I/N with I from 1 to N, such as 2/8 (with SLURM, --array=1-8), not {shard!r}"
        )
    return int(parts[1]), int(parts[2])
