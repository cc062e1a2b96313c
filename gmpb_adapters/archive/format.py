"""A part of the archive: the runs of one method on one scenario, as NumPy arrays and JSON, with no pickle.

- `header` is JSON as bytes: `format_version` (1 to 3), the method, the scenario, and each run's seeds,
  `details`, `versions` and times; from format 3 also its `notes` and `inputs`.
- `error`, `offline_error` and `optimum_value` are single-precision numbers, by run and environment.
- `error_parts` is optional, from format 2, and goes by run, part and environment.
- `checkpoints` holds up to 16 of the counts in `trace_checkpoints`.
- `trace_steps` holds whole numbers by checkpoint, run and environment. If s is their sum up to a checkpoint,
  the error there is 2^(s/16). The trace ends at `error`, and is interpolated with both axes logarithmic.

Best positions are left out.
"""

import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gmpb_adapters.results.file_names import slug
from gmpb_adapters.results.format import NewerFormatError, strict_json
from gmpb_adapters.results.identity import Identity, InstanceFamily, Method
from gmpb_adapters.results.migrations import with_notes_and_inputs
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.shipped import ShippedRun
from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.basics.digests import digest
from gmpb_core.basics.errors import BadValueError
from gmpb_core.benchmark.indicators import Record, trace_checkpoints
from gmpb_core.landscape.diagnosis import Diagnosis, ErrorParts
from gmpb_core.scenario.scenario import Scenario

VERSION = 3
RUN_FIELDS = (
    "seed",
    "optimizer_seed",
    "out_of_bounds",
    "details",
    "notes",
    "inputs",
    "versions",
    "started",
    "seconds",
)
RECORD_FIELDS = ("optimum_value", "error", "offline_error")

STEPS_PER_DOUBLING = 16
LEAST_ERROR = 2.0**-40
EARLY_CHECKPOINTS = 9
LATE_SHARES = (0.02, 0.04, 0.08, 0.14, 0.24, 0.4, 0.64)
"""A trace is kept at these shares of an environment, and before them at evenly spaced logarithms."""


class ShippedPart(NamedTuple):
    """What one file of the archive holds."""

    method: Method
    family: InstanceFamily
    seeds: tuple[int, ...]
    path: Path

    @property
    def scenario(self) -> Scenario:
        """The scenario of all its runs."""
        return self.family.scenario


def part_name(method: Method, family: InstanceFamily) -> str:
    """Return the name of a part's file."""
    mark = digest([method, family.scenario._identity(), family.generator_version])[:8]
    return f"{slug(method.optimizer)}_{slug(family.scenario.name)}_{mark}.npz"


def encode_part(runs: Sequence[RunResult]) -> bytes:
    """Return the content of a part's file, for finished runs that differ only in their seeds."""
    if len({Identity.of(run)[:2] for run in runs}) != 1 or not all(run.complete for run in runs):
        raise BadValueError("a part of the archive holds finished runs of one method on one scenario")
    method, (scenario, generator_version), _ = Identity.of(runs[0])
    header = {
        "format_version": VERSION,
        "method": method._asdict(),
        "scenario": scenario._identity(),
        "generator_version": generator_version,
        "runs": [{name: getattr(run, name) for name in RUN_FIELDS} for run in runs],
    }

    def column(name: str) -> Array:
        return np.array([[getattr(record, name) for record in run.records] for run in runs])

    checkpoints = trace_checkpoints(scenario.change_frequency)
    kept = _kept_places(checkpoints)
    levels = np.round(_levels(column("trace")[..., kept]))
    if not np.isfinite(levels).all():
        raise BadValueError(f"the archive cannot hold the infinite errors of {method.optimizer}")
    arrays: dict[str, Any] = {name: column(name).astype("<f4") for name in RECORD_FIELDS}
    if all(diagnoses := [run.diagnosis for run in runs]):
        arrays["error_parts"] = np.array([each.by_environment for each in diagnoses if each], "<f4")
    buffer = io.BytesIO()
    np.savez_compressed(
        buffer,
        header=np.frombuffer(json.dumps(strict_json(header)).encode(), np.uint8),
        checkpoints=checkpoints[kept],
        # By checkpoint first, because like numbers side by side compress best.
        trace_steps=np.moveaxis(np.diff(levels, prepend=0), -1, 0).astype("<i2", order="C"),
        **arrays,
    )
    return buffer.getvalue()


def describe_part(path: Path) -> ShippedPart:
    """Read a part's header, without its runs."""
    header = _header(path)
    family = InstanceFamily(Scenario.from_dict(header["scenario"]), header["generator_version"])
    return ShippedPart(Method(**header["method"]), family, tuple(run["seed"] for run in header["runs"]), path)


def read_part(part: ShippedPart) -> list[ShippedRun]:
    """Read a part's runs, in the order of their seeds."""
    scenario = part.scenario
    with np.load(part.path) as arrays:
        optima, errors, offline_errors = (arrays[name].astype(np.float64) for name in RECORD_FIELDS)
        traces = _traces(arrays["trace_steps"], arrays["checkpoints"], errors, scenario.change_frequency)
        totals = arrays["error_parts"].astype(np.float64) if "error_parts" in arrays else None
    runs = []
    for index, facts in enumerate(_header(part.path)["runs"]):
        rows = zip(*(column[index].tolist() for column in (optima, errors, offline_errors)), strict=True)
        records = tuple(
            Record(environment, optimum - error, np.empty(0), optimum, offline, traces[index, environment])
            for environment, (optimum, error, offline) in enumerate(rows)
        )
        runs.append(
            ShippedRun(
                records=records,
                evaluations=scenario.budget,
                complete=True,
                change_frequency=scenario.change_frequency,
                diagnosis=None if totals is None else Diagnosis(ErrorParts(*totals[index])),
                label=None,
                **part.family._asdict(),
                **with_notes_and_inputs(part.method._asdict() | facts),
            )
        )
    return runs


def _header(path: Path) -> dict[str, Any]:
    with np.load(path) as arrays:
        header: dict[str, Any] = json.loads(arrays["header"].tobytes())
    if (version := header["format_version"]) > VERSION:
        raise NewerFormatError(f"{path} has format {version}, and this release reads up to format {VERSION}")
    return header


def _kept_places(checkpoints: Indices) -> Indices:
    """Choose the checkpoints to store. The last is stored as the environment's error."""
    late = checkpoints[-1] * np.array(LATE_SHARES)
    early = np.geomspace(1, max(late[0], 1), EARLY_CHECKPOINTS, endpoint=False)
    distances = np.abs(np.log(checkpoints[:, None] / np.concatenate((early, late))))
    return np.unique(distances[: max(len(checkpoints) - 1, 1)].argmin(axis=0))


def _levels(errors: Array) -> Array:
    levels: Array = STEPS_PER_DOUBLING * np.log2(np.maximum(errors, LEAST_ERROR))
    return levels


def _traces(steps: Indices, kept: Indices, errors: Array, change_frequency: int) -> Array:
    """Interpolate the traces between the stored checkpoints, with both axes logarithmic."""
    levels = np.concatenate((np.cumsum(steps, axis=0), _levels(errors)[None]))
    known, wanted = np.log([*kept, change_frequency]), np.log(trace_checkpoints(change_frequency))
    weights = np.array([np.interp(wanted, known, unit) for unit in np.eye(len(known))])
    traces: Array = np.exp2(np.tensordot(levels, weights, axes=(0, 0)) / STEPS_PER_DOUBLING)
    traces[..., -1] = errors
    return np.maximum(traces, errors[..., None])
