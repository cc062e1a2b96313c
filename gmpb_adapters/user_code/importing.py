"""Importing `module:name` from beside a study file or from the working folder, and nothing else there."""

import contextlib
import functools
import importlib
import os
import pkgutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from importlib import machinery
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from gmpb_adapters.user_code.callers import caller_of_hook, first_outside
from gmpb_adapters.user_code.ownership import COMMON_PACKAGES, is_installed, is_users, package_of
from gmpb_core.basics.errors import BadValueError, unknown_name

_folders: ContextVar[list["FolderFinder"] | None] = ContextVar("folders", default=None)
_lock = threading.RLock()
_imported_by_name: dict[str, tuple[ModuleType, Path, bytes]] = {}
"""The user's modules that a name has brought in, each with its file as it was then."""


class NoSuchModuleError(BadValueError):
    """A name's module is nowhere."""


class UserCodeError(ValueError):
    """The user's module raised an exception as it was imported. That exception is the cause of this one."""


class SourceLoader(machinery.SourceFileLoader):
    """Keeps the text that it ran. It reads no .pyc file, which can miss an edit within the same second."""

    source: bytes | None = None

    def get_code(self, fullname: str) -> CodeType:
        if self.source is None:
            self.source = self.get_data(self.path)
        return compile(self.source, self.path, "exec", dont_inherit=True)


class FolderFinder(machinery.FileFinder):
    """Finds a folder's modules only for the user's own code, and only if none of the name is installed.

    Libraries try to import their optional dependencies, and would run any file that has such a name.
    """

    def __init__(self, folder: Path) -> None:
        extensions = (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES)
        super().__init__(str(folder), extensions, (SourceLoader, machinery.SOURCE_SUFFIXES))
        self.named: set[str] = set()
        # The separator makes this a new entry, even if the folder is on the path already.
        self.entry = f"{folder}{os.sep}"

    def find_spec(self, fullname: str, target: ModuleType | None = None) -> machinery.ModuleSpec | None:
        spec = super().find_spec(fullname, target)
        if spec and (fullname in self.named or (_asked_by_user() and not _has_installed(fullname))):
            return spec
        return None

    def file_of(self, name: str) -> str | None:
        """Return the file of the module or regular package of this name, if the folder has one."""
        spec = super().find_spec(name)
        return spec.origin if spec else None


def install(finders: list[FolderFinder]) -> None:
    """Put the finders on the import path: that of a study's folder first, and the working folder's last."""
    for finder in finders:
        sys.path_importer_cache[finder.entry] = finder
        usual = sys.path.index(finder.path) if finder.path in sys.path else len(sys.path)
        place = usual if finder is finders[-1] else 0
        # A new list, because another thread's import may be going through the old one.
        sys.path = [*sys.path[:place], finder.entry, *sys.path[place:]]


@contextlib.contextmanager
def user_modules(beside: Path | None = None) -> Iterator[None]:
    """Let the user's modules be found: first in `beside`, then as usual, and last in the working folder."""
    if _folders.get() is not None and beside is None:
        yield
        return
    finders = [FolderFinder(folder) for folder in (beside, Path.cwd()) if folder]
    with _lock:
        _forget_edited()
        records, hidden = dict(_imported_by_name), _take(_namesakes(finders[0], beside is not None))
        before, usual_path, token = set(sys.modules), sys.path, _folders.set(finders)
        install(finders)
    try:
        yield
    finally:
        _folders.reset(token)
        with _lock:
            path = list(sys.path)
            for finder in finders:
                with contextlib.suppress(ValueError):  # The user's code may have replaced the path.
                    path.remove(finder.entry)
            usual_path[:] = path
            sys.path = usual_path
            if hidden:
                _take(set(map(package_of, _new_modules(before))))
                _imported_by_name.update(records)
                sys.modules.update(hidden)


def search_folders() -> list[str]:
    """Return the folders that the open `user_modules` context searches."""
    return [finder.path for finder in _folders.get() or ()]


