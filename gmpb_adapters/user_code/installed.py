"""What tells one build of an installed package from another."""

import csv
import functools
import hashlib
import importlib.metadata
import importlib.util
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from gmpb_adapters.user_code.ownership import COMMON_PACKAGES, package_of

CODE_SUFFIXES = (".py", ".so", ".pyd")


def installed_marks(modules: Iterable[str]) -> list[str]:
    """Return the versions of these modules' packages, and the hashes that their installer recorded.

    The hashes show a reinstall under one version. A package that no installer recorded counts by its files.
    """
    marks = set()
    for package in set(map(package_of, modules)) - COMMON_PACKAGES:
        recorded = set()
        for name in _providers(tuple(sys.path)).get(package, ()):
            distribution = importlib.metadata.distribution(name)
            marks.add(f"{name} {distribution.version}")
            rows = filter(None, csv.reader((distribution.read_text("RECORD") or "").splitlines()))
            recorded |= {f"{path} {mark}" for path, mark, *_ in rows if _is_code_of(package, path)}
        marks |= recorded or set(_file_marks(package))
    return sorted(marks)


def _is_code_of(package: str, path: str) -> bool:
    return path.endswith(CODE_SUFFIXES) and path.partition("/")[0].partition(".")[0] == package


def _file_marks(package: str) -> Iterator[str]:
    module = sys.modules.get(package)
    spec = getattr(module, "__spec__", None) if module else importlib.util.find_spec(package)
    if spec is None:
        return
    files = [file for folder in spec.submodule_search_locations or () for file in Path(folder).rglob("*")]
    for file in files or [Path(spec.origin or "")]:
        if file.name.endswith(CODE_SUFFIXES) and file.is_file():
            yield f"{file.name} {hashlib.sha256(file.read_bytes()).hexdigest()}"


@functools.lru_cache(maxsize=4)
def _providers(path: tuple[str, ...]) -> Mapping[str, list[str]]:
    """Return the distributions of each package. Reading them takes most of a second, so it is cached."""
    return importlib.metadata.packages_distributions()
