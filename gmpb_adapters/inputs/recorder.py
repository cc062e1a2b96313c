"""Recording what one run of the user's code reads."""

import contextlib
import importlib.util
import os
import re
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from types import FrameType
from typing import Any, cast
from urllib.parse import unquote, urlsplit

from gmpb_adapters.inputs.hashes import hash_of_file, hash_of_listing, hash_of_variable, stamp_of
from gmpb_adapters.inputs.named import THREAD_VARIABLES, WORD, Named, Stamps, words_of_script
from gmpb_adapters.inputs.paths import UsersPaths, absolute, written
from gmpb_adapters.inputs.watching import Handlers, watching
from gmpb_adapters.optimizers.own_code.ownership import COMMON_PACKAGES, is_users, package_of
from gmpb_adapters.results.inputs import CHANGED, WRITTEN, Hashes, Inputs
from gmpb_adapters.results.run_result import RunResult

TICK_NANOSECONDS = 20_000_000
"""The clock that stamps files may lag by this much."""
GO_BETWEENS = ("os", "collections", "_collections_abc", "pathlib")
"""These packages read a variable or list a folder for whoever calls them."""


class Recorder:
    """Collects the inputs of one run. In a worker it first watches the top level of the user's modules."""

    def __init__(self, named: Named) -> None:
        self._folder = absolute(".")
        self._files, self._variables = _Files(named), _Variables()
        self._words: set[str] = set()
        self._commands: set[str] = set()

    def watching(self) -> contextlib.AbstractContextManager[None]:
        """Note what is read while the context is open."""
        children: Handlers = {
            "subprocess.Popen": lambda _, program, command, folder, env: self._on_child(command, folder),
            "os.posix_spawn": lambda _, program, command, env: self._on_child(command),
            "os.system": lambda _, command: self._on_child(command),
        }
        return watching(self._files.handlers() | self._variables.handlers() | children)

    def record(
        self, make_run: Callable[[], RunResult], named: Named, own_code: Iterable[object]
    ) -> RunResult:
        """Make the run, and return its result with the inputs."""
        self._files.begin_run()
        self._words.clear()
        environment, before = self._variables.environment, named.files()
        if values := {environment[name] for name in named.variables(environment)}:
            self._files.hand_on(named._replace(texts=named.texts | values).files().keys() - before.keys())
        series = named.series()
        with self.watching():
            result = make_run()
        self._files.add_untouched([each for each in named.series() if each in series] if series else [])
        read = self._variables.read_by(own_code) | self._commands
        mentioned = named.variables(environment)
        known = {name: environment[name] for name in read | mentioned if name in environment}
        by_path = {
            "files": self._files.read(),
            "named_files": self._files.among_named(before, named.files()),
            "listings": self._files.listings(),
        }
        found = {
            kind: dict(sorted((written(path, self._folder, known), each) for path, each in hashes.items()))
            for kind, hashes in by_path.items()
        }
        found["variables"] = self._variables.hashes(read - self._variables.set_first)
        found["named_variables"] = self._variables.hashes(
            mentioned | named.variables(self._variables.set_first)
        )
        inputs = result.inputs | cast(Inputs, {kind: hashes for kind, hashes in found.items() if hashes})
        return replace(result, inputs=inputs)

    def _on_child(self, command: Any, folder: Any = None) -> None:
        """A child reads unseen, so whatever its command and its script name is taken to be read."""
        arguments = [_text(each) for each in (command if isinstance(command, list | tuple) else [command])]
        line, folder = " ".join(arguments), _text(folder)
        words = {*arguments, *WORD.findall(f"{line} {os.path.expandvars(line)}")} - self._words
        self._words |= words
        words |= {each for word in words for each in words_of_script(absolute(word, folder))}
        self._files.hand_on(absolute(word, folder) for word in words)
        self._files.on_child()
        variables = {*self._variables.environment, *re.findall(r"\$\{?([A-Z_]+\w*)", line)}
        self._commands |= Named(frozenset(words)).variables(variables)


