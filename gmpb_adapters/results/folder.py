"""A folder of results. It has no index and no lock: each file stands alone and appears in one step."""

import os
from collections.abc import Iterable
from pathlib import Path

from gmpb_adapters.basics.warning import warn
from gmpb_adapters.results.atomic import write_atomically
from gmpb_adapters.results.copies import keep_first
from gmpb_adapters.results.file_names import SUFFIX, file_name
from gmpb_adapters.results.format import DamagedFileError, NewerFormatError, decode, encode
from gmpb_adapters.results.identity import Identity
from gmpb_adapters.results.pooling import warn_of_unlike_runs
from gmpb_adapters.results.run_result import RunResult
from gmpb_core.basics.paths import AnyPath, as_path

Folder = AnyPath
MAX_FILE_BYTES = 2**29
"""More than the largest run that a study may store."""


def save_run(result: RunResult, folder: Folder) -> Path:
    """Store a run and return its file. If the folder holds this run already, that file stays as it is."""
    path = as_path(folder) / file_name(Identity.of(result))
    if not _holds(path, Identity.of(result)):
        write_atomically(path, encode(result))
    return path


def load_runs(folder: Folder) -> list[RunResult]:
    """Return every run in a folder and its subfolders, each once, ordered by scenario, optimizer and seed.

    A damaged file is left out and named in a `ResultsWarning`.

    Raises:
        FileNotFoundError: if there is no such folder.
        ValueError: if a file has a newer format.
    """
    if not as_path(folder).exists():
        raise FileNotFoundError(f"there is no folder {folder}")
    if not as_path(folder).is_dir():
        raise NotADirectoryError(f"{folder} is a file; give the folder that holds the results")
    runs = read_runs(run_files(folder), "it is left out, and running its study again replaces it")
    warn_of_unlike_runs(runs.values())
    return sorted(runs.values(), key=_order)


def run_files(folder: Folder) -> list[Path]:
    """Return the files of runs at any depth, without hidden ones such as macOS adds to a copy."""
    found, visited = [], set()
    for parent, folders, names in os.walk(as_path(folder), onerror=_raise, followlinks=True):
        if (place := os.path.realpath(parent)) in visited:  # Links may form a loop.
            folders.clear()
            continue
        visited.add(place)
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in names if name.lower().endswith(SUFFIX) and name[0] != "."]
    return sorted(found)


def read_run(path: Path) -> RunResult:
    """Return the run in one file. An error names the file."""
    try:
        return decode(_content(path))
    except DamagedFileError as error:
        raise DamagedFileError(f"{path} is damaged: {error}") from error
    except NewerFormatError as error:
        raise NewerFormatError(f"cannot read {path}: {error}; upgrade gmpb-adapters") from error


def read_runs(paths: Iterable[Path], if_damaged: str) -> dict[Identity, RunResult]:
    """Return the runs in these files. Of two copies the one that started first counts, whatever its score."""
    runs: dict[Identity, RunResult] = {}
    for path in paths:
        try:
            result = read_run(path)
        except DamagedFileError as error:
            warn(f"{error}; {if_damaged}")
            continue
        if keep_first(runs, Identity.of(result), result):
            warn(f"{path} repeats another file's run with other scores; the one that started first counts")
    return runs


def _content(path: Path) -> bytes:
    if os.path.lexists(path) and not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for a loop)
        raise DamagedFileError("it is a link that leads nowhere, or something other than a file")
    if (size := path.stat().st_size) > MAX_FILE_BYTES:
        raise DamagedFileError(
            f"it has {size:,} bytes, over the limit of {MAX_FILE_BYTES:,} for a run's file"
        )
    return path.read_bytes()


def _holds(path: Path, identity: Identity) -> bool:
    try:
        return Identity.of(read_run(path)) == identity
    except (FileNotFoundError, DamagedFileError):
        return False


def _order(result: RunResult) -> tuple[object, ...]:
    name = result.scenario.name  # By length first, which puts f2 before f10.
    return len(name), name, result.optimizer, result.reaction, result.detection, result.seed


def _raise(error: OSError) -> None:
    raise error
