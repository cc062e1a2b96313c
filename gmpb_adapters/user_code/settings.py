"""The settings that the user's program has made in libraries.

A worker does not run the script, so it would lack them. They go into the digest, and travel to the worker.
These settings are covered:

- the context of `decimal`, the errors that NumPy raises, and the precision of mpmath, PyTorch and JAX;
- the filters of `warnings`, if one of them raises errors and the optimizer names a class of warnings;
- a user's function or class that has been put into a library, and the classes of DEAP's `creator`;
- what the script assigns in a library that the optimizer uses, as in `library.config.level = 2`;
- the plain data that a library's Python function keeps, if the script calls that function as a statement;
- the dict, namespace or object of a user's class that a cached function without parameters holds;
- the plain data of a user's module that the script imports, and that the optimizer imports only as it runs.

Those that are found through the script's source are missed if it comes from a terminal or a pipe.
A setting that cannot be pickled or put in place stops the study or fails its runs.
"""

import builtins
import contextlib
import importlib
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from types import FunctionType
from typing import Any, NamedTuple, Self

from gmpb_adapters.user_code import source
from gmpb_adapters.user_code.description import Description
from gmpb_adapters.user_code.ownership import (
    COMMON_PACKAGES,
    FRAMEWORK_PACKAGES,
    OUR_PACKAGES,
    is_users,
    package_of,
)
from gmpb_adapters.user_code.places import ABSENT, Place, assigned_places, data_places, patched_places

PROCESS_PACKAGES = frozenset(
    ("sys", "os", "builtins", "warnings", "logging", "matplotlib", "tqdm", "IPython")
)
"""Settings in these packages affect only the process and its output. Environment variables are inputs."""


class Switch(NamedTuple):
    """A setting that a library keeps where no attribute shows it. The functions take the library's module."""

    read: Callable[[Any], object]
    write: Callable[[Any, Any], object]
    usual: object


def _read_decimal(decimal: Any) -> object:
    context = decimal.getcontext()
    traps = sorted(signal.__name__ for signal, is_trapped in context.traps.items() if is_trapped)
    return context.prec, context.rounding, context.Emin, context.Emax, context.capitals, context.clamp, traps


def _write_decimal(decimal: Any, fields: Any) -> None:
    decimal.setcontext(decimal.Context(*fields[:-1], traps=[getattr(decimal, name) for name in fields[-1]]))


def _read_numpy(numpy: Any) -> list[str]:
    return sorted(error for error, action in numpy.geterr().items() if action == "raise")


def _write_numpy(numpy: Any, raised: list[str]) -> None:
    numpy.seterr(**dict.fromkeys(_read_numpy(numpy), "warn") | dict.fromkeys(raised, "raise"))


SWITCHES = {
    "decimal": Switch(
        _read_decimal,
        _write_decimal,
        (28, "ROUND_HALF_EVEN", -999999, 999999, 1, 0, ["DivisionByZero", "InvalidOperation", "Overflow"]),
    ),
    "numpy": Switch(_read_numpy, _write_numpy, []),
    "mpmath": Switch(
        lambda mpmath: mpmath.mp.prec, lambda mpmath, bits: setattr(mpmath.mp, "prec", bits), 53
    ),
    "torch": Switch(
        lambda torch: str(torch.get_default_dtype()).removeprefix("torch."),
        lambda torch, name: torch.set_default_dtype(getattr(torch, name)),
        "float32",
    ),
    "jax": Switch(
        lambda jax: jax.config.jax_enable_x64, lambda jax, on: jax.config.update("jax_enable_x64", on), False
    ),
}


