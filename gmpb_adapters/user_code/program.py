"""What a worker imports before it runs the user's code: their modules, from source, and their libraries."""

import contextlib
import importlib
import importlib.util
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import CodeType, ModuleType
from typing import NamedTuple

from gmpb_adapters.user_code import source
from gmpb_adapters.user_code.description import Description
from gmpb_adapters.user_code.importing import FolderFinder, SourceLoader, install, search_folders
from gmpb_adapters.user_code.ownership import OUR_PACKAGES, is_users, package_of


class Module(NamedTuple):
    """One of the user's modules. `folders` are those of a package."""

    name: str
    text: str
    file: str
    folders: tuple[str, ...] | None


class StudyInImport(BaseException):
    """Ends a module's top level in a worker where it would start the study once more."""


@dataclass(frozen=True)
class Program:
    """Optimizers with equal programs can share a worker process.

    Attributes:
        modules: those that the optimizer uses, and those that they import.
        imports: the names of those that the optimizer uses. They come first, as they may prepare a library.
        folders: where else the user's code may look for a module.
        packages: the installed packages that it uses.
        libraries: the names of its modules in those packages and in Python's own library.
    """

    modules: tuple[Module, ...]
    imports: tuple[str, ...]
    folders: tuple[str, ...]
    packages: frozenset[str]
    libraries: tuple[str, ...] = field(compare=False)

    def load(self) -> None:
        """Run the top level of the user's modules in this process, which then serves no other program."""
        install([FolderFinder(Path(folder)) for folder in self.folders])
        sys.meta_path.insert(0, self)
        for name in self.imports:
            importlib.import_module(name)

    def preload(self) -> None:
        """Import the libraries, so that each run need not. A run that needs a broken one meets its error."""
        for name in self.libraries:
            with contextlib.suppress(Exception):
                importlib.import_module(name)

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        """Find one of the program's modules. This makes a program a finder for `sys.meta_path`."""
        for module in self.modules:
            if module.name == name:
                loader = _Loader(name, module.file)
                loader.text = module.text
                spec = ModuleSpec(name, loader, origin=module.file)
                spec.has_location = True
                spec.submodule_search_locations = None if module.folders is None else list(module.folders)
                return spec
        return None


class _Loader(SourceLoader):
    text = ""
    depth = 0

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.text, self.path, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        _Loader.depth += 1
        try:
            with contextlib.suppress(StudyInImport):
                super().exec_module(module)
        finally:
            _Loader.depth -= 1


def refuse_study_in_import() -> None:
    """End the import if a worker meets `run_study` in a module without `if __name__ == "__main__"`."""
    if _Loader.depth:
        raise StudyInImport


def program_of(reach: Description, solver_module: str) -> Program:
    """Return the program of the code that was described."""
    imports = [name for name in reach.modules if name != "__main__" and name in sys.modules]
    # A function that sets a variable of the environment may need to do so before it imports a library.
    libraries = set() if reach.names & {"environ", "putenv"} else set(reach.libraries)
    libraries |= {name for name in (*imports, solver_module) if not is_users(name)}
    return Program(
        tuple(_modules(imports)),
        tuple(name for name in imports if is_users(name)),
        tuple(search_folders()),
        frozenset(map(package_of, libraries)) - OUR_PACKAGES - sys.stdlib_module_names - {"numpy"},
        tuple(sorted(libraries)),
    )


def _modules(names: Iterable[str]) -> Iterator[Module]:
    for name in source.with_imports(names):
        module = sys.modules[name]
        folders = tuple(module.__path__) if hasattr(module, "__path__") else None
        file = getattr(module, "__file__", None) or (folders and str(Path(folders[0], "__init__.py"))) or ""
        if file.endswith(".py"):
            yield Module(name, source.module_text(module), file, folders)
