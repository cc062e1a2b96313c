"""From what a user calls an optimizer to a `Solver`.

Each family's module has `from_name(name, options)` and `listing()`; those of the frameworks also have
`from_object(optimizer, options)` and `stock_objects()`. They are imported on first use, because the
frameworks are slow to import. Whatever belongs to no family is the user's own, and goes to `user`.
"""

import importlib
from types import ModuleType
from typing import cast

from gmpb_adapters.solvers.base import Solver
from gmpb_adapters.solvers.untouched import import_family
from gmpb_core.basics.errors import BadValueError
from gmpb_core.basics.options import split_options

FRAMEWORKS = ("pymoo", "nevergrad")
FAMILIES = (*FRAMEWORKS, "baseline", "cooperative")


def family(name: str) -> ModuleType:
    """Return the module of one of `FAMILIES`."""
    module_name = f"{__name__}.{name}"
    return import_family(module_name, name) if name in FRAMEWORKS else importlib.import_module(module_name)


def find_solver(optimizer: object) -> Solver:
    """Return the solver for a name with options, a framework's configured object, or the user's optimizer."""
    from gmpb_adapters.solvers import user

    if isinstance(optimizer, str):
        name, options = split_options(optimizer)
        if "," in name:
            raise BadValueError(f"{name!r} names several optimizers; give each on its own, as in -o A -o B")
        prefix, _, rest = name.partition(":")
        if prefix.lower() not in FAMILIES:
            return user.from_name(name, options)
        return cast(Solver, family(prefix.lower()).from_name(rest, options))
    if framework := framework_of(optimizer):
        return cast(Solver, family(framework).from_object(optimizer, {}))
    return user.from_object(optimizer)


def framework_of(optimizer: object) -> str | None:
    """Return the framework that a class or an object comes from, if any."""
    lineage = optimizer.__mro__ if isinstance(optimizer, type) else type(optimizer).__mro__
    packages = {base.__module__.partition(".")[0] for base in lineage}
    return next((framework for framework in FRAMEWORKS if framework in packages), None)