class _Files:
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
            "os.rename": lambda _, source, target, *folders: self._written.add(absolute(_text(target))),
            "tempfile.mkdtemp": lambda _, path: self._scratch_folders.add(Path(absolute(_text(path)))),
            "os.fork": lambda _: self.on_child(),
            "os.listdir": self._on_listing,
            "os.scandir": self._on_listing,
            "glob.glob/2": lambda caller, pattern, _, root, fd: self._on_glob(caller, root, pattern),
            "pathlib.Path.glob": self._on_glob,
            "pathlib.Path.rglob": lambda caller, root, pattern: self._on_glob(caller, root, f"**/{pattern}"),
            "sqlite3.connect": self._on_database,
            "ctypes.dlopen": lambda _, library: self.hand_on([absolute(_text(library))]),
        }

    def begin_run(self) -> None:
        """Look anew at whatever the run reads. The top level may have read it many runs ago."""
        self._read_at_import, self._read = self._read_files(), {}
        self._handed_on = {path: stamp for path, stamp in self._handed_on.items() if stamp_of(path) == stamp}
        self._first_child = None

    def hand_on(self, paths: Iterable[str]) -> None:
        """Count these files if the run leaves them unchanged."""
        for path in paths:
            if (stamp := stamp_of(path)) and path in self._users and not self._is_output(path):
                self._handed_on.setdefault(path, stamp)

    def add_untouched(self, series: Iterable[Stamps]) -> None:
        """Count each series that the run has left as it was, unless it was seen to read a part of that."""
        for stamps in series:
            if stamps.keys().isdisjoint({*self._read, *self._read_at_import, *self._written}):
                self._handed_on |= stamps

    def on_child(self) -> None:
        """Take the files that change from now on for a child's outputs."""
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
        """Leave out the files that were absent and have then been made."""
        return {path: each for path, each in self._read.items() if each or not self._is_output(path)}

    def _is_output(self, path: str) -> bool:
        if path in self._written or not self._scratch_folders.isdisjoint(Path(path).parents):
            return True
        stamp = stamp_of(path) if self._first_child else None
        return bool(stamp and self._first_child and stamp.changed >= self._first_child)

    def _on_open(self, caller: FrameType, file: Any, mode: str | None, flags: int) -> bool:
        """Note the opening of a file, and return whether a repetition would add nothing."""
        # Python reads a source through `tokenize` to show a line of it in a warning.
        if isinstance(file, int) or _package(caller) == "tokenize":
            return False
        path = absolute(_text(file))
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
        name = _text(database)
        self.hand_on([absolute(unquote(urlsplit(name).path) if name.startswith("file:") else name)])

    def _on_listing(self, caller: FrameType, folder: Any) -> None:
        is_for_glob = _package(caller) == "pathlib" and caller.f_code.co_name not in ("iterdir", "walk")
        if not is_for_glob and not isinstance(folder, int):
            self._on_glob(caller, folder, "*")

    def _on_glob(self, caller: FrameType, folder: Any, pattern: Any) -> None:
        if caller.f_code.co_name == "iglob":
            caller = _first_outside(caller, ("glob",))
        if is_users(_package(_first_outside(caller, GO_BETWEENS))):
            path = absolute(_text(pattern), _text(folder))
            if path not in self._listings and path in self._users and not self._is_output(path):
                self._listings[path] = hash_of_listing(path)


class _Variables:
    """The environment variables that a run reads.

    Attributes:
        environment: as it was before any of the user's code ran.
        set_first: those that the code set before it read them.
    """

    def __init__(self) -> None:
        self.environment = dict(os.environ)
        self.set_first: set[str] = set()
        self._readers: dict[str, set[str]] = {}
        self._lister: object = None
        self._listed: set[str] = set()

    def handlers(self) -> Handlers:
        return {"environ.get": self._on_get, "environ.list": self._on_list, "os.putenv": self._on_set}

    def read_by(self, own_code: Iterable[object]) -> set[str]:
        """Return what the user's code has read, installed or not. Libraries read much that is no input."""
        modules = (getattr(getattr(each, "func", each), "__module__", None) or "" for each in own_code)
        installed = set(map(package_of, modules)) - COMMON_PACKAGES
        return {
            name
            for name, packages in self._readers.items()
            if name not in THREAD_VARIABLES and (packages & installed or any(map(is_users, packages)))
        }

    def hashes(self, names: Iterable[str]) -> Hashes:
        return {
            name: WRITTEN if name in self.set_first else hash_of_variable(name, self.environment.get(name))
            for name in sorted(names)
        }

    def _on_get(self, caller: FrameType, key: object) -> bool:
        """Note who reads a variable, and return whether it is now known to be an input."""
        while caller.f_code.co_qualname.startswith("expandvars") and caller.f_back:
            caller = caller.f_back
        caller, name = _first_outside(caller, GO_BETWEENS), _text(key)
        if caller.f_code is self._lister and name in self._listed:
            self._listed.remove(name)  # A copy of the whole environment says nothing about what is used.
            return False
        self._readers.setdefault(name, set()).add(_package(caller))
        return is_users(_package(caller))

    def _on_list(self, caller: FrameType) -> None:
        self._lister, self._listed = _first_outside(caller, GO_BETWEENS).f_code, set(os.environ)

    def _on_set(self, _: FrameType, key: object, value: object) -> None:
        if _text(key) not in self._readers:
            self.set_first.add(_text(key))


def _first_outside(frame: FrameType, packages: tuple[str, ...]) -> FrameType:
    while frame.f_back and _package(frame) in packages:
        frame = frame.f_back
    return frame


def _package(frame: FrameType) -> str:
    """Code that `exec` has run without a module counts as the script's."""
    return package_of(frame.f_globals.get("__name__") or "__main__")


def _text(name: object) -> str:
    return os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else ""
