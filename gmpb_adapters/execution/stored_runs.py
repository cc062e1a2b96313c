"""A study's view of its results folder: which runs are there, and where a new one goes."""

import contextlib
import errno
import functools
import os
import tempfile
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gmpb_adapters.basics.warning import warn
from gmpb_adapters.results.atomic import write_atomically
from gmpb_adapters.results.file_names import file_name, slug, words_of
from gmpb_adapters.results.folder import Folder, read_run, read_runs, run_files, save_run
from gmpb_adapters.results.format import DamagedFileError, NewerFormatError, encode
from gmpb_adapters.results.identity import Identity, Method
from gmpb_adapters.results.inputs import Difference
from gmpb_adapters.results.migrations import may_be_renamed, name_in_every_release
from gmpb_adapters.results.notes import STALE_INPUTS
from gmpb_adapters.results.run_result import OWN_LOOP, RunResult
from gmpb_adapters.studies.study import Job
from gmpb_core.basics.paths import as_path

EARLIER_RELEASE = "of an earlier release"


class StoredRuns:
    """The runs of a study's methods, in a folder that need not exist until `prepare` is called."""

    def __init__(self, folder: Folder, methods: Collection[Method]) -> None:
        self.folder = as_path(folder)
        if self.folder.exists() and not self.folder.is_dir():
            raise NotADirectoryError(f"{folder} is a file, but results go into a folder")
        self._paths: defaultdict[str, list[Path]] = defaultdict(list)
        self._unread: defaultdict[str, list[Path]] = defaultdict(list)
        for path in run_files(self.folder) if self.folder.exists() else ():
            self._paths[path.name.lower()].append(path)
            self._unread[words_of(path.name)].append(path)
        self._methods = methods
        self._summaries: dict[Path, RunResult | None] = {}
        self._spare: Path | None = None

    def find(self, job: Job) -> RunResult | None:
        """Return the job's result, if the folder held it at the start."""
        paths = self._files_of(job.identity)
        result = read_runs(paths, "its run is made again unless there is a good copy").get(job.identity)
        if result and len(paths) == 1:
            self._summaries[paths[0]] = result
        return result

    def find_new(self, job: Job) -> RunResult | None:
        """Return the job's result, if another command has stored it since."""
        try:
            result = read_run(self.folder / file_name(job.identity))
        except (OSError, DamagedFileError):
            return None
        return result if Identity.of(result) == job.identity else None

    def runs_of(self, method: Method) -> list[RunResult]:
        """Return the stored runs of a method on any instance. They may lack their records."""
        return self._versions.get(method[:3], {}).get(method, [])

    def versions_of(self, method: Method) -> Mapping[Method, list[RunResult]]:
        """Return the stored runs under this method's names, for each version of it."""
        renamed = (name_in_every_release(method.optimizer), *method[1:3], EARLIER_RELEASE)
        return self._versions.get(method[:3]) or (self._versions.get(renamed, {}) if method.code else {})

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
        """Store a run in a temporary folder, because the results folder would not take it."""
        self._spare = self._spare or Path(tempfile.mkdtemp(prefix="gmpb-rescued-"))
        return save_run(result, self._spare)

    def relabel(self, result: RunResult, job: Job) -> RunResult:
        """Write the study's labels into a stored run's files. A label is only for display."""
        new = job.optimizer.labelled(result)
        scenario = job.scenario if job.scenario.label else result.scenario
        if (new.label, new.notes, scenario.label) == (result.label, result.notes, result.scenario.label):
            return result
        self._rewrite(result, "labels", label=new.label, notes=new.notes, scenario=scenario)
        return replace(new, scenario=scenario)

    def note_stale(self, result: RunResult, stale: Iterable[Difference]) -> RunResult:
        """Write into a run's files which of its inputs differ now, so that every later report can say so."""
        subjects = list(dict.fromkeys(each.subject for each in stale))
        if subjects == result.notes.get(STALE_INPUTS, []):
            return result
        notes = {key: note for key, note in result.notes.items() if key != STALE_INPUTS}
        notes |= {STALE_INPUTS: subjects} if subjects else {}
        self._rewrite(result, "caveats on their inputs", notes=notes)
        return replace(result, notes=notes)

    def _rewrite(self, result: RunResult, what: str, **fields: Any) -> None:
        for path in self._files_of(Identity.of(result)):
            try:
                with contextlib.suppress(DamagedFileError):
                    write_atomically(path, encode(replace(read_run(path), **fields)))
            except OSError as error:
                warn(f"the files in {self.folder} cannot take new {what}: {reason(error)}")

    @functools.cached_property
    def _versions(self) -> dict[tuple[object, ...], dict[Method, list[RunResult]]]:
        """Group the runs by their names, in one pass over the files that may be of the study's methods."""
        slugs = {slug(method.optimizer).lower() for method in self._methods}
        stems = tuple(
            {slug(name_in_every_release(method.optimizer)).lower() for method in self._methods if method.code}
        )
        found: dict[tuple[object, ...], dict[Method, list[RunResult]]] = {}
        for name, paths in list(self._paths.items()):
            if name.partition("_")[0] in slugs or name.startswith(stems):
                for run in filter(None, map(self._summary, paths)):
                    if run.code == OWN_LOOP:
                        continue
                    method = Identity.of(run).method
                    found.setdefault(method[:3], {}).setdefault(method, []).append(run)
                    if may_be_renamed(run):
                        renamed = (name_in_every_release(run.optimizer), *method[1:3], EARLIER_RELEASE)
                        found.setdefault(renamed, {}).setdefault(method, []).append(run)
        return found

    def _summary(self, path: Path) -> RunResult | None:
        """Read a file once, and keep its run without the records. A file that cannot be read gives None."""
        if path not in self._summaries:
            try:
                self._summaries[path] = replace(read_run(path), records=(), diagnosis=None)
            except (OSError, DamagedFileError, NewerFormatError):
                self._summaries[path] = None
        return self._summaries[path]

    def _files_of(self, identity: Identity) -> list[Path]:
        name = file_name(identity).lower()
        if not self._paths[name]:
            # Format 1 let max_matrix_bytes into the digest, so the run may be there under another one.
            for path in self._unread.pop(words_of(name), []):
                run = self._summary(path)
                if run and (proper := file_name(Identity.of(run)).lower()) != path.name.lower():
                    self._paths[proper].append(path)
        return self._paths[name]


def reason(error: OSError) -> str:
    """Return an error's cause, such as "No space left on device", without the name of a temporary file."""
    return os.strerror(error.errno) if error.errno in errno.errorcode and error.errno else str(error)


def _is_damaged(path: Path) -> bool:
    try:
        read_run(path)
    except DamagedFileError:
        return True
    return False
