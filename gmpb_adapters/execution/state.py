"""What has become of each run of a study: found finished, made and stored, or failed."""

import functools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator

from gmpb_adapters.basics.progress import ProgressBar
from gmpb_adapters.basics.warning import warn
from gmpb_adapters.execution.advice import new_versions, too_few_seeds
from gmpb_adapters.execution.dispatch import Pool, PoolLostError, dispatch
from gmpb_adapters.execution.input_check import InputCheck, Look, Stale, refuse_stale
from gmpb_adapters.execution.outcomes import JobOutcome, RunFailure
from gmpb_adapters.execution.stored_runs import StoredRuns, reason
from gmpb_adapters.results.folder import Folder
from gmpb_adapters.results.format import decode
from gmpb_adapters.results.identity import Identity, Method
from gmpb_adapters.results.pooling import warn_of_unlike_runs
from gmpb_adapters.results.remarks import remarks_on
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.studies.optimizers import StudyOptimizer
from gmpb_adapters.studies.study import Job, Study, jobs_of, names_of
from gmpb_core.basics.errors import BadValueError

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


class StudyState:
    """What has become of each run of a study, or of one shard."""

    def __init__(
        self,
        study: Study,
        out: Folder | None,
        shard: str | None,
        on_result: Callable[[RunResult], object] | None = None,
        trust_stored: bool = False,
    ) -> None:
        self.jobs = jobs_of(study, _read_shard("1/1" if shard is None else shard))
        self.names = names_of(study)
        self._seeds = len(study) // (len(self.names.labels) * len(self.names.titles))
        self.stored = None if out is None else StoredRuns(out, self.names.labels)
        self.results = {job: found for job in self.jobs if self.stored and (found := self.stored.find(job))}
        self.pending = [job for job in self.jobs if job not in self.results]
        self._on_result, self._trusting = on_result, trust_stored
        self._inputs = InputCheck()
        self._stale: Stale = []
        self._halted: set[Method] = set()
        self._failures: dict[Job, RunFailure] = {}
        self._stopped: str | None = None
        self._said: set[object] = set()
        self._ended = len(self.results)
        self._evaluations, self._budget = 0, sum(job.scenario.budget for job in self.pending)

    def give_advice(self) -> None:
        """Warn of too few seeds and of new versions, before the pending runs are made."""
        advice = list(too_few_seeds(len(self.names.labels), self._seeds)) if self.pending else []
        if self.stored:
            advice += new_versions(self.pending, self.results, self.stored, self.names)
        for message in advice:
            warn(message)

    def check_inputs(self, look: Look) -> None:
        """Raise ValueError if an input of the stored runs has changed, unless they are trusted."""
        runs: dict[StudyOptimizer, dict[Identity, RunResult]] = defaultdict(dict)
        # Runs that the study does not ask for count too, because a report pools them with its new ones.
        for optimizer in dict.fromkeys(job.optimizer for job in self.pending):
            for run in self.stored.runs_of(optimizer.method) if self.stored else ():
                runs[optimizer][Identity.of(run)] = run
        for job, result in self.results.items():
            runs[job.optimizer][job.identity] = result
        self._stale = self._inputs.compare_stored(
            {key: list(each.values()) for key, each in runs.items()}, look
        )
        if not self._trusting:
            refuse_stale(self._stale, self.names.labels)

    def report_found(self) -> None:
        """Hand over the runs that were finished before, with their present labels and caveats."""
        if not self.stored:
            return
        noted = {Identity.of(run): self.stored.note_stale(run, found) for run, found in self._stale}
        for job, result in list(self.results.items()):
            self._accept(job, self.stored.relabel(noted.get(job.identity, result), job))

    def work_through(self, pool: Pool, bar: ProgressBar) -> None:
        """Make the pending runs."""
        receive = functools.partial(self._receive, bar=bar)
        bar.update(self._ended, len(self.jobs), share=0)
        try:
            with bar:
                dispatch(
                    pool, self._still_wanted(bar), receive, lambda jobs: bar.show([*map(self.title, jobs)])
                )
        except PoolLostError as error:
            self._stopped = str(error)

    def close(self) -> list[RunResult]:
        """Return the results, or raise the `StudyError` that lists the failures."""
        results = [self.results[job] for job in self.jobs if job in self.results]
        warn_of_unlike_runs(results)
        unmade = [job for job in self.jobs if job not in self.results and job not in self._failures]
        failed = self._failures | dict.fromkeys(unmade, RunFailure(f"not made, because {self._stopped}"))
        if not failed:
            return results
        failures = [f"{self.title(job)}: {failure.cause}" for job, failure in failed.items()]
        lines = [
            f"{len(failed):,} of {len(self.jobs):,} runs failed; running the study again tries them again"
        ]
        lines += [f"  {failure}" for failure in failures[:FAILURES_LISTED]]
        lines += [f"  and {len(failures) - FAILURES_LISTED:,} more"] if failures[FAILURES_LISTED:] else []
        error = StudyError("\n".join(lines), results, failures)
        for job, failure in failed.items():
            if failure.traceback:
                error.add_note(f"In {self.title(job)}:\n{failure.traceback.rstrip()}")
                break
        raise error

    def _still_wanted(self, bar: ProgressBar) -> Iterator[Job]:
        for job in self.pending:
            if self._stopped:
                return
            if job.optimizer.method in self._halted:
                self._failures[job] = RunFailure("not made, because the optimizer's inputs have changed")
            elif not (self.stored and (result := self.stored.find_new(job))):
                yield job
            elif failure := self._other_inputs(job, result):
                self._failures[job] = failure._replace(
                    cause=f"another command stored it, but {failure.cause}"
                )
            else:
                self._accept(job, result)
                self._count(job, "stored by another command", bar, made=False)

    def _other_inputs(self, job: Job, result: RunResult) -> RunFailure | None:
        """Return the failure of a run whose inputs are not the earlier runs', and halt its method."""
        failure = None if self._trusting else self._inputs.admit(result)
        if failure:
            self._halted.add(job.optimizer.method)
        return failure

    def _receive(self, job: Job, outcome: JobOutcome, bar: ProgressBar) -> None:
        result = outcome if isinstance(outcome, RunFailure) else _checked_result(job, outcome)
        if isinstance(result, RunResult):
            result = self._other_inputs(job, result) or result
        if isinstance(result, RunFailure):
            self._failures[job] = result
        else:
            self._accept(job, self._store(job, result))
        if job in self._failures:
            news = f"FAILED: {self._failures[job].cause}"
        else:
            news = f"E_BBC {self.results[job].e_bbc:.6g} in {self.results[job].seconds:.1f} s"
        self._count(job, news, bar, made=job in self.results)
        if isinstance(result, RunFailure) and result.traceback:
            places = tuple(
                line for line in result.traceback.splitlines() if line.lstrip().startswith("File ")
            )
            if self._is_news(places):  # Every seed would print the same traceback.
                bar.say(result.traceback.rstrip())

    def _count(self, job: Job, news: str, bar: ProgressBar, made: bool) -> None:
        """Report a run that has ended. Only the runs that were `made` here count towards the time left."""
        self._ended += 1
        if made:
            self._evaluations += job.scenario.budget
        else:
            self._budget -= job.scenario.budget
        bar.update(self._ended, len(self.jobs), self._evaluations / max(self._budget, 1))
        bar.announce(f"{self.title(job)}: {news}", urgent=job in self._failures)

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
        for kind, message in remarks_on(result):
            if self._is_news((job.optimizer.method, kind)):
                warn(message)
        if self._on_result and job not in self._failures:
            self._on_result(result)

    def _is_news(self, topic: object) -> bool:
        is_news = topic not in self._said
        self._said.add(topic)
        return is_news

    def title(self, job: Job) -> str:
        """Return the name of a run for messages."""
        method, family, seed = job.identity
        scenario = self.names.scenarios.get(family, family.scenario.name)
        return f"{self.names.labels[method]} on {scenario}, seed {seed}"


def _checked_result(job: Job, content: bytes) -> RunResult | RunFailure:
    """Decode a worker's result, and check it. A worker on another machine may have another release."""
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
        raise BadValueError(
            f"a shard is I/N with I from 1 to N, such as 2/8 (with SLURM, --array=1-8), not {shard!r}"
        )
    return int(parts[1]), int(parts[2])
