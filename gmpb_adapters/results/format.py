"""A run's file. A change to a released format needs a new number, and a step in `migrations`."""

import base64
import functools
import json
import math
from collections.abc import Mapping
from types import UnionType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gmpb_adapters.results.identity import Identity
from gmpb_adapters.results.inputs import fingerprint
from gmpb_adapters.results.migrations import current_document
from gmpb_adapters.results.notes import STALE_INPUTS
from gmpb_adapters.results.run_result import FIRST, RunResult
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.digests import digest
from gmpb_core.basics.errors import BadTypeError, BadValueError, whole_number
from gmpb_core.benchmark.indicators import Record, trace_checkpoints
from gmpb_core.landscape.diagnosis import Diagnosis, ErrorParts
from gmpb_core.scenario.scenario import Scenario

FORMAT = "gmpb-run"
VERSION = 4
SCALARS = ("best_value", "optimum_value", "offline_error")
ARRAYS = ("best_position", "trace")
TYPES: dict[type | UnionType, tuple[str, ...]] = {
    str: ("optimizer", "reaction", "detection", "started"),
    str | None: ("label", "code"),
    int: ("seed", "revision", "generator_version", "evaluations", "out_of_bounds"),
    int | None: ("optimizer_seed",),
    int | float: ("seconds",),
    dict: ("details", "notes", "inputs", "versions"),
}


class DamagedFileError(BadValueError):
    """The file is not as it was written."""


class NewerFormatError(BadValueError):
    """The file was written by a later release."""


def encode(result: RunResult) -> bytes:
    """Return the content of a finished run's file."""
    if not result.complete:
        raise BadValueError("only a run that has used its whole budget can be stored")
    columns = {name: [getattr(record, name) for record in result.records] for name in (*SCALARS, *ARRAYS)}
    document = strict_json(
        {
            "format": FORMAT,
            "format_version": VERSION,
            "specification": _specification(result),
            "label": result.label,
            "e_bbc": result.e_bbc,
            "offline_error": result.offline_error,
            "evaluations": result.evaluations,
            "out_of_bounds": result.out_of_bounds,
            "optimizer_seed": result.optimizer_seed,
            "details": result.details,
            "notes": result.notes,
            "inputs": result.inputs,
            "versions": result.versions,
            "started": result.started,
            "seconds": result.seconds,
            "trace_checkpoints": trace_checkpoints(result.change_frequency),
            "environments": columns | {name: _pack(columns[name]) for name in ARRAYS},
        }
        | _diagnosis_entry(result.diagnosis)
    )
    document["checksum"] = digest(document)
    lines = ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items())
    return f"{{\n{lines}\n}}\n".encode()


def decode(content: bytes) -> RunResult:
    """Return the run in a file.

    Raises:
        DamagedFileError, NewerFormatError: with the reason, but without the file's name.
    """
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise DamagedFileError("it is cut short or is not JSON") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise DamagedFileError("it does not hold a run")
    version = document.get("format_version")
    if isinstance(version, int) and version > VERSION:
        raise NewerFormatError(f"it has format {version}, and this release reads up to format {VERSION}")
    if document.pop("checksum", None) != digest(document):
        raise DamagedFileError("its checksum does not match its content")
    try:
        return _well_typed(_result(current_document(document)))
    except (AttributeError, KeyError, OverflowError, TypeError, ValueError) as error:
        raise DamagedFileError(f"it does not follow format {version} ({error!r})") from error


def strict_json(value: Any) -> Any:
    """Return the value in JSON's own types. JSON has no infinity, so that becomes text for `float`."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): strict_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict_json(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    return value if isinstance(value, str | int | float | None) else str(value)


def _specification(result: RunResult) -> dict[str, Any]:
    specification = Identity.of(result).to_dict()
    # It is no part of the identity, but a large scenario cannot be made again without it.
    specification["scenario"]["max_matrix_bytes"] = result.scenario.max_matrix_bytes
    if result.scenario.label:
        specification["scenario"]["label"] = result.scenario.label
    return specification


def _diagnosis_entry(diagnosis: Diagnosis | None) -> dict[str, Any]:
    if diagnosis is None:
        return {}
    return {"diagnosis": {name: _pack(parts) for name, parts in diagnosis._asdict().items() if parts}}


def _diagnosis(entry: dict[str, str] | None, scenario: Scenario) -> Diagnosis | None:
    if entry is None:
        return None
    by_environment = ErrorParts(*_unpack(entry["by_environment"], scenario.environments))
    if "by_group" not in entry:
        return Diagnosis(by_environment)
    return Diagnosis(by_environment, ErrorParts(*_unpack(entry["by_group"], len(scenario.sizes))))


def _result(document: dict[str, Any]) -> RunResult:
    specification = document["specification"]
    scenario = _scenario(json.dumps(specification["scenario"]))
    return RunResult(
        records=_records(document["environments"], scenario, len(document["trace_checkpoints"])),
        diagnosis=_diagnosis(document.get("diagnosis"), scenario),
        complete=True,
        change_frequency=scenario.change_frequency,
        scenario=scenario,
        revision=specification.get("revision", FIRST),
        **{key: specification[key] for key in ("optimizer", "reaction", "detection", "code", "seed")},
        generator_version=specification["generator_version"],
        **{key: document[key] for key in ("evaluations", "out_of_bounds", "optimizer_seed", "label")},
        **{key: document[key] for key in ("details", "notes", "inputs", "versions", "started")},
        seconds=math.nan if document["seconds"] == "NaN" else document["seconds"],
    )


def _well_typed(result: RunResult) -> RunResult:
    """Refuse fields of the wrong type. A valid checksum does not show that this library wrote the file."""
    for kind, names in TYPES.items():
        for name in names:
            if not isinstance(getattr(result, name), kind):
                raise BadTypeError(f"{name} is {getattr(result, name)!r}")
    whole_number("seed", result.seed, 0)
    hashes = (each for kind in fingerprint(result.inputs, result.versions).values() for each in kind.values())
    if not all(isinstance(each, str | None) for each in hashes):
        raise BadTypeError(f"inputs is {result.inputs!r}")
    stale = result.notes.get(STALE_INPUTS, [])
    if not isinstance(stale, list) or not all(isinstance(each, str) for each in stale):
        raise BadTypeError(f"notes is {result.notes!r}")
    return result


def _records(columns: dict[str, Any], scenario: Scenario, checkpoints: int) -> tuple[Record, ...]:
    rows = zip(
        range(scenario.environments),
        map(float, columns["best_value"]),
        _unpack(columns["best_position"], scenario.dimension),
        map(float, columns["optimum_value"]),
        map(float, columns["offline_error"]),
        _unpack(columns["trace"], checkpoints),
        strict=True,
    )
    return tuple(Record(*row) for row in rows)


@functools.lru_cache(maxsize=256)
def _scenario(text: str) -> Scenario:
    """Read a scenario once. Thousands of files share a few, and checking one costs more than a file."""
    return Scenario.from_dict(json.loads(text))


def _pack(rows: ArrayLike) -> str:
    # As decimal text these arrays would double the file's size and take most of the time to load it.
    return base64.b64encode(np.asarray(rows, dtype="<f8").tobytes()).decode()


def _unpack(text: str, width: int) -> Array:
    return np.frombuffer(base64.b64decode(text), dtype="<f8").reshape(-1, width)
