"""Writing what was made, without harm to what is there."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from gmpb_adapters.storage.file_names import SUFFIX
from gmpb_adapters.storage.folder import write_atomically
from gmpb_adapters.text import distinct, listed
from gmpb_core.paths import AnyPath, as_path

WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
FILE_NAME_BYTES = 80


def checked_file(path: AnyPath) -> Path:
    """The path of an output file. Call this before the work is done, to refuse one that cannot be."""
    path = as_path(path)
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder; give the name of a file to write")
    if path.name.lower().endswith(SUFFIX):
        raise ValueError(f"{path} is named like the file of a run; choose another name")
    return path


def checked_folder(path: AnyPath) -> Path:
    """The path of an output folder, which need not exist yet."""
    path = as_path(path)
    if path.is_file():
        raise NotADirectoryError(f"{path} is a file, but this output needs a folder")
    return path


def write_file(path: AnyPath, content: str | bytes) -> None:
    """Write bytes, or text as UTF-8. An earlier file stays until the new one is whole."""
    path, data = checked_file(path), content.encode() if isinstance(content, str) else content
    if path.exists() and not path.is_file():
        path.write_bytes(data)  # A pipe or a device, such as /dev/null, must not be replaced.
    else:
        write_atomically(path.resolve(), data)


def write_folder(folder: AnyPath, files: Mapping[str, str]) -> list[str]:
    """Write the files, and return a warning if data of an earlier export could be taken for theirs."""
    folder = checked_folder(folder)
    for name, text in files.items():
        write_file(folder / name, text)
    found = [*folder.glob("*/*.dat"), *folder.glob("*/IOHprofiler_*.json")]
    stale = sorted({path.relative_to(folder).as_posix() for path in found} - set(files))
    return [f"{folder} also holds files that are not of this export: {listed(stale)}."] if stale else []


def file_names(names: Iterable[str]) -> list[str]:
    """A different name for each, which is one harmless part of a path on every system."""
    return distinct(map(_file_name, names), "{}-{}", str.casefold)


def _file_name(name: str) -> str:
    short = name.encode(errors="replace")[:FILE_NAME_BYTES].decode(errors="ignore")
    plain = re.sub(r"[^\w.-]+", "_", short).strip("._-") or "unnamed"
    return f"_{plain}" if WINDOWS_DEVICES.fullmatch(plain.partition(".")[0]) else plain
