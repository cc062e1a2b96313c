"""A digest of installed packages, so that a reinstalled algorithm makes other runs."""

import importlib.metadata
import sys
from collections.abc import Iterable, Iterator

from gmpb_adapters.optimizers.frameworks import RECORDED_DISTRIBUTIONS
from gmpb_core.digests import digest


def installed_digest(packages: Iterable[str]) -> str:
    """From the installer's own record of their files. A version would miss a reinstall of the same one.

    Python and the libraries whose versions every result holds are left out.
    """
    wanted = set(packages) - set(RECORDED_DISTRIBUTIONS) - sys.stdlib_module_names
    providers = importlib.metadata.packages_distributions() if wanted else {}
    marks = {
        mark for package in wanted for name in providers.get(package, ()) for mark in _marks(name, package)
    }
    return digest(sorted(marks))


def _marks(name: str, package: str) -> Iterator[str]:
    distribution = importlib.metadata.distribution(name)
    yield f"{name} {distribution.version}"
    for file in distribution.files or ():
        if file.hash and file.parts[0].partition(".")[0] == package and file.suffix != ".pyc":
            yield f"{file} {file.hash.value}"