@dataclass(frozen=True)
class Settings:
    """The settings that bear on some code.

    Attributes:
        switches: the values of those `SWITCHES` that are not as usual.
        values: the value at each place that the user's program may have changed.
        recursion_limit: Python's limit. It is no part of the digest, because a notebook raises it unasked.
    """

    switches: dict[str, object]
    values: dict[Place, object]
    recursion_limit: int

    @classmethod
    def of(cls, reach: Description) -> Self:
        """Read the settings from this process."""
        values = {place: place.read() for place in sorted(set(_places(reach)), key=repr)}
        present = {place: value for place, value in values.items() if value is not ABSENT}
        return cls(_read_switches(), present, sys.getrecursionlimit())

    def apply(self) -> None:
        """Make the settings in this process. An equal value stays, since others may hold it too."""
        for place, value in self.values.items():
            importlib.import_module(place.module)
            if Description([place.read()]).digest != Description([value]).digest:
                place.write(value)
        _write_switches(self.switches)
        sys.setrecursionlimit(max(self.recursion_limit, sys.getrecursionlimit()))

    def as_they_are(self) -> list[object]:
        """Return what these switches and places hold now, for a digest."""
        return [_read_switches(), *((tuple(place), place.read()) for place in self.values)]


@contextlib.contextmanager
def switches_restored() -> Iterator[None]:
    """Undo what a run in this process does to the `SWITCHES`, so that the next starts as this one did."""
    before = _read_switches()
    try:
        yield
    finally:
        _write_switches(before)


def modules_of(packages: Iterable[str]) -> list[str]:
    """Return the names of the imported modules of these packages."""
    prefixes = tuple(f"{package}." for package in packages)
    return [name for name in list(sys.modules) if f"{name}.".startswith(prefixes)]


def _read_switches() -> dict[str, object]:
    values = {name: switch.read(sys.modules[name]) for name, switch in SWITCHES.items() if _is_loaded(name)}
    return {name: value for name, value in values.items() if value != SWITCHES[name].usual}


def _write_switches(wanted: dict[str, object]) -> None:
    present = _read_switches()
    for name in wanted.keys() | present.keys():
        if wanted.get(name) != present.get(name):
            SWITCHES[name].write(importlib.import_module(name), wanted.get(name, SWITCHES[name].usual))


def _is_loaded(name: str) -> bool:
    return sys.modules.get(name) is not None and not is_users(name)


def _places(reach: Description) -> Iterator[Place]:
    packages = set(map(package_of, reach.libraries)) - OUR_PACKAGES - PROCESS_PACKAGES
    # The whole of a library is searched for patches, unless it is one of the large ones that all code uses.
    searched = modules_of(packages - (COMMON_PACKAGES - FRAMEWORK_PACKAGES))
    named = [name for name in reach.libraries | reach.submodules if package_of(name) in packages]
    yield from patched_places({*searched, *named})
    for kind in reach.built_to_order:
        yield Place(kind.__module__, (kind.__name__,))
    for function in filter(_shares_operators, reach.named):
        yield Place(function.__module__, (*function.__qualname__.split("."), "__defaults__"))
    used = [*reach.named, *(vars(builtins).get(name) for name in reach.names)]
    catches_warnings = any(isinstance(each, type) and issubclass(each, Warning) for each in used)
    if catches_warnings and any(action == "error" for action, *_ in warnings.filters):
        yield Place("warnings", ("filters",))
    script, running = sys.modules["__main__"], frozenset(function.__name__ for function in reach.functions)
    modules = [
        sys.modules[name] for name in source.with_imports([*reach.modules, *source.imported_by(script)])
    ]
    for module in (script, *modules):
        yield from assigned_places(module, packages, running)
    for name in source.imported_by(script):
        if _may_import_late(reach, name):
            yield from data_places(name)


def _may_import_late(reach: Description, module_name: str) -> bool:
    """Whether the code may import one of the user's modules as it runs, and so get it afresh in a worker."""
    if reach.imports_late and module_name in reach.modules:
        return True
    is_named = package_of(module_name) in map(package_of, reach.strings)
    return is_named and not reach.names.isdisjoint(("import_module", "__import__"))


def _shares_operators(function: object) -> bool:
    """Return whether a function has a framework's object as a default, as pymoo's GA has."""
    defaults = function.__defaults__ or () if isinstance(function, FunctionType) else ()
    return any(package_of(type(default).__module__) in FRAMEWORK_PACKAGES for default in defaults)
