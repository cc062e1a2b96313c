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
from collections.abc import Collection
from dataclasses import dataclass
from types import CodeType, FunctionType
from typing import Any, NamedTuple

import cloudpickle

from gmpb_adapters.user_code.description import Description
from gmpb_adapters.user_code.digest import Snapshot
from gmpb_adapters.user_code.ownership import home_of, is_library_name, is_users, shared_name
from gmpb_adapters.user_code.parts import CachedFunction, cached_settings
from gmpb_adapters.user_code.program import Program, program_of
from gmpb_adapters.user_code.settings import Settings
from gmpb_core.basics.errors import BadValueError

UNPICKLABLE = (pickle.PicklingError, TypeError, ValueError, RuntimeError, AttributeError)


@dataclass(frozen=True)
class PickledOptimizer:
    """An optimizer with its reaction and its detection, pickled for a worker. It is never stored.

    Attributes:
        by_value: a pickle that needs none of the user's modules, if there can be one.
        by_name: one that takes the user's functions and classes from the program's modules.
        program: what a worker must import first.
        code: the digest of the user's own code, if there is any.
        state: the digest of what that code reaches, with which a worker checks what its imports gave.
        strings: the texts and paths that the user's code and values hold.
        sources: the files of the user's code.
    """

    by_value: bytes | None
    by_name: bytes | None = None
    program: Program | None = None
    code: str | None = None
    state: str = ""
    strings: frozenset[str] = frozenset()
    sources: frozenset[str] = frozenset()


class _Payload(NamedTuple):
    """What a pickle holds. `roots` are the parts of the setup that are the user's."""

    setup: Any
    roots: Collection[object] = ()
    settings: Settings | None = None
    hidden_globals: Collection[tuple[FunctionType, dict[str, object]]] = ()


def pack(setup: object, roots: Collection[object], name: str, solver_module: str) -> PickledOptimizer:
    """Pickle a setup with the user's code as it is now.

    Args:
        setup: what `unpack` will return.
        roots: its parts that are the user's.
        name: the optimizer's, for messages.
        solver_module: the module that a worker imports in order to run it.
    """
    if not roots:
        return PickledOptimizer(_dumps(_Payload(setup)))
    snapshot = Snapshot(roots)
    reach = snapshot.reach
    snapshot.require_unedited(name)

    def dumps(by_value: Collection[str]) -> bytes:
        copied = (None, "__main__", *by_value)
        hidden = [(each, names) for each, names in reach.hidden_globals.items() if home_of(each) in copied]
        return _dumps(_Payload(setup, roots, snapshot.settings, hidden), by_value)

    modules = [each for each in reach.modules if each != "__main__" and each in sys.modules]
    by_value = by_name = None
    try:
        with contextlib.suppress(*UNPICKLABLE):  # The modules may hold a lock or a C library.
            by_value = None if reach.imports_late else dumps(modules)
        if modules or by_value is None:
            by_name = dumps(())
    except UNPICKLABLE as error:
        if by_value is None:
            raise BadValueError(
                f"{name} cannot be sent to a worker process ({error}); make such an object "
                "inside the function, or move the function to a module of its own"
            ) from error
    program = program_of(reach, solver_module)
    return PickledOptimizer(
        by_value, by_name, program, snapshot.code, reach.digest, snapshot.strings, snapshot.sources
    )


def choose_pickle(pickled: PickledOptimizer) -> bytes:
    """Return the pickle that gives the study's code, in a worker that has loaded the program."""
    if pickled.by_name:
        with contextlib.suppress(
            AttributeError, ImportError, ValueError
        ):  # The code changed after its import.
            payload = _load(pickled.by_name)
            reach = Description(payload.roots)
            reach.add(payload.settings.as_they_are() if payload.settings else ())
            if reach.digest == pickled.state:
                return pickled.by_name
    if pickled.by_value is None:
        raise RuntimeError(
            "importing your modules in a worker gave other code or values than the study began with, and "
            "they cannot be copied to it: a file was edited after it was imported, or a module-level value "
            "was changed or differs at each import"
        )
    return pickled.by_value


def unpack(content: bytes) -> Any:
    """Return the setup in a pickle, and make the settings that came with it in this process."""
    return _load(content).setup


def _load(content: bytes) -> _Payload:
    payload: _Payload = pickle.loads(content)
    for function, variables in payload.hidden_globals:
        function.__globals__.update(variables)
    if payload.settings:
        payload.settings.apply()
    return payload


def _dumps(payload: _Payload, by_value: Collection[str] = ()) -> bytes:
    with contextlib.ExitStack() as stack:
        for name in set(by_value) - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        _Pickler(file := io.BytesIO()).dump(payload)
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CachedFunction) and is_users(value.__module__):  # Else it would go by name.
            return _cached, (value.__wrapped__, value.cache_parameters(), *cached_settings(value))
        if isinstance(value, functools.cached_property):  # Up to Python 3.11 it holds a lock.
            return type(value), (value.func,), {"attrname": value.attrname}
        if isinstance(value, CodeType):  # cloudpickle may drop the file's name, which a traceback needs.
            return marshal.loads, (marshal.dumps(value),)
        if (
            isinstance(value, FunctionType)
            and is_library_name(value)
            and is_users(home_of(value) or "__main__")
        ):
            # This is the user's patch, which has taken the name of the function that it replaces.
            return self._dynamic_function_reduce(value)
        if name := shared_name(value):  # A copy of a global generator would escape the run's seed.
            return pkgutil.resolve_name, (":".join(name),)
        return super().reducer_override(value)


def _cached(function: Any, parameters: dict[str, Any], *held: object) -> Any:
    """Cache a function anew. If it held settings, it returns those."""
    return functools.lru_cache(**parameters)((lambda: held[0]) if held else function)