def import_callable(name: str, accepts: Callable[[object], bool] = callable) -> Any:
    """Return what `module:name` stands for, if `accepts` is true of it."""
    module_name, _, member = name.partition(":")
    if module_name.endswith(".py"):
        raise BadValueError(f"name the module, not its file: {Path(module_name).stem}:{member or 'NAME'}")
    if not all(part.isidentifier() for part in module_name.split(".")):
        raise NoSuchModuleError(f"there is no module {module_name!r}")
    with user_modules():
        module = _import(module_name, name)
    try:
        found: Any = functools.reduce(getattr, member.split("."), module)
    except AttributeError:
        found = None
    if not accepts(found):
        known = [key for key, value in vars(module).items() if callable(value)]
        raise unknown_name(f"function of {module_name}", member, known)
    return found


def _import(module_name: str, name: str) -> ModuleType:
    package = package_of(module_name)
    for finder in (_folders.get() or ())[:-1]:
        if finder.file_of(package):
            if package in COMMON_PACKAGES and package in sys.modules and not is_users(package):
                raise BadValueError(f"{finder.file_of(package)} has the name of a library; rename it")
            finder.named.add(package)
    before = set(sys.modules)
    with _lock:
        importlib.invalidate_caches()  # The file may be newer than Python's list of its folder.
    try:
        module = importlib.import_module(module_name)
    except (Exception, SystemExit) as error:  # Importing the user's module runs it.
        if not isinstance(error, ModuleNotFoundError):
            raise UserCodeError(f"cannot load {name}: {type(error).__name__}: {error}") from error
        if f"{module_name}.".startswith(f"{error.name}."):
            raise NoSuchModuleError(f"there is no module {module_name!r}") from error
        raise BadValueError(f"cannot import {module_name} for {name}: {error}") from error
    for key, file in _new_modules(before).items():
        _imported_by_name[key] = sys.modules[key], file, file.read_bytes()
    return module


def _new_modules(before: set[str]) -> dict[str, Path]:
    """Return the files of the user's modules that are not among `before`."""
    files = {name: getattr(sys.modules[name], "__file__", None) for name in sys.modules.keys() - before}
    own = {name: Path(file) for name, file in files.items() if isinstance(file, str) and is_users(name)}
    return {name: file for name, file in own.items() if file.suffix == ".py" and file.is_file()}


def _namesakes(finder: FolderFinder, is_studys: bool) -> set[str]:
    """Return the imported modules that come from another folder, but would be taken for this folder's."""
    ours = set(map(package_of, _ours()))
    if not is_studys:
        return {name for name in ours if finder.file_of(name) and not _is_from(finder, name)}
    beside = {module.name for module in pkgutil.iter_modules([finder.path])} & sys.modules.keys()
    names = ours | {name for name in beside if is_users(name) and name != "__main__"}
    return {name for name in names if not _is_from(finder, name)}


def _is_from(finder: FolderFinder, name: str) -> bool:
    there, loaded = finder.file_of(name), getattr(sys.modules.get(name), "__file__", None)
    return bool(there and loaded and os.path.realpath(loaded) == os.path.realpath(there))


def _forget_edited() -> None:
    """Unload the modules that were imported by name if a file was edited. The user reloads their own."""
    ours = _ours()
    if any(file.is_file() and file.read_bytes() != content for file, content in ours.values()):
        for name in ours:
            del sys.modules[name]
            # `from package import module` would still find it in a package that the user has imported.
            parent, _, child = name.rpartition(".")
            getattr(sys.modules.get(parent), "__dict__", {}).pop(child, None)


def _ours() -> dict[str, tuple[Path, bytes]]:
    records = list(_imported_by_name.items())
    return {
        name: (file, content) for name, (module, file, content) in records if sys.modules.get(name) is module
    }


def _take(packages: set[str]) -> dict[str, ModuleType]:
    """Remove these packages, with their submodules, from those that are imported."""
    names = [name for name in list(sys.modules) if package_of(name) in packages] if packages else []
    return {name: sys.modules.pop(name) for name in names}


def _asked_by_user() -> bool:
    """Return whether the import under way stands in the user's code, or is ours on their behalf."""
    frame = first_outside(caller_of_hook(), ("importlib",))
    return not is_installed(frame.f_code.co_filename) or frame.f_globals.get("__package__") == __package__


def _has_installed(name: str) -> bool:
    places = [entry for entry in sys.path if is_installed(entry)]
    return name in COMMON_PACKAGES or machinery.PathFinder.find_spec(name, places) is not None
