"""The keys of a study file, and how flags override them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gmpb_adapters.studies import optimizers, scenarios
from gmpb_adapters.studies.errors import located
from gmpb_adapters.studies.toml import read_toml
from gmpb_adapters.studies.values import as_list, checked_keys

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
)
FLAGS = ("out", "jobs", "scheduler", "shard")


def read_study_file(path: Path, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `Study`. Each of `changes` replaces its key at the top and in every table."""
    with path.open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise ValueError(f"it is larger than the limit of {MAX_BYTES:,} bytes for a study file")
    changes = checked_keys(changes, KEYS)
    written = read_toml(content)
    for key in written.keys() & FLAGS:
        raise ValueError(f"{key} is no part of a study, which is the same wherever it runs; use --{key}")
    study = checked_keys(written, KEYS)
    for key in TABLE_KEYS:
        if key in study:
            study[key] = [_without(changes, key, *entry) for entry in enumerate(as_list(study[key]), 1)]
        elif key not in changes:
            raise ValueError(f"it has no {key}; list them as {key} = [...] or in [[{key}]] tables")
    return study | changes


def _without(changes: Mapping[str, Any], kind: str, number: int, entry: object) -> object:
    if not isinstance(entry, Mapping):
        return entry
    with located(f"{kind.removesuffix('s')} {number}"):
        for key in entry:
            if key in KEYS and key not in TABLE_KEYS[kind]:
                raise ValueError(f"{key} belongs at the top of the file, above the first [[table]]")
        return {
            key: item for key, item in checked_keys(entry, TABLE_KEYS[kind]).items() if key not in changes
        }
