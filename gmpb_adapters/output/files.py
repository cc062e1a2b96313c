"""Writing output files, so that a failure or a default name harms no existing file."""

import os
import re
import sys
import uuid
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from gmpb_adapters.basics.text import distinct, listed
from gmpb_adapters.results.atomic import write_atomically
from gmpb_adapters.results.file_names import SUFFIX
from gmpb_core.basics.errors import BadValueError
from gmpb_core.basics.paths import AnyPath, as_path

WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
FILE_NAME_BYTES = 80
CREATOR = "Drawn by gmpb-adapters"
"""The mark in the metadata of each figure that is written under a name of our choice."""
PAGE_HEAD = '<title>GMPB results</title>\n<link rel="icon" href="data:,">'
"""The mark by which a report's page is recognised as ours."""


def checked_file(path: AnyPath) -> Path:
    """Return the path of an output file, or refuse it. Call this before the work is done."""
    path = as_path(path)
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder; give the name of a file to write")
    if any(each.name.lower().endswith(SUFFIX) for each in (path, path.resolve())):
        raise BadValueError(f"{path} is named like the file of a run; choose another name")
    return path


def checked_default(path: Path, advice: str = "name the output with --out") -> Path:
    """Return the path of a file whose name the user has not chosen. It may replace only one of ours."""
    if checked_file(path).is_file():
        content = path.read_bytes()
        if not any(mark.encode() in content for mark in (CREATOR, PAGE_HEAD)):
            raise FileExistsError(f"{path} exists, and bears no mark of this library; move it, or {advice}")
    return path


def refuse_input(path: Path, study: Path | None) -> None:
    """Refuse to write over the study file, or over a module that the command has imported."""
    if not path.is_file():
        return
    modules = (getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values()))
    for source in filter(None, (study, *modules)):
        if Path(source).is_file() and path.samefile(source):
            raise BadValueError(f"{path} is an input of this command; choose another name for the output")


def checked_folder(path: AnyPath) -> Path:
    """Return the path of an output folder, which need not exist yet."""
    path = as_path(path)
    if path.is_file():
        raise NotADirectoryError(f"{path} is a file, but this output needs a folder")
    return path


def write_file(path: AnyPath, content: str | bytes) -> None:
    """Write bytes, or text as UTF-8. An earlier file stays until the new one is whole."""
    write_files({as_path(path): content})


def write_files(files: Mapping[Path, str | bytes]) -> None:
    """Write files that belong together. No earlier one is replaced until all the new ones are whole."""
    drafts = {}
    try:
        for path, content in files.items():
            data = content.encode() if isinstance(content, str) else content
            if checked_file(path).exists() and not path.is_file():
                path.write_bytes(data)  # A pipe or a device, such as /dev/null, must not be replaced.
                continue
            drafts[path] = path.resolve().with_name(f".{uuid.uuid4().hex}.tmp")
            write_atomically(drafts[path], data)
    except OSError as error:
        if error.errno is None:
            raise
        outcome = "; no earlier file was replaced" if any(map(os.path.isfile, files)) else ""
        raise OSError(error.errno, f"{error.strerror}{outcome}", str(path)) from error
    else:
        for path, draft in drafts.items():
            draft.replace(path.resolve())
    finally:
        for draft in filter(os.path.exists, drafts.values()):
            draft.unlink()


def write_folder(folder: AnyPath, files: Mapping[str, str]) -> list[str]:
    """Write the files of an export, and return a warning if earlier data could be taken for theirs."""
    folder = checked_folder(folder)
    paths = {folder / name: text for name, text in files.items()}
    write_files(paths)
    return leftovers(folder, ["*/*.dat", "*/IOHprofiler_*.json"], paths)


def leftovers(folder: Path, patterns: Iterable[str], written: Collection[Path]) -> list[str]:
    """Return a warning if the folder has files of these patterns that were not written just now."""
    found = {path for pattern in patterns for path in folder.glob(pattern)}
    stale = sorted(path.relative_to(folder).as_posix() for path in found.difference(written))
    return [f"{folder} also holds files that are not of this export: {listed(stale)}."] if stale else []


def file_names(names: Iterable[str]) -> list[str]:
    """Turn each name into a different file name that is harmless on every system."""
    return distinct(map(_file_name, names), "{}-{}", str.casefold)


def _file_name(name: str) -> str:
    short = name.encode(errors="replace")[:FILE_NAME_BYTES].decode(errors="ignore")
    plain = re.sub(r"[^\w.-]+", "_", short).strip("._-") or "unnamed"
    return f"_{plain}" if WINDOWS_DEVICES.fullmatch(plain.partition(".")[0]) else plain
