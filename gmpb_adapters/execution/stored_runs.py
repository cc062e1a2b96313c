"""A study's view of its results folder: which runs are there, and where a new one goes."""

import errno
import os
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from gmpb_adapters.runs import Identity, RunResult
from gmpb_adapters.storage.file_names import file_name
from gmpb_adapters.storage.folder import (
    Folder,
    read_run,
    read_runs,
    run_files,
    save_run,
    warn,
    write_atomically,
)
from gmpb_adapters.storage.format import DamagedFileError, encode
from gmpb_adapters.studies.study import Job


class StoredRuns:
    """The folder need not exist until `prepare` is called."""

    def __init__(self, folder: Folder) -> None:
        self.folder = Path(folder).expanduser()
        if self.folder.exists() and not self.folder.is_dir():
            raise NotADirectoryError(f"{folder} is a file, but results go into a folder")
        self._paths = defaultdict(list)
        for path in run_files(self.folder) if self.folder.exists() else ():
            self._paths[path.name].append(path)
        self._spare: Path | None = None

    def find(self, job: Job) -> RunResult | None:
        """The job's result, if the folder held it at the start."""
        paths = self._paths.get(file_name(job.identity), [])
        return read_runs(paths, "its run is made again unless there is a good copy").get(job.identity)

    def find_new(self, job: Job) -> RunResult | None:
        """The job's result, if another command has stored it since."""
        try:
            result = read_run(self.folder / file_name(job.identity))
        except (OSError, DamagedFileError):
            return None
        return result if Identity.of(result) == job.identity else None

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
        for copy in self._paths.get(path.name, []):
            if copy != path and _is_damaged(copy):
                write_atomically(copy, path.read_bytes())
        return read_run(path)

    def rescue(self, result: RunResult) -> Path:
        """Store a run that the folder would not take among the temporary files, often on another disk."""
        self._spare = self._spare or Path(tempfile.mkdtemp(prefix="gmpb-rescued-"))
        return save_run(result, self._spare)

    def relabel(self, result: RunResult, label: str | None) -> RunResult:
        """A label is only for display, so a new one is written into the files that are there."""
        if label is None or label == result.label:
            return result
        for path in self._paths.get(file_name(Identity.of(result)), []):
            try:
                if not _is_damaged(path):
                    write_atomically(path, encode(replace(read_run(path), label=label)))
            except OSError as error:
                warn(f"the files in {self.folder} keep their old labels: {reason(error)}")
        return replace(result, label=label)


def reason(error: OSError) -> str:
    """Such as "No space left on device", without the name of a temporary file."""
    return os.strerror(error.errno) if error.errno in errno.errorcode and error.errno else str(error)


def _is_damaged(path: Path) -> bool:
    try:
        read_run(path)
    except DamagedFileError:
        return True
    return False
