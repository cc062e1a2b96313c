"""Which modules are the user's, and which belong to Python or to an installed package."""

import builtins
import functools
import importlib.util
import site
import sys
import sysconfig
from pathlib import Path

from gmpb_adapters.versions import RECORDED_DISTRIBUTIONS

OUR_PACKAGES = frozenset(("gmpb_adapters", "gmpb_core", "gmpb_pymoo", "gmpb_nevergrad"))
LIBRARY_PACKAGES = OUR_PACKAGES | {"pymoo", "nevergrad"}
"""These never count as the user's own code, even where they are installed from a working copy."""
COMMON_PACKAGES = LIBRARY_PACKAGES | {*RECORDED_DISTRIBUTIONS} | sys.stdlib_module_names


def package_of(module_name: str) -> str:
    """The first part of a module's name."""
    return module_name.partition(".")[0]


def is_users(module_name: str) -> bool:
    """Whether a module is the user's: neither part of Python nor installed in site-packages."""
    package = package_of(module_name)
    if package == "__main__":
        return True
    if package in LIBRARY_PACKAGES or not package:
        return False
    if package in sys.modules:
        spec = getattr(sys.modules[package], "__spec__", None)
    else:
        spec = importlib.util.find_spec(package)
    if spec is None:  # It was made by `exec`, or loaded from a path.
        return package not in sys.stdlib_module_names
    places = [spec.origin] if spec.has_location else spec.submodule_search_locations or []
    return any(not is_installed(str(place)) for place in places)


@functools.cache
def is_installed(place: str) -> bool:
    """Whether a path lies in Python's own folders or in site-packages."""
    path = Path(place).resolve()
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages()]
    in_folder = any(path.is_relative_to(Path(folder).resolve()) for folder in folders)
    return in_folder or "site-packages" in path.parts


def shared_name(value: object) -> tuple[str, str] | None:
    """The module and name of an object that a library keeps for all to share, such as `os.environ`.

    Above all these are the global random generators, which `from numpy.random import uniform` brings in.
    """
    module = sys.modules.get(type(value).__module__)
    if module is None or module is builtins or isinstance(value, type) or is_users(module.__name__):
        return None
    return next(((module.__name__, name) for name, item in vars(module).items() if item is value), None)
