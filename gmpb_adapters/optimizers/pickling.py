"""How an optimizer travels to a worker. The code that runs there is the code that names the run."""

import contextlib
import functools
import io
import marshal
import pickle
import pkgutil
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import cloudpickle

from gmpb_adapters.optimizers.digests.code import UserCode, extends_a_framework, is_users, library_name
from gmpb_adapters.optimizers.setup import OptimizerSetup
from gmpb_adapters.optimizers.user import FunctionSolver, importable

UNPICKLABLE = (pickle.PicklingError, TypeError, ValueError, RuntimeError, AttributeError)
CachedFunction = type(functools.cache(len))


@dataclass(frozen=True)
class PickledOptimizer:
    """A pickled `OptimizerSetup`. It is never stored.

    Attributes:
        content: the pickle.
        code: the digest of the user's own code in it, if there is any.
        folders: where the user's modules lie, if the worker has to import them itself.
    """

    content: bytes
    code: str | None = None
    folders: tuple[str, ...] | None = None


def pack(setup: OptimizerSetup) -> PickledOptimizer:
    """The user's code goes along whole if it can, so a worker needs no file and sees no later edit."""
    with importable(Path.cwd()):
        try:
            return _pack(setup)
        except UNPICKLABLE as error:
            raise ValueError(
                f"{setup.solver.name} cannot be sent to a worker process ({error}); make such an object "
                "inside the function, or move the function to a module of its own"
            ) from error


def unpack(pickled: PickledOptimizer) -> OptimizerSetup:
    """The setup in a pickle, with state of its own. This is for a worker, whose import path it extends."""
    sys.path += [folder for folder in pickled.folders or () if folder not in sys.path]
    setup: OptimizerSetup = pickle.loads(pickled.content)
    if pickled.folders is not None and UserCode(_users_callables(setup)).digest != pickled.code:
        raise RuntimeError(
            f"the code of {setup.solver.name} that this worker imported is not the code that the study "
            "began with: a file was edited, or a value in its module differs from process to process"
        )
    return setup


def _pack(setup: OptimizerSetup) -> PickledOptimizer:
    roots = _users_callables(setup)
    if not roots:
        return PickledOptimizer(_Pickler.dumps(setup))
    code = UserCode(roots)
    modules = [sys.modules[name] for name in sorted(code.modules - {"__main__"}) if name in sys.modules]
    whole = None if code.imports_late else _by_value(setup, modules)
    if whole is not None:
        return PickledOptimizer(whole, code.digest)
    return PickledOptimizer(
        _Pickler.dumps(setup), code.digest, tuple(str(Path(entry).absolute()) for entry in sys.path)
    )


def _by_value(setup: OptimizerSetup, modules: Iterable[Any]) -> bytes | None:
    """None if the modules hold what no pickle can, such as a lock or a C library."""
    with contextlib.ExitStack() as stack:
        for module in modules:
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return _Pickler.dumps(setup)
        except UNPICKLABLE:
            return None


def _users_callables(setup: OptimizerSetup) -> list[object]:
    """The user's optimizer and reaction, or the user's classes and functions in a framework's object."""
    if isinstance(setup.solver, FunctionSolver):
        found = [value for value in vars(setup.solver).values() if callable(value)]
    else:
        pickler = _Pickler(io.BytesIO())
        pickler.dump(setup.solver)
        found = sorted(pickler.own, key=lambda item: (item.__module__, item.__qualname__))
    return [*found, setup.reaction] if callable(setup.reaction) else found


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Notes the user's classes and functions as it meets them."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.own: list[Any] = []

    @classmethod
    def dumps(cls, value: object) -> bytes:
        file = io.BytesIO()
        cls(file).dump(value)
        return file.getvalue()

    def reducer_override(self, value: Any) -> Any:
        is_code = isinstance(value, type | FunctionType)
        if is_code and (is_users(value.__module__ or "") or extends_a_framework(value)):
            self.own.append(value)
        if isinstance(value, CachedFunction) and is_users(value.__module__):  # Else it would go by name.
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, functools.cached_property):  # Up to Python 3.11 it holds a lock.
            return type(value), (value.func,), {"attrname": value.attrname}
        if isinstance(value, CodeType):  # cloudpickle may drop the file's name, which a traceback needs.
            return marshal.loads, (marshal.dumps(value),)
        if name := library_name(value):  # A copy of a global generator would escape the run's seed.
            return pkgutil.resolve_name, (":".join(name),)
        return super().reducer_override(value)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
