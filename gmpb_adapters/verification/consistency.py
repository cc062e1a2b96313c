"""What must hold among the numbers of one run, whichever optimizer made it."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from gmpb_adapters.results.format import strict_json
from gmpb_adapters.results.notes import SEED_GIVEN
from gmpb_adapters.results.rebuilding import ROUNDING, Rebuilt, agree, misfit
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.runs.making import derived_seeds
from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.benchmark.indicators import Record, trace_checkpoints


def faults(run: RunResult, rebuilt: Rebuilt | str, document: Mapping[str, Any] | None) -> Iterator[str]:
    """Yield a clause on each fault of a run. `document` is the JSON of its file, if it has one."""
    scenario = run.scenario
    if not run.complete or [record.environment for record in run.records] != [*range(scenario.environments)]:
        yield "it does not have a record of each environment"
    if (run.evaluations, run.change_frequency) != (scenario.budget, scenario.change_frequency):
        yield f"its count of evaluations does not fit the scenario's budget of {scenario.budget:,}"
    if isinstance(rebuilt, str):
        yield f"it cannot be checked, because {rebuilt}"
    else:
        yield from _against_landscapes(run, rebuilt)
    if not run.notes.get(SEED_GIVEN) and run.optimizer_seed not in derived_seeds(run):
        yield "its optimizer's seed is not the one that follows from its names"
    checkpoints = trace_checkpoints(scenario.change_frequency)
    for record in run.records:
        if fault := _record_fault(record, checkpoints):
            yield f"in environment {record.environment} {fault}"
    if document is not None:
        yield from _against_document(run, document, checkpoints)


def _against_landscapes(run: RunResult, rebuilt: Rebuilt) -> Iterator[str]:
    if fault := misfit(run, rebuilt):
        yield fault
    if not rebuilt.outside <= run.out_of_bounds <= run.evaluations:
        yield f"its count of {run.out_of_bounds:,} points outside the box cannot be right"
    magnitude = np.abs(rebuilt.optimum_values).max()
    for stored, found in zip(run.diagnosis or (None, None), rebuilt.diagnosis, strict=True):
        if stored and found and not agree(np.array(stored), np.array(found), magnitude):
            yield "the stored parts of its errors are not those of its best positions"


def _record_fault(record: Record, checkpoints: Indices) -> str | None:
    trace, magnitude = record.trace, abs(record.optimum_value)
    if len(trace) != len(checkpoints) or not np.all(trace[1:] <= trace[:-1]):
        return "the trace is not that of a best value so far, whose error never rises"
    if not agree(trace[-1], record.error, magnitude):
        return f"the trace ends at {trace[-1]:.12g}, but the error is {record.error:.12g}"
    low, high = _offline_bounds(trace, checkpoints)
    slack = ROUNDING + np.finfo(float).eps * checkpoints[-1]  # The sum is rounded at each evaluation.
    margin = ROUNDING * magnitude
    if not low * (1 - slack) - margin <= record.offline_error <= high * (1 + slack) + margin:
        return (
            f"the offline error is {record.offline_error:.9g}, but the trace allows {low:.9g} to {high:.9g}"
        )
    return None


def _offline_bounds(trace: Array, checkpoints: Indices) -> tuple[float, float]:
    """Return the lowest and the highest offline error that a trace allows.

    Between two checkpoints, the error may have fallen at the first evaluation or only at the last.
    """
    untraced = np.diff(checkpoints) - 1
    gaps = untraced > 0  # An infinite error must not be multiplied by 0.
    low, high = (trace.sum() + untraced[gaps] @ ends[gaps] for ends in (trace[1:], trace[:-1]))
    return low / checkpoints[-1], high / checkpoints[-1]


def _against_document(run: RunResult, document: Mapping[str, Any], checkpoints: Indices) -> Iterator[str]:
    """Check the numbers that a file repeats for other readers. This library computes them itself."""
    if document["trace_checkpoints"] != checkpoints.tolist():
        yield "its trace_checkpoints are not those of the scenario"
    magnitude = abs(run.records[0].optimum_value)
    for name in ("e_bbc", "offline_error"):
        stated, score = document.get(name), getattr(run, name)
        if stated != strict_json(score) and not (
            isinstance(stated, float) and agree(stated, score, magnitude)
        ):
            yield f"it states an {name} of {stated!r}, but its environments give {score!r}"
