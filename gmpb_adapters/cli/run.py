"""`gmpb run`: a study from flags or from a file."""

import contextlib
import re
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from gmpb_adapters.cli.errors import INTERRUPTED, RUN_FAILED
from gmpb_adapters.cli.options import Generator
from gmpb_adapters.cli.output import tell
from gmpb_adapters.cli.summaries import print_best_shipped, print_json, print_plan, print_scores
from gmpb_adapters.execution.running import StudyError, checked_jobs, run_study
from gmpb_adapters.execution.state import StudyState
from gmpb_adapters.inputs.present import present_inputs
from gmpb_adapters.labels.table import run_row
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.studies.study import Study, names_of
from gmpb_adapters.studies.suites import SUITES
from gmpb_adapters.studies.sweeps import parse_sweep
from gmpb_core.basics.errors import BadValueError
from gmpb_core.basics.paths import as_path

Several = list[str] | None


def run(
    file: Annotated[Path | None, Argument(help="A TOML study file. A flag overrides what it says.")] = None,
    optimizer: Annotated[
        Several,
        Option(
            "--optimizer",
            "-o",
            metavar="NAME",
            help="An optimizer, such as pymoo:DE, 'pymoo:DE(pop_size=50)' or module:function.",
        ),
    ] = None,
    scenario: Annotated[
        Several, Option("--scenario", "-s", metavar="NAME", help="Scenarios, such as f1, f1,f4 or f1-f15.")
    ] = None,
    seeds: Annotated[
        Several, Option(metavar="SEEDS", help="The instances, such as 7, 1-31 or 1,4,10-12. By default 1.")
    ] = None,
    reaction: Annotated[
        Several,
        Option(
            metavar="NAME",
            help="What to do at a change, such as restart or 'warm-restart(spread=0.05)'. By default auto.",
        ),
    ] = None,
    detection: Annotated[
        Several, Option(metavar="NAME", help="How a change is noticed: informed (the default) or sentinel.")
    ] = None,
    challenging: Annotated[bool, Option("--challenging", help="The paper's challenging setting.")] = False,
    environments: Annotated[str | None, Option(metavar="N", help="Environments in a run.")] = None,
    change_frequency: Annotated[
        str | None, Option(metavar="N", help="Evaluations in an environment.")
    ] = None,
    generator: Generator = None,
    vary: Annotated[
        Several,
        Option(metavar="NAME=1,2,5", help="Vary a field of the scenarios, or an option of the optimizers."),
    ] = None,
    suite: Annotated[
        str | None, Option(metavar="NAME", help=f"The scenarios and seeds of a suite: {', '.join(SUITES)}.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FOLDER", help="The folder that stores each run, and resumes the study.")
    ] = None,
    jobs: Annotated[
        int | None, Option("--jobs", "-j", metavar="N", help="Runs at a time. By default one for each core.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    shard: Annotated[str | None, Option(metavar="I/N", help="Only part I of N, counted from 1.")] = None,
    time_limit: Annotated[
        str | None, Option(metavar="SECONDS", help="Fail a run that takes longer. 30m and 2h work too.")
    ] = None,
    trust_stored: Annotated[
        bool, Option("--trust-stored", help="Use stored runs although their inputs have changed.")
    ] = False,
    as_json: Annotated[
        bool, Option("--json", help="Print a line of JSON for each run, and no table.")
    ] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Only check the study and estimate its time.")] = False,
) -> None:
    """Run every optimizer on every scenario with every seed.

    -o, -s, --seeds, --reaction, --detection and --vary can each be given several times. For example:

    gmpb run -o pymoo:DE -o nevergrad:TwoPointsDE -s f1 -s f4 --seeds 1-5 --out results
    """
    flags = {
        "optimizers": optimizer or None,
        "scenarios": scenario or None,
        "seeds": seeds or None,
        "reaction": reaction or None,
        "detection": detection or None,
        "challenging": challenging or None,
        "environments": environments,
        "change_frequency": change_frequency,
        "generator": generator,
        "vary": parse_sweep(vary) if vary else None,
        "suite": suite,
    }
    file, out = (None if path is None else as_path(path) for path in (file, out))
    jobs, seconds = checked_jobs(jobs, scheduler), None if time_limit is None else _seconds(time_limit)
    study = _study(file, {key: value for key, value in flags.items() if value is not None})
    if dry_run:
        state = StudyState(study, out, shard, trust_stored=trust_stored)
        state.give_advice()
        if scheduler is None:  # Else the inputs are those on the cluster.
            state.check_inputs(present_inputs)
        print_plan(state, jobs, as_json)
        return
    if out is None:
        tell("Without --out FOLDER, these runs are not stored and cannot be resumed.")
    spread = {"jobs": jobs, "scheduler": scheduler, "shard": shard}
    _run(study, out, as_json, time_limit=seconds, trust_stored=trust_stored, **spread)


def _seconds(text: str) -> float:
    parts = re.fullmatch(r"(\d{1,12}(?:\.\d*)?(?:e\d)?) ?(s|m|min|h|)", text.strip().lower())
    if not parts or not float(parts[1]):
        raise BadValueError(
            f"--time-limit takes a time above 0, such as 90 (seconds), 30m or 2h, not {text!r}"
        )
    return float(parts[1]) * {"m": 60, "h": 3600}.get(parts[2][:1], 1)


def _study(file: Path | None, flags: dict[str, Any]) -> Study:
    if file is None and not ("optimizers" in flags and flags.keys() & {"scenarios", "suite"}):
        raise BadValueError(
            "give a study file, or an optimizer and a scenario, as in gmpb run -o pymoo:DE -s f1; "
            "gmpb list shows their names"
        )
    if file is not None and not file.exists():
        raise BadValueError(
            f"there is no study file {file}; for several values repeat a flag, as in -s f1 -s f4"
        )
    with contextlib.redirect_stdout(sys.stderr):  # The user's module may print as it is imported.
        return Study(**flags) if file is None else Study.from_file(file, **flags)


def _run(study: Study, out: Path | None, as_json: bool, **spread: Any) -> None:
    names = names_of(study)
    results: list[RunResult] = []
    unprinted: list[OSError] = []

    def note(result: RunResult) -> None:
        results.append(result)
        try:
            if as_json:
                print_json(run_row(result, names))
        except OSError as error:
            if out is None:  # Nothing would be kept of further runs either.
                raise
            unprinted.append(error)

    status = 0
    try:
        run_study(study, out, on_result=note, **spread)
    except StudyError as error:
        tell(f"error: {error}")
        status = RUN_FAILED
    except KeyboardInterrupt as error:
        for line in getattr(error, "__notes__", ()):
            tell(line)
        kept = f" The finished runs ({len(results):,}) are in {out}; the same command resumes." if out else ""
        tell(f"Interrupted.{kept}")
        status = INTERRUPTED
    if not as_json:
        print_scores(results, names)
    if status:
        raise typer.Exit(status)
    if unprinted:
        raise unprinted[0]
    if results and not as_json:
        print_best_shipped(results)
