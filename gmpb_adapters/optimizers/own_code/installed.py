"""What tells one build of an installed package from another."""

import csv
import functools
import importlib.metadata
import sys
from collections.abc import Iterable, Mapping


def installed_marks(packages: Iterable[str]) -> list[str]:
    """Versions, and the installer's own hashes of the Python files, which show a reinstall of one version.

    Compiled files are left out, because they differ from one Python to another.
    """
    marks = set()
    for package in packages:
        for name in _providers(tuple(sys.path)).get(package, ()):
            distribution = importlib.metadata.distribution(name)
            marks.add(f"{name} {distribution.version}")
            for path, mark, *_ in filter(
                None, csv.reader((distribution.read_text("RECORD") or "").splitlines())
            ):
                if path.endswith(".py") and path.removesuffix(".py").partition("/")[0] == package:
                    marks.add(f"{path} {mark}")
    return sorted(marks)


@functools.lru_cache(maxsize=4)
def _providers(path: tuple[str, ...]) -> Mapping[str, list[str]]:
    """This reads every distribution on the path, which takes a good part of a second."""
    return importlib.metadata.packages_distributions()
