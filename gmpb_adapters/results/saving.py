"""Storing results that the user holds in memory."""

import contextlib
import dataclasses
from collections import defaultdict
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from gmpb_adapters.results.atomic import write_atomically
from gmpb_adapters.results.file_names import file_name, words_of
from gmpb_adapters.results.folder import read_run, run_files
from gmpb_adapters.results.format import DamagedFileError, decode, encode
from gmpb_adapters.results.identity import Identity
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.sources import gather_runs
from gmpb_core.basics.errors import BadTypeError, BadValueError
from gmpb_core.basics.paths import AnyPath, as_path


def save_results(
    results: RunResult | Iterable[RunResult], folder: AnyPath, *, replace: bool = False
) -> list[Path]:
    """Store runs in a folder of results, and return the file of each. If one is refused, none is written.

    A run that is stored already with the same scores keeps its file, and takes only a new label.

    Examples:
        >>> import tempfile
        >>> from gmpb_adapters import get_scenario, load_results, run, save_results
        >>> short = get_scenario("f1", environments=2, change_frequency=50)
        >>> runs = [run("baseline:random", short, seed, label="Random") for seed in (1, 2)]
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     files = save_results(runs, folder)
        ...     load_results(folder).label.tolist()
        ['Random', 'Random']

    Args:
        results: a `RunResult`, or a list of them.
        folder: it is made if it does not exist, and may hold other runs.
        replace: whether a run replaces a stored one of the same optimizer and instance, in subfolders too.

    Raises:
        ValueError: if a run is unfinished, or if it is stored with other scores and `replace` is false.
    """
    if not isinstance(replace, bool):
        raise BadTypeError(f"replace must be True or False, not {replace!r}")
    if not isinstance(folder, str | PathLike):
        raise BadTypeError("the folder comes second, as in save_results(runs, 'results')")
    runs, folder = gather_runs(results), as_path(folder)
    if folder.is_file():
        raise NotADirectoryError(f"{folder} is a file, but results go into a folder")
    namesakes = defaultdict(list)
    for path in run_files(folder) if folder.exists() else ():
        namesakes[words_of(path.name)].append(path)

    contents: dict[Path, bytes] = {}
    files = []
    for run in runs:
        content, path = _readable_content(run), folder / file_name(Identity.of(run))
        copies = _copies_of(run, namesakes[words_of(path.name)])
        files.append(next(iter(copies), path))
        if replace or not copies:
            contents |= dict.fromkeys(copies or [path], content)
        else:
            _require_same_scores(run, copies)
            contents |= _relabelled(run.label, copies)
    for path, content in contents.items():
        write_atomically(path, content)
    return files


def _readable_content(run: RunResult) -> bytes:
    """Return the run's file. A result that was altered by hand might give one that does not open."""
    content = encode(run)
    try:
        decode(content)
    except DamagedFileError as error:
        raise BadValueError(f"{run!r} cannot be stored, because {error}") from error
    return content


def _copies_of(run: RunResult, paths: Iterable[Path]) -> dict[Path, RunResult]:
    """Return those of the files that hold this run. A damaged file holds none."""
    copies = {}
    for path in paths:
        with contextlib.suppress(DamagedFileError):
            if Identity.of(stored := read_run(path)) == Identity.of(run):
                copies[path] = stored
    return copies


def _require_same_scores(run: RunResult, copies: dict[Path, RunResult]) -> None:
    for path, stored in copies.items():
        if stored.records != run.records:
            raise BadValueError(
                f"{path} holds the run of {run.optimizer} on {run.scenario.name} with seed {run.seed} with "
                f"other scores (E_BBC {stored.e_bbc:.6g} there and {run.e_bbc:.6g} here), so nothing was "
                "saved. If this is another optimizer, give it another name or folder; to replace the stored "
                "run, pass replace=True"
            )


def _relabelled(label: str | None, copies: dict[Path, RunResult]) -> dict[Path, bytes]:
    return {
        path: encode(dataclasses.replace(stored, label=label))
        for path, stored in copies.items()
        if label not in (None, stored.label)
    }
