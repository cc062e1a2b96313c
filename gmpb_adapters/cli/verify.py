"""`gmpb verify`: check a folder of results."""

import contextlib
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from gmpb_adapters.basics.text import counted, named_seeds, seed_ranges, visible
from gmpb_adapters.cli.errors import RUN_FAILED
from gmpb_adapters.cli.options import Folders
from gmpb_adapters.cli.output import refuse_unless
from gmpb_adapters.labels.departures import title
from gmpb_adapters.output.reports.console import Block, Table, show
from gmpb_adapters.results.rebuilding import MAX_SECONDS
from gmpb_adapters.verification.verification import SAMPLE, Verdict, verdicts

PROVEN = (
    "A run that passes has a point with the stored value in each environment, so its E_BBC is true of its "
    "instance. That does not show how the points were found."
)


def verify(
    folders: Folders,
    study: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Also make a sample of this study's runs again. This runs its code."
        ),
    ] = None,
    sample: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help=f"Runs of each optimizer to make again. By default {SAMPLE}."),
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs", "-j", min=1, metavar="N", help="Runs at a time. By default one for each core."
        ),
    ] = None,
    max_seconds: Annotated[
        float, typer.Option(metavar="SECONDS", help="Rebuild no instance that is estimated to take longer.")
    ] = MAX_SECONDS,
) -> None:
    """Check stored runs against their landscapes. The exit status is 1 if any run fails."""
    refuse_unless(study is not None, "--study", sample=sample, jobs=jobs)
    with contextlib.redirect_stdout(sys.stderr):  # A study's own module may print as it is imported.
        found = verdicts(folders, study, sample or SAMPLE, jobs, max_seconds)
    show([*_passed(found), *_chosen_seeds(found), *_failures(found), *_conclusion(found, study is not None)])
    if not all(verdict.ok for verdict in found):
        raise typer.Exit(RUN_FAILED)


def _passed(found: Sequence[Verdict]) -> Iterator[Block]:
    """List the runs that pass, with the seeds and every departure from the standard."""
    seeds = defaultdict(set)
    for verdict in found:
        if verdict.ok and verdict.run:
            seeds[visible(verdict.label), visible(title(verdict.run.scenario))].add(verdict.run.seed)
    if seeds:
        rows = [(*names, seed_ranges(each)) for names, each in seeds.items()]
        yield Table("Runs that pass", ("optimizer", "scenario", "seeds"), (), rows)


def _chosen_seeds(found: Sequence[Verdict]) -> Iterator[str]:
    seeds = defaultdict(set)
    for verdict in found:
        if verdict.run and verdict.seed_given:
            seeds[verdict.label, verdict.scenario].add(verdict.run.seed)
    for (label, scenario), each in seeds.items():
        yield visible(
            f"The optimizer's seed was given outright for {label} on {scenario}, {named_seeds(each)}, "
            "so several may have been tried."
        )


def _failures(found: Sequence[Verdict]) -> Iterator[str]:
    seeds = defaultdict(list)
    for verdict in found:
        if verdict.seed is None:
            yield visible(f"FAILED: {verdict.reason}.")
        elif not verdict.ok:
            seeds[verdict.label, verdict.scenario, verdict.reason].append(verdict.seed)
    for (label, scenario, reason), each in seeds.items():
        yield visible(f"FAILED: {label} on {scenario}, {named_seeds(each)}: {reason}.")


def _conclusion(found: Sequence[Verdict], with_study: bool) -> Iterator[str]:
    passed = sum(verdict.ok for verdict in found)
    yield f"{passed:,} of {counted(len(found), 'run')} passed. {PROVEN if passed else ''}".rstrip()
    if not with_study:
        yield "To make a sample of the runs again, add --study FILE."
    elif remade := [verdict.ok for verdict in found if verdict.remade]:
        yield f"{sum(remade):,} of {counted(len(remade), 'run')} passed after being made again."
