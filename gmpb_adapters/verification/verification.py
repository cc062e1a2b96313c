"""Checking someone's results: against their landscapes, and against the study that is said to make them."""

import json
import random
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gmpb_adapters.basics.progress import ProgressBar
from gmpb_adapters.basics.text import counted, listed
from gmpb_adapters.basics.warning import warn
from gmpb_adapters.execution.outcomes import RunFailure
from gmpb_adapters.execution.remaking import remake
from gmpb_adapters.labels.departures import spelled_fields
from gmpb_adapters.labels.naming import Names
from gmpb_adapters.results.folder import read_run, run_files
from gmpb_adapters.results.format import DamagedFileError, NewerFormatError
from gmpb_adapters.results.identity import Identity, Method
from gmpb_adapters.results.inputs import differences, fingerprint
from gmpb_adapters.results.notes import SEED_GIVEN
from gmpb_adapters.results.rebuilding import MAX_SECONDS, agree, rebuild
from gmpb_adapters.results.run_result import OWN_LOOP, RunResult
from gmpb_adapters.results.sources import Sources, gather_runs
from gmpb_adapters.studies.study import Job, Study, jobs_of, names_of
from gmpb_adapters.verification.consistency import faults
from gmpb_core.basics.errors import BadValueError, whole_number
from gmpb_core.basics.paths import AnyPath, as_path

if TYPE_CHECKING:
    import pandas as pd

SAMPLE = 3


@dataclass
class Verdict:
    """The outcome for one run. A run that is missing, or in a damaged file, has no `run`."""

    label: str
    scenario: str
    seed: int | None
    reason: str
    run: RunResult | None = None
    remade: bool = False

    @property
    def ok(self) -> bool:
        """Whether it has passed every check."""
        return not self.reason

    @property
    def seed_given(self) -> bool:
        """Whether the run's author chose the optimizer's seed, and so could have tried several."""
        return bool(self.run and self.run.notes.get(SEED_GIVEN))


def verify(
    results: Sources,
    study: Study | AnyPath | None = None,
    *,
    sample: int = SAMPLE,
    jobs: int | None = None,
    max_seconds: float = MAX_SECONDS,
) -> "pd.DataFrame":
    """Check that the stored scores are true of their landscapes. It needs none of the optimizers' code.

    The DataFrame has a row for each run, with `label`, `scenario`, `seed`, `ok` and `reason`. A damaged file
    fails, and so does a run that cannot be checked. With a study there is also the column `remade`. If the
    optimizer's seed of any run was given outright, the column `seed_given` says of which.

    Examples:
        >>> from dataclasses import replace
        >>> from gmpb_adapters import get_scenario, run, verify
        >>> result = run("baseline:random", get_scenario("f1", environments=2, change_frequency=50), seed=1)
        >>> verify([result, replace(result, seed=2)]).ok.tolist()
        [True, False]

    Args:
        results: a folder, a `RunResult`, or a list of those.
        study: a `Study` or its file. Each of its runs must be there, and a random sample of them is made
            again, which runs the code that the study names.
        sample: how many runs of each optimizer are made again.
        jobs: how many of those are made at a time; by default one for each core.
        max_seconds: an instance is not rebuilt if that is estimated to take longer.
    """
    import pandas as pd

    found = verdicts(results, study, sample, jobs, max_seconds)
    columns = ["label", "scenario", "seed", "ok", "reason"]
    columns += [] if study is None else ["remade"]
    columns += ["seed_given"] if any(verdict.seed_given for verdict in found) else []
    rows = [[getattr(verdict, name) for name in columns] for verdict in found]
    return pd.DataFrame(rows, columns=columns, dtype=object).astype({"seed": "Int64"}).infer_objects()


def verdicts(
    results: Sources, study: Study | AnyPath | None, sample: int, jobs: int | None, max_seconds: float
) -> list[Verdict]:
    """Return the verdicts from which `verify` makes its table."""
    sample = whole_number("sample", sample, 1)
    if not (study is None or isinstance(study, Study)):
        study = Study.from_file(as_path(study))
    found = _checked(results, max_seconds)
    return found if study is None else found + _against_study(found, study, sample, jobs)


def _checked(results: Sources, max_seconds: float) -> list[Verdict]:
    """Check every copy of every run, so that a sound copy cannot hide a faulty one."""
    copies: list[tuple[RunResult, Path | None]] = []
    damaged = []
    for source in _each_source(results):
        if isinstance(source, RunResult):
            copies.append((source, None))
            continue
        try:
            copies.append((read_run(source), source))
        except (DamagedFileError, NewerFormatError, OSError) as error:
            damaged.append(Verdict(source.name, "", None, str(error)))
    if not (copies or damaged):
        raise BadValueError(
            "there are no results; give a folder of results, or what run or run_study returned"
        )
    runs = [run for run, _ in copies]
    names = Names.of(runs)
    found: dict[object, Verdict] = {}
    with ProgressBar("instances rebuilt") as bar:
        outcomes = rebuild(runs, max_seconds, bar.update)
    for (run, path), rebuilt in zip(copies, outcomes, strict=True):
        fault = next(faults(run, rebuilt, json.loads(path.read_bytes()) if path else None), "")
        method, family, seed = identity = Identity.of(run)
        reason = f"{fault} ({path})" if fault and path else fault
        verdict = Verdict(names.labels[method], names.scenarios[family], seed, reason, run)
        found.setdefault((identity, run.records, reason), verdict)
    return [*found.values(), *damaged]


