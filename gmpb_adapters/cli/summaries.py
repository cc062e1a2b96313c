"""What `gmpb run` prints: the plan of a dry run, a line for each run, and the table of scores."""

import contextlib
import json
import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from gmpb_adapters.archive.outdated import AWAITING_NEW_RUNS
from gmpb_adapters.basics.streams import write
from gmpb_adapters.basics.text import duration, seed_ranges
from gmpb_adapters.comparison.selection import arrange
from gmpb_adapters.comparison.shipped import best_scores
from gmpb_adapters.execution.estimate import rate_key, rates
from gmpb_adapters.execution.state import StudyState
from gmpb_adapters.labels.naming import Names
from gmpb_adapters.output.reports.console import Table, show
from gmpb_adapters.results.format import strict_json
from gmpb_adapters.results.identity import Identity
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.statistics.indicators import DEFAULT
from gmpb_adapters.statistics.summary import summarize


def print_json(row: dict[str, Any]) -> None:
    """Print one line of JSON at once, so that a pipe sees each run as it ends."""
    write(json.dumps(strict_json(row)) + "\n", sys.stdout)


def print_scores(results: Iterable[RunResult], names: Names) -> None:
    """Print the mean scores of each method on each scenario, in the order of the study."""
    groups = defaultdict(list)
    for result in results:
        groups[Identity.of(result)[:2]].append(result)
    rows = [
        (
            *(scenario, label, method.reaction, str(len(runs))),
            *(_mean([indicator.of(run) for run in runs]) for indicator in DEFAULT.values()),
        )
        for family, scenario in names.short.items()
        for method, label in names.labels.items()
        if (runs := groups[method, family])
    ]
    if rows:
        title = "Mean error over the seeds, with its standard error in brackets (lower is better)"
        words, figures = (
            ("scenario", "optimizer", "reaction"),
            ("runs", *(each.phrase for each in DEFAULT.values())),
        )
        show([*names.settings(), Table(title, words, figures, rows, once=(*words, "runs"))])


def print_best_shipped(results: Iterable[RunResult]) -> None:
    """Print the best shipped score beside the user's best, on each scenario that the archive has."""
    selection = arrange(results)
    rows = [
        (
            selection.labels[best.family],
            seed_ranges(best.seeds),
            selection.labels[best.own],
            best.shipped.optimizer + " (earlier revision)" * (best.shipped in AWAITING_NEW_RUNS),
            f"{best.own_score:.6g}",
            f"{best.shipped_score:.6g}",
        )
        for best in best_scores(selection.grid)
    ]
    if rows:
        title = "Your best mean E_BBC and the best shipped one, on the same seeds and environments"
        words = ("scenario", "seeds", "your best", "best shipped")
        table = Table(title, words, ("your E_BBC", "shipped E_BBC"), rows, once=words)
        show([table, "For tests and figures, run gmpb report on the stored runs with --reference best."])


def print_plan(state: StudyState, jobs: int | None, as_json: bool) -> None:
    """Print what a study has still to do, and roughly how long that takes with so many jobs."""
    with contextlib.redirect_stdout(sys.stderr):  # An optimizer may print during its trial.
        known = rates(state.pending, state.results)
    seconds = {job: known[rate_key(job)].seconds * job.scenario.budget for job in state.pending}
    at_a_time = max(1, min(jobs or 1, len(seconds)))
    plan = {
        "runs": len(state.jobs),
        "finished": len(state.results),
        "to_do": len(state.pending),
        "evaluations": sum(job.scenario.budget for job in state.pending),
        "jobs": at_a_time,
        "seconds": max([sum(seconds.values()) / at_a_time, *seconds.values()]),
        "lower_bound": any(rate.is_lower_bound for rate in known.values()),
    }
    if as_json:
        print_json(plan)
        return
    rows = [
        (
            *(label, method.reaction, ", ".join(sorted({known[rate_key(job)].source for job in own}))),
            *(f"{len(own):,}", f"{sum(job.scenario.budget for job in own):,}"),
            duration(sum(seconds[job] for job in own)),
        )
        for method, label in state.names.labels.items()
        if (own := [job for job in state.pending if job.optimizer.method == method])
    ]
    if rows:
        words, figures = ("optimizer", "reaction", "timed by"), ("runs", "evaluations", "core time")
        show([Table("To do", words, figures, rows, once=("reaction", "runs", "evaluations"))])
    show([f"Scenarios: {', '.join(state.names.short.values())}", *state.names.settings()])
    print("Runs: {runs:,} in all, {finished:,} finished already, {to_do:,} to do".format(**plan))
    print(f"Evaluations to do: {plan['evaluations']:,}")
    bound = "at least" if plan["lower_bound"] else "roughly"
    print(f"Estimated time: {bound} {duration(plan['seconds'])}, with {at_a_time} at a time")


def _mean(errors: Sequence[float]) -> str:
    summary = summarize(errors)
    spread = f" ({summary.standard_error:.3g})" if math.isfinite(summary.standard_error) else ""
    return f"{summary.mean:.6g}{spread}"
