"""Making stored runs again: the start of one before a study resumes, and whole ones for `gmpb verify`.

No digest sees a data file or a variable of the environment. The replay sees whatever changes a score.
"""

import contextlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import cast

from gmpb_adapters.execution.dispatch import Pool, dispatch
from gmpb_adapters.execution.local import LocalPool, local_jobs
from gmpb_adapters.execution.outcomes import JobOutcome, Replayed, RunFailure
from gmpb_adapters.execution.worker import REPLAYED_ENVIRONMENTS
from gmpb_adapters.runs import Method, RunResult
from gmpb_adapters.storage.format import decode
from gmpb_adapters.studies.optimizers import StudyOptimizer
from gmpb_adapters.studies.study import Job
from gmpb_adapters.versions import versions_for
from gmpb_adapters.warning import warn

Show = Callable[[Collection[Job]], object]


def best_for_replay(stored: Iterable[RunResult]) -> RunResult | None:
    """The run that tells most for least: one of today's versions, with a change, and short environments."""
    present = versions_for().items()
    return min(
        stored,
        key=lambda run: (
            not present <= run.versions.items(),
            len(run.records) < REPLAYED_ENVIRONMENTS,
            run.change_frequency * run.scenario.dimension,
        ),
        default=None,
    )


def replay(
    samples: Mapping[StudyOptimizer, RunResult], pool: Pool, labels: Mapping[Method, str], show: Show
) -> None:
    """Compare the start of each stored run with what its optimizer does now, and warn of any doubt.

    Raises:
        ValueError: if an optimizer repeats itself but not its stored run, and nothing else explains that.
    """
    jobs = {Job(optimizer, run.scenario, run.seed, replay=1): run for optimizer, run in samples.items()}
    first = _outcomes(pool, jobs, show)
    differing = [
        job for job, run in jobs.items() if isinstance(first[job], Replayed) and not _agree(first[job], run)
    ]
    second = _outcomes(pool, [replace(job, replay=2) for job in differing], show)
    changed = []
    for job, run in jobs.items():
        label, one, two = labels[job.optimizer.method], first[job], second.get(replace(job, replay=2))
        place = f"its stored run on {run.scenario.name}, seed {run.seed}"
        if failure := next((each for each in (one, two) if isinstance(each, RunFailure)), None):
            warn(f"{label} resumes unchecked, because the replay of {place}, failed: {failure.cause}")
        elif not (isinstance(one, Replayed) and isinstance(two, Replayed)):
            continue
        elif one.records != two.records:
            warn(
                f"{label} does not repeat for a seed: two replays of {place}, differ from each other. It "
                "resumes unchecked. Draw all its random numbers from the seed that it is given"
            )
        elif others := ", ".join(_differences(run.versions, one.versions)):
            warn(f"{label} resumes, but does not reproduce {place}, which was made with {others}")
        else:
            changed.append(f"{label} no longer reproduces {place}")
    if changed:
        raise ValueError(
            f"{'; '.join(changed)}. The digest of the code is the same, so the cause lies outside it, as in "
            "a data file or an environment variable. Nothing was run or changed. Undo that change, or run "
            "the study into a new folder, or give the optimizer an option that names what differs. To use "
            "the stored runs as they are, pass --trust-stored (trust_stored=True)"
        )


def remake(jobs: Sequence[Job], workers: int | None = None) -> dict[Job, RunResult | RunFailure]:
    """Make whole runs on this machine, and store nothing."""
    with contextlib.closing(LocalPool(local_jobs(workers))) as pool:
        outcomes = _outcomes(pool, jobs)
    return {
        job: each if isinstance(each, RunFailure) else decode(cast(bytes, each))
        for job, each in outcomes.items()
    }


def _outcomes(pool: Pool, jobs: Iterable[Job], show: Show = len) -> dict[Job, JobOutcome]:
    outcomes: dict[Job, JobOutcome] = {}
    dispatch(pool, iter(jobs), outcomes.__setitem__, show)
    return outcomes


def _agree(outcome: JobOutcome, run: RunResult) -> bool:
    return isinstance(outcome, Replayed) and outcome.records == run.records[:REPLAYED_ENVIRONMENTS]


def _differences(then: Mapping[str, str], now: Mapping[str, str]) -> Iterator[str]:
    for name in sorted(then.keys() & now.keys()):
        if then[name] != now[name]:
            yield f"{name} {then[name]} (now {now[name]})"
