"""How an optimizer travels to a worker. The code that runs there is the code that names the run.

The source of the user's modules goes along, so a worker needs no file and sees no later edit. The worker runs
their top level, as an import would. If that gives other functions or values than the study has in memory, as
after `mine.STEP = 2`, it takes a copy of those in memory.
"""

import contextlib
import functools
import io
import marshal
import pickle
import pkgutil
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from types import CodeType
from typing import Any

import cloudpickle

from gmpb_adapters.optimizers.own_code.digest import Reach
from gmpb_adapters.optimizers.own_code.ownership import is_users, shared_name
from gmpb_adapters.optimizers.own_code.program import Program, program_of
from gmpb_adapters.optimizers.own_code.surprises import surprises
from gmpb_adapters.optimizers.setup import OptimizerSetup
from gmpb_adapters.warning import warn

UNPICKLABLE = (pickle.PicklingError, TypeError, ValueError, RuntimeError, AttributeError)
CachedFunction = type(functools.cache(len))


@dataclass(frozen=True)
class PickledOptimizer:
    """A pickled `OptimizerSetup`. It is never stored.

    Attributes:
        by_value: a pickle that needs none of the user's modules, if there can be one.
        by_name: one that takes the user's functions and classes from the program's modules.
        program: what a worker must import first.
        code: the digest of the user's own code, if there is any.
        state: the `Reach.state` of that code.
        strings: the texts and paths that the user's code and values hold.
    """

    by_value: bytes | None
    by_name: bytes | None = None
    program: Program | None = None
    code: str | None = None
    state: str = ""
    strings: frozenset[str] = frozenset()


def pack(setup: OptimizerSetup) -> PickledOptimizer:
    """Take the user's code as it is now."""
    if not (roots := setup.own_code):
        return PickledOptimizer(_dumps(setup))
    reach = Reach(roots)
    for message in surprises(reach, setup.solver.name):
        warn(message)
    modules = [name for name in reach.modules if name != "__main__" and name in sys.modules]
    by_value = by_name = None
    try:
        with contextlib.suppress(*UNPICKLABLE):  # The modules may hold a lock or a C library.
            by_value = None if reach.imports_late else _dumps(setup, reach.registered, modules)
        if modules or by_value is None:
            by_name = _dumps(setup, reach.registered)
    except UNPICKLABLE as error:
        if by_value is None:
            raise ValueError(
                f"{setup.solver.name} cannot be sent to a worker process ({error}); make such an object "
                "inside the function, or move the function to a module of its own"
            ) from error
    program = program_of(reach, type(setup.solver).__module__)
    return PickledOptimizer(by_value, by_name, program, reach.code(), reach.state, frozenset(reach.strings))


def choose_pickle(pickled: PickledOptimizer, imported: bool) -> bytes:
    """The pickle that gives the study's code, in a worker whose program has been `imported` or has failed."""
    if pickled.by_name and imported:
        with contextlib.suppress(AttributeError, ImportError):  # It was defined after the import.
            if Reach(unpack(pickled.by_name).own_code).state == pickled.state:
                return pickled.by_name
    if pickled.by_value is None:
        raise RuntimeError(
            "importing your modules in a worker gave other code or values than the study began with, and "
            "they cannot be copied to it: a file was edited after it was imported, or a module-level value "
            "was changed or differs at each import"
        )
    return pickled.by_value


def unpack(content: bytes) -> OptimizerSetup:
    """The setup in a pickle."""
    setup: OptimizerSetup = pickle.loads(content)[1]
    return setup


def _dumps(setup: OptimizerSetup, registered: Iterable[type] = (), by_value: Iterable[str] = ()) -> bytes:
    """Unpickling the `registered` classes has their library register them again."""
    with contextlib.ExitStack() as stack:
        for name in set(by_value) - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        _Pickler(file := io.BytesIO()).dump((list(registered), setup))
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CachedFunction) and is_users(value.__module__):  # Else it would go by name.
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, functools.cached_property):  # Up to Python 3.11 it holds a lock.
            return type(value), (value.func,), {"attrname": value.attrname}
        if isinstance(value, CodeType):  # cloudpickle may drop the file's name, which a traceback needs.
            return marshal.loads, (marshal.dumps(value),)
        if name := shared_name(value):  # A copy of a global generator would escape the run's seed.
            return pkgutil.resolve_name, (":".join(name),)
        return super().reducer_override(value)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
