"""The TOML study file, however an editor saved it."""

import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gmpb_adapters.studies import optimizers, scenarios
from gmpb_adapters.studies.values import as_list, checked_keys, located, read_float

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
    written = _parse(_decode(content))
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


def _decode(content: bytes) -> str:
    # This tells UTF-8, -16 and -32 apart by a byte-order mark, or else by the zeros in the first bytes.
    encoding = json.detect_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise ValueError(f"line {line} is not valid {encoding.upper()}; save the file as UTF-8") from error
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff"))


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=read_float)
    except RecursionError as error:
        raise ValueError("it is nested too deeply to be a study") from error
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
        raise ValueError(
            f"it is not valid TOML: {error}, in {line.strip()[:80]!r}. Names and ranges go in straight "
            'quotes, as in seeds = "1-31", and each key is given once'
        ) from error