def _each_source(source: Any) -> Iterator[Path | RunResult]:
    """Yield the files of folders, and the results in memory."""
    if isinstance(source, str | PathLike) and as_path(source).is_dir() and (files := run_files(source)):
        yield from files
    elif isinstance(source, Iterable) and not isinstance(source, str | bytes) and not hasattr(source, "keys"):
        for item in source:
            yield from _each_source(item)
    else:
        yield from gather_runs(source)  # A result, or else the error for whatever it is.


def _against_study(found: Sequence[Verdict], study: Study, sample: int, workers: int | None) -> list[Verdict]:
    """Make a sample of the runs again and amend their verdicts. Return verdicts on the missing runs."""
    names, stored = names_of(study), defaultdict(list)
    for verdict in found:
        if verdict.run:
            stored[Identity.of(verdict.run)].append(verdict)
    methods = {method: _stored_version(method, found) for method in names.labels}
    present: defaultdict[Method, dict[Job, list[Verdict]]] = defaultdict(dict)
    missing = []
    for job in (jobs := jobs_of(study)):
        method, family, seed = job.identity
        if copies := stored.pop(Identity(methods[method], family, seed), None):
            present[method][job] = copies
        else:
            missing.append((names.labels[method], names.scenarios[family], seed))
    if stored:
        warn(f"the results hold {counted(len(stored), 'run')} that the study does not ask for or make again")
    chosen: defaultdict[Job, list[Verdict]] = defaultdict(list)
    for runs in present.values():
        for job in _sample(list(runs), sample):
            for verdict in runs[job]:
                chosen[_as_stored(job, verdict)].append(verdict)
    if chosen:
        with ProgressBar("runs made again") as bar:
            outcomes = remake(list(chosen), workers, bar.update)
        for job, outcome in outcomes.items():
            for verdict in chosen[job]:
                verdict.remade = True
                if verdict.ok and verdict.run:
                    verdict.reason = _difference(verdict.run, outcome)
    reason = _why_missing([job.identity for job in jobs], stored)
    return [Verdict(*place, reason) for place in missing]


def _as_stored(job: Job, verdict: Verdict) -> Job:
    """Return the job with the stored run's optimizer seed, which need not be today's derived one."""
    return replace(job, optimizer_seed=verdict.run.optimizer_seed) if verdict.run else job


def _why_missing(asked: Collection[Identity], others: Collection[Identity]) -> str:
    """Return the reason for a missing run. It names the stored runs' settings that the study lacks."""
    known = _settings(asked)
    foreign = [setting for setting in _settings(others) if setting not in known]
    held = f"hold runs with {listed(foreign)} instead" if foreign else "do not hold it"
    return (
        f"the study asks for this run, but the results {held}. "
        "If flags of gmpb run overrode the study file, write their settings into that file"
    )


def _settings(runs: Collection[Identity]) -> dict[str, None]:
    """Return each setting of these runs that a flag can give, as "name=value"."""
    scenarios = dict.fromkeys(run.family.scenario for run in runs)
    facts: list[Mapping[str, object]] = [
        *({"scenario": each.name} | spelled_fields(each) for each in scenarios),
        *(
            {name: getattr(run.method, name) for name in ("optimizer", "reaction", "detection")}
            for run in runs
        ),
        *({"seed": run.seed} for run in runs),
    ]
    return dict.fromkeys(f"{name}={value}" for each in facts for name, value in each.items())


def _stored_version(method: Method, found: Iterable[Verdict]) -> Method:
    """Return the method if it has stored runs, or else the latest that differs only in its code's digest."""
    runs = [verdict.run for verdict in found if verdict.run and verdict.run.code != OWN_LOOP]
    runs.sort(key=lambda run: run.started)
    versions = [
        each for run in runs if (each := Identity.of(run).method)._replace(code=method.code) == method
    ]
    if not versions or method in versions:
        return method
    warn(
        f"the stored runs of {method.optimizer} were made with other code than the study's, or by another "
        "release; only the runs that are made again show whether it behaves the same"
    )
    return versions[-1]


def _sample(jobs: list[Job], count: int) -> list[Job]:
    """Draw a sample that no author can predict. No scenario comes twice before each has come once."""
    turns: defaultdict[object, int] = defaultdict(int)

    def turn(job: Job) -> int:
        turns[job.scenario] += 1
        return turns[job.scenario]

    return sorted(random.SystemRandom().sample(jobs, len(jobs)), key=turn)[:count]


def _difference(stored: RunResult, again: RunResult | RunFailure) -> str:
    if isinstance(again, RunFailure):
        return f"making it again failed: {again.cause}"
    for old, new in zip(stored.records, again.records, strict=True):
        if not agree(
            [old.offline_error, *old.trace], [new.offline_error, *new.trace], abs(new.optimum_value)
        ):
            others = [
                f"{name} {version} then and {again.versions[name]} now"
                for name, version in stored.versions.items()
                if again.versions.get(name, version) != version
            ]
            changes = differences(fingerprint(stored.inputs, {}), fingerprint(again.inputs, {}))
            others += dict.fromkeys(map(str, changes))
            return (
                f"made again, it differs from environment {new.environment} on, and has an E_BBC of "
                f"{again.e_bbc:.6g}, against the stored {stored.e_bbc:.6g}"
                + (f" ({listed(others)})" if others else "")
            )
    return ""
