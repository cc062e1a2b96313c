"""Which modules, classes and functions are the user's, and which belong to Python or to a library."""

import builtins
import functools
import importlib.util
import site
import sys
import sysconfig
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from gmpb_adapters.results.versions import RECORDED_DISTRIBUTIONS

OUR_PACKAGES = frozenset(("gmpb_adapters", "gmpb_core", "gmpb_pymoo", "gmpb_nevergrad"))
FRAMEWORK_PACKAGES = frozenset(("pymoo", "nevergrad"))
LIBRARY_PACKAGES = OUR_PACKAGES | FRAMEWORK_PACKAGES
"""These never count as the user's own code, even where they are installed from a working copy."""
COMMON_PACKAGES = LIBRARY_PACKAGES | {*RECORDED_DISTRIBUTIONS} | sys.stdlib_module_names
BINDING_MODULES = ("_cython_", "pybind11_builtins", "nanobind")
"""Compiled extensions keep their common types in modules of these names, which have no file."""
IMMUTABLE_TYPE, HEAP_TYPE = 1 << 8, 1 << 9


def package_of(module_name: str) -> str:
    """Return the first part of a module's name."""
    return module_name.partition(".")[0]


def is_users(module_name: str) -> bool:
    """Return whether a module is the user's: neither part of Python nor installed in site-packages."""
    package = package_of(module_name)
    if package == "__main__":
        return True
    if package in LIBRARY_PACKAGES or not package or package.startswith(BINDING_MODULES):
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
    """Return whether a path lies in Python's own folders or in site-packages."""
    path = Path(place).resolve()
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages()]
    in_folder = any(path.is_relative_to(Path(folder).resolve()) for folder in folders)
    return in_folder or "site-packages" in path.parts


def shared_name(value: object) -> tuple[str, str] | None:
    """Return the module and name of an object that a library keeps for all to share, such as `os.environ`.

    Above all these are the global random generators, which `from numpy.random import uniform` brings in.
    """
    module = sys.modules.get(type(value).__module__)
    if module is None or module is builtins or isinstance(value, type) or is_users(module.__name__):
        return None
    if package_of(module.__name__) in LIBRARY_PACKAGES:  # Such an object is a configuration.
        return None
    homes = module, sys.modules.get(package_of(module.__name__), module)
    return next(
        ((home.__name__, key) for home in homes for key, item in vars(home).items() if item is value), None
    )


def home_of(function: FunctionType) -> str | None:
    """Return the module that a function was written in, if any. `exec` and `wraps` fake its `__module__`."""
    name = function.__globals__.get("__name__")
    module = sys.modules.get(name) if isinstance(name, str) else None
    return name if getattr(module, "__dict__", None) is function.__globals__ else None


def is_library_name(value: Any) -> bool:
    """Return whether the object's module is a library's, and holds this very object under its name."""
    module, name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
    if not (isinstance(module, str) and isinstance(name, str)) or is_users(module):
        return False
    found: object = sys.modules.get(module)
    for part in name.split("."):
        found = getattr(found, "__dict__", {}).get(part)
    return found is value or (isinstance(found, classmethod | staticmethod) and found.__func__ is value)


def is_compiled_class(kind: type) -> bool:
    """Return whether a class was written in C, so that nobody can have changed it."""
    return not kind.__flags__ & HEAP_TYPE or bool(kind.__flags__ & IMMUTABLE_TYPE)


def is_built_to_order(kind: type) -> bool:
    """Return whether a library made this class for the user, as DEAP's `creator.create` does.

    Its name then leads back to it, but neither its module nor its package binds that name.
    """
    if package_of(kind.__module__) in COMMON_PACKAGES or is_compiled_class(kind) or not is_library_name(kind):
        return False
    functions = [item for item in vars(kind).values() if isinstance(item, FunctionType)]
    if any(each.__code__.co_qualname.startswith(f"{kind.__qualname__}.") for each in functions):
        return False
    modules = sys.modules[kind.__module__], sys.modules[package_of(kind.__module__)]
    bound = [_top_level_names(module) for module in modules if getattr(module, "__file__", None)]
    return all(names is not None and kind.__qualname__.partition(".")[0] not in names for names in bound)


@functools.cache
def _top_level_names(module: ModuleType) -> tuple[str, ...] | None:
    get_code = getattr(getattr(module.__spec__, "loader", None), "get_code", None)
    code = get_code(module.__name__) if get_code else None
    return code.co_names if code else None
