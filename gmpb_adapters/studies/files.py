"""The keys of a study file, and how flags override them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gmpb_adapters.studies import optimizers, scenarios
from gmpb_adapters.studies.sweeps import read_sweep
from gmpb_adapters.studies.toml import read_toml
from gmpb_adapters.studies.values import as_list, checked_keys, key_of
from gmpb_core.basics.errors import BadValueError, located

MAX_BYTES = 2**22
TABLE_KEYS = {"optimizers": optimizers.KEYS, "scenarios": scenarios.KEYS}
KEYS = (
    *TABLE_KEYS,
    "seeds",
    "reaction",
    "detection",
    "challenging",
    "environments",
    "change_frequency",
    "generator",
    "vary",
    "suite",
)
FLAGS = ("out", "jobs", "scheduler", "shard", "time_limit", "trust_stored")
SET_BY_A_SUITE = ("scenarios", "seeds", "challenging", "environments", "change_frequency", "generator")


def read_study_file(path: Path, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments of `Study`. Each of `changes` replaces its key at the top and in every table."""
    with path.open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise BadValueError(f"it is larger than the limit of {MAX_BYTES:,} bytes for a study file")
    changes = checked_keys(changes, KEYS)
    written = read_toml(content)
    for key in set(map(key_of, written)).intersection(FLAGS):
        flag = key.replace("_", "-")
        raise BadValueError(f"{key} is no part of a study, which is the same wherever it runs; use --{flag}")
    study = checked_keys(written, KEYS)
    vary = read_sweep(changes.pop("vary", None) or {})
    varied = set(map(key_of, vary))
    study = _without(study, {*changes, *varied, *(SET_BY_A_SUITE if changes.get("suite") else ())})
    for key in TABLE_KEYS:
        if key in study:
            entries = [_checked_entry(key, *entry) for entry in enumerate(as_list(study[key]), 1)]
            study[key] = [_overridden(entry, key, set(changes), varied) for entry in entries]
        elif key not in changes and not (key == "scenarios" and "suite" in study | changes):
            raise BadValueError(f"it has no {key}; list them as {key} = [...] or in [[{key}]] tables")
    return {**study, **changes} | {"vary": read_sweep(study.get("vary", {})) | vary}


def _checked_entry(kind: str, number: int, entry: object) -> object:
    if not isinstance(entry, Mapping):
        return entry
    with located(f"{kind.removesuffix('s')} {number}"):
        for key in entry:
            if key in KEYS and key not in TABLE_KEYS[kind]:
                raise BadValueError(f"{key} belongs at the top of the file, above the first [[table]]")
        return checked_keys(entry, TABLE_KEYS[kind])


def _overridden(entry: Any, kind: str, changed: set[str], varied: set[str]) -> Any:
    if kind == "scenarios":
        return _without(entry, changed | varied)
    # A flag does not override an optimizer's option that happens to have the same name.
    return _without(entry, changed, inner=varied.difference(scenarios.SETTINGS))


def _without(table: Any, keys: set[str], inner: set[str] | None = None) -> Any:
    """Return a table without these keys. Its `vary` and `options` lose `inner`, or else the same keys."""
    if not isinstance(table, Mapping):
        return table
    return {
        key: _without(item, keys if inner is None else inner) if key in ("vary", "options") else item
        for key, item in table.items()
        if key_of(key) not in keys
    }
