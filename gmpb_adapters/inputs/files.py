"""Noting the files that the user's code uses."""

import contextlib
import importlib.util
import os
import time
from collections.abc import Iterable
from pathlib import Path
from types import FrameType
from typing import Any
from urllib.parse import unquote, urlsplit

from gmpb_adapters.inputs.hashes import hash_of_file, hash_of_listing, stamp_of
from gmpb_adapters.inputs.named import Named, Stamps
from gmpb_adapters.inputs.paths import UsersPaths, absolute
from gmpb_adapters.inputs.watching import (
    GO_BETWEENS,
    Handlers,
    text_of,
)
from gmpb_adapters.results.inputs import CHANGED, WRITTEN, Hashes
from gmpb_adapters.user_code.callers import first_outside, package_of_frame
from gmpb_adapters.user_code.ownership import is_users

TICK_NANOSECONDS = 20_000_000
"""The clock that stamps files may lag by this much."""
LISTING_METHODS = ("iterdir", "walk")
"""pathlib's other methods list a folder only for a glob, which has an event of its own."""


class FileWatch:
    """The files that a run opens, lists or hands to code that we cannot watch."""

    def __init__(self, named: Named) -> None:
        self._users, self._sources = UsersPaths(named.folders()), set(map(absolute, named.sources))
        self._read: Hashes = {}
        self._read_at_import: Hashes = {}
        self._listings: Hashes = {}
        self._handed_on: Stamps = {}
        self._written: set[str] = set()
        self._scratch_folders: set[Path] = set()
        self._first_child: int | None = None

    def handlers(self) -> Handlers:
        return {
            "open": self._on_open,
            "os.rename": lambda _, source, target, *folders: self._written.add(absolute(text_of(target))),
            "tempfile.mkdtemp": lambda _, path: self._scratch_folders.add(Path(absolute(text_of(path)))),
            "os.fork": lambda _: self.on_child(),
            "os.listdir": self._on_listing,
            "os.scandir": self._on_listing,
            "glob.glob/2": lambda caller, pattern, _, root, fd: self._on_glob(caller, root, pattern),
            "pathlib.Path.glob": self._on_glob,
            "pathlib.Path.rglob": lambda caller, root, pattern: self._on_glob(caller, root, f"**/{pattern}"),
            "sqlite3.connect": self._on_database,
            "ctypes.dlopen": lambda _, library: self.hand_on([absolute(text_of(library))]),
        }

    def begin_run(self) -> None:
        """Start the record of a run. Files are hashed anew, since the import may have read them long ago."""
        self._read_at_import, self._read = self._read_files(), {}
        self._handed_on = {path: stamp for path, stamp in self._handed_on.items() if stamp_of(path) == stamp}
        self._first_child = None

    def hand_on(self, paths: Iterable[str]) -> None:
        """Note files that are read unseen. They count as inputs if the run leaves them unchanged."""
        for path in paths:
            if (stamp := stamp_of(path)) and path in self._users and not self._is_output(path):
                self._handed_on.setdefault(path, stamp)

    def add_untouched(self, series: Iterable[Stamps]) -> None:
        """Count each unchanged series of files as inputs, unless the run was seen to use one of its files."""
        for stamps in series:
            if stamps.keys().isdisjoint({*self._read, *self._read_at_import, *self._written}):
                self._handed_on |= stamps

    def on_child(self) -> None:
        """Note that a child process has started. Files that change from now on count as its outputs."""
        self._first_child = self._first_child or time.time_ns() - TICK_NANOSECONDS

    def read(self) -> Hashes:
        """Return the hashes of the files that were read or handed on."""
        unchanged = (path for path, stamp in self._handed_on.items() if stamp_of(path) == stamp)
        return {path: hash_of_file(path) for path in unchanged} | self._read_at_import | self._read_files()

    def among_named(self, before: Stamps, after: Stamps) -> Hashes:
        """Return the hashes of the named files, given their stamps before and after the run."""
        found: Hashes = {}
        for path in before | after:
            if path in self._written:
                found[path] = WRITTEN
            else:
                found[path] = hash_of_file(path) if before.get(path) == after.get(path) else CHANGED
        return found

    def listings(self) -> Hashes:
        """Return the hashes of the listings that the run has left as they were."""
        return {path: each for path, each in self._listings.items() if hash_of_listing(path) == each}

    def _read_files(self) -> Hashes:
        """Return the files that were read, without those that were absent and that the run then made."""
        return {path: each for path, each in self._read.items() if each or not self._is_output(path)}

    def _is_output(self, path: str) -> bool:
        if path in self._written or not self._scratch_folders.isdisjoint(Path(path).parents):
            return True
        stamp = stamp_of(path) if self._first_child else None
        return bool(stamp and self._first_child and stamp.changed >= self._first_child)

    def _on_open(self, caller: FrameType, file: Any, mode: str | None, flags: int) -> bool:
        """Note the opening of a file, and return whether a repetition would add nothing."""
        # Python reads a source through `tokenize` to show a line of it in a warning.
        if isinstance(file, int) or package_of_frame(caller) == "tokenize":
            return False
        path = absolute(text_of(file))
        if flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL):
            self._written.add(path)
        elif flags & os.O_APPEND:
            self.hand_on([path])
        elif mode is not None or stamp_of(path):  # Without a mode it may be a folder that is being removed.
            with contextlib.suppress(ValueError):  # An import opens only the compiled file.
                path = importlib.util.source_from_cache(path) if path.endswith(".pyc") else path
            is_new = path not in self._read and path not in self._sources
            if is_new and path in self._users and not self._is_output(path):
                self._read[path] = hash_of_file(path)
        return True

    def _on_database(self, _: FrameType, database: Any) -> None:
        name = text_of(database)
        self.hand_on([absolute(unquote(urlsplit(name).path) if name.startswith("file:") else name)])

    def _on_listing(self, caller: FrameType, folder: Any) -> None:
        is_for_glob = package_of_frame(caller) == "pathlib" and caller.f_code.co_name not in LISTING_METHODS
        if not is_for_glob and not isinstance(folder, int):
            self._on_glob(caller, folder, "*")

    def _on_glob(self, caller: FrameType, folder: Any, pattern: Any) -> None:
        if caller.f_code.co_name == "iglob":
            caller = first_outside(caller, ("glob",))
        if is_users(package_of_frame(first_outside(caller, GO_BETWEENS))):
            path = absolute(text_of(pattern), text_of(folder))
            if path not in self._listings and path in self._users and not self._is_output(path):
                self._listings[path] = hash_of_listing(path)
