"""A study's view of its results folder: which runs are there, and where a new one goes."""

import contextlib
import errno
import os
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from gmpb_adapters.optimizers.own_code.digest import is_earlier_digest
from gmpb_adapters.runs import Identity, Method, RunResult
from gmpb_adapters.storage.atomic import write_atomically
from gmpb_adapters.storage.file_names import file_name, prefix_of, slug, words_of
from gmpb_adapters.storage.folder import Folder, read_run, read_runs, run_files, save_run
from gmpb_adapters.storage.format import DamagedFileError, NewerFormatError, encode
from gmpb_adapters.studies.study import Job
from gmpb_adapters.warning import warn
from gmpb_core.paths import as_path


class StoredRuns:
    """The folder need not exist until `prepare` is called."""

    def __init__(self, folder: Folder) -> None:
        self.folder = as_path(folder)
        if self.folder.exists() and not self.folder.is_dir():
            raise NotADirectoryError(f"{folder} is a file, but results go into a folder")
        self._paths: defaultdict[str, list[Path]] = defaultdict(list)
        self._unread: defaultdict[str, list[Path]] = defaultdict(list)
        for path in run_files(self.folder) if self.folder.exists() else ():
            self._paths[path.name.lower()].append(path)
            self._unread[words_of(path.name)].append(path)
        self._spare: Path | None = None

    def find(self, job: Job) -> RunResult | None:
        """The job's result, if the folder held it at the start."""
        paths = self._files_of(job.identity)
        return read_runs(paths, "its run is made again unless there is a good copy").get(job.identity)

    def find_new(self, job: Job) -> RunResult | None:
        """The job's result, if another command has stored it since."""
        try:
            result = read_run(self.folder / file_name(job.identity))
        except (OSError, DamagedFileError):
            return None
        return result if Identity.of(result) == job.identity else None

    def versions_of(self, method: Method) -> Iterator[RunResult]:
        """Each stored run of this method, in any version of its code and in any revision."""
        stem = slug(_bare(method.optimizer)).lower()
        prefix, reaction = prefix_of(method).lower(), f"_{slug(method.reaction).lower()}_"
        for name, paths in list(self._paths.items()):
            if not (name.startswith(prefix) or (method.code and name.startswith(stem) and reaction in name)):
                continue
            for path in paths:
                # What cannot be read is no run of this study. Reading the folder for a report names it.
                with contextlib.suppress(OSError, DamagedFileError, NewerFormatError):
                    if _is_version(run := read_run(path), method):
                        yield run

    def prepare(self) -> None:
        """Make the folder, and fail now rather than after the first run if it takes no files."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=self.folder, buffering=0) as file:
                file.write(b"test")
        except OSError as error:
            raise OSError(f"cannot write to {self.folder}: {reason(error)}") from error

    def store(self, result: RunResult) -> RunResult:
        """Store a run, and return what its file holds: another command may have been first."""
        path = save_run(result, self.folder)
        for copy in self._files_of(Identity.of(result)):
            if copy != path and _is_damaged(copy):
                write_atomically(copy, path.read_bytes())
        return read_run(path)

    def rescue(self, result: RunResult) -> Path:
        """Store a run that the folder would not take among the temporary files, often on another disk."""
        self._spare = self._spare or Path(tempfile.mkdtemp(prefix="gmpb-rescued-"))
        return save_run(result, self._spare)

    def relabel(self, result: RunResult, job: Job) -> RunResult:
        """Labels are only for display, so new ones are written into the files that are there."""
        label = job.optimizer.label or result.label
        scenario = job.scenario if job.scenario.label else result.scenario
        if (label, scenario.label) == (result.label, result.scenario.label):
            return result
        for path in self._files_of(Identity.of(result)):
            try:
                if not _is_damaged(path):
                    write_atomically(path, encode(replace(read_run(path), label=label, scenario=scenario)))
            except OSError as error:
                warn(f"the files in {self.folder} keep their old labels: {reason(error)}")
        return replace(result, label=label, scenario=scenario)

    def _files_of(self, identity: Identity) -> list[Path]:
        name = file_name(identity).lower()
        if not self._paths[name]:
            # Format 1 let max_matrix_bytes into the digest, so the run may be there under another one.
            for path in self._unread.pop(words_of(name), []):
                with contextlib.suppress(DamagedFileError, NewerFormatError):
                    if (proper := file_name(Identity.of(read_run(path))).lower()) != path.name.lower():
                        self._paths[proper].append(path)
        return self._paths[name]


def reason(error: OSError) -> str:
    """Such as "No space left on device", without the name of a temporary file."""
    return os.strerror(error.errno) if error.errno in errno.errorcode and error.errno else str(error)


def _is_version(run: RunResult, method: Method) -> bool:
    if (run.reaction, run.detection) != method[1:3]:
        return False
    # Earlier releases named the user's objects by a digest or by their class alone.
    renamed = is_earlier_digest(run.code) and ("#" in run.optimizer or "(" not in run.optimizer)
    return run.optimizer == method.optimizer or (renamed and _bare(run.optimizer) == _bare(method.optimizer))


def _bare(name: str) -> str:
    return re.split(r"[(#]", name)[0]


def _is_damaged(path: Path) -> bool:
    try:
        read_run(path)
    except DamagedFileError:
        return True
    return False
