"""Places in a library that hold a setting, and which of them the user's program has written to."""

import ast
import contextlib
import contextvars
import enum
import functools
import importlib
import inspect
import sys
from collections.abc import Collection, Iterable, Iterator
from types import FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple, Self

import numpy as np

from gmpb_adapters.user_code import source
from gmpb_adapters.user_code.compiled import compiled
from gmpb_adapters.user_code.ownership import COMMON_PACKAGES, is_users, package_of
from gmpb_adapters.user_code.parts import is_resource, members

PLAIN = (type(None), int, float, complex, str, bytes, enum.Enum, np.generic, np.dtype)
ABSENT = object()


class Place(NamedTuple):
    """The way from a module to a value. A step is an attribute's name, or a tuple that holds a key."""

    module: str
    steps: tuple[Any, ...] = ()

    def then(self, step: object) -> Self:
        """Return the place one step further. A way that passes through a module starts anew from it."""
        further = type(self)(self.module, (*self.steps, step))
        found = further.find()
        is_module = isinstance(found, ModuleType) and sys.modules.get(found.__name__) is found
        return type(self)(found.__name__) if is_module else further

    def find(self) -> Any:
        """Return the object at this place, or `ABSENT`."""
        found: Any = sys.modules.get(self.module, ABSENT)
        for step in self.steps:
            try:
                found = getattr(found, step) if isinstance(step, str) else found[step[0]]
            except (AttributeError, LookupError, TypeError):
                return ABSENT
        return found

    def read(self) -> Any:
        """Return the setting that is there, or `ABSENT`. A class's member is taken as the class holds it."""
        owner, found = self._owner(), self.find()
        if isinstance(owner, type) and isinstance(self.steps[-1], str):
            found = vars(owner).get(self.steps[-1], found)
        return found.get(ABSENT) if isinstance(found, contextvars.ContextVar) else found

    def write(self, value: object) -> None:
        """Put a setting there. A list is filled anew, because other modules may hold it too."""
        importlib.import_module(self.module)
        present, step = self.find(), self.steps[-1]
        if self._owner() is ABSENT or self._owner() is None:
            raise RuntimeError(
                f"your script has made a setting in {self.module} ({self.steps[0]}) that cannot be carried "
                "to a worker; make it inside your optimizer, or at the top level of its module"
            )
        if isinstance(present, contextvars.ContextVar):
            present.set(value)
        elif type(present) is list and type(value) is list:
            present[:] = value
        elif isinstance(step, str):
            setattr(self._owner(), step, value)
        else:
            self._owner()[step[0]] = value

    def _owner(self) -> Any:
        return Place(self.module, self.steps[:-1]).find()


def patched_places(module_names: Iterable[str]) -> Iterator[Place]:
    """Yield the places in these modules and in their classes that hold a function or class of the user's."""

    @functools.cache
    def is_own(name: object) -> bool:
        return isinstance(name, str) and name in sys.modules and is_users(name)

    for name in module_names:
        for key, item in list(getattr(sys.modules.get(name), "__dict__", {}).items()):
            if is_own(home := _written_in(item)):
                yield Place(name, (key,))
            elif home == name and issubclass(type(item), type):
                inner = vars(item).items()
                yield from (Place(name, (key, each)) for each, held in inner if is_own(_written_in(held)))


def assigned_places(
    module: ModuleType, packages: Collection[str], skipped: frozenset[str]
) -> Iterator[Place]:
    """Yield the places in these packages that a script or a module assigns to, itself or through a bare call.

    The functions whose names are `skipped` are left out.
    """
    texts = source.texts_of(module)
    scope = dict(each for text in texts for each in _imported(text))
    for node in (each for text in texts for each in _writing_nodes(text, skipped)):
        places: Iterable[Place] = ()
        if isinstance(node, ast.Assign) and isinstance(target := node.targets[0], ast.Name):
            if alias := _place_of(node.value, scope):
                scope[target.id] = alias
        elif isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store):
            places = _assigned(node, scope)
        elif isinstance(node, ast.Expr | ast.withitem):
            call = node.value if isinstance(node, ast.Expr) else node.context_expr
            places = _called(call.func, scope) if isinstance(call, ast.Call) else ()
        yield from (place for place in places if place.steps and package_of(place.module) in packages)


def data_places(module_name: str) -> Iterator[Place]:
    """Yield the places of a module's plain data, and of the plain data inside its other objects."""
    for name, value in members(sys.modules[module_name]).items():
        if name.startswith("__") or callable(value) or isinstance(value, ModuleType):
            continue
        place = Place(module_name, (name,))
        yield from [place] if _is_plain(value) else _plain_parts(place)


def _written_in(item: Any) -> object:
    kind = type(item)
    if kind is FunctionType:
        return item.__globals__.get("__name__")
    if kind in (classmethod, staticmethod, MethodType):
        return _written_in(item.__func__)
    if kind in (property, functools.partial):
        return _written_in(item.fget if kind is property else item.func)
    module = (item if issubclass(kind, type) else kind).__module__
    return module if isinstance(module, str) else None


@functools.lru_cache(maxsize=1024)
def _writing_nodes(text: str, skipped: frozenset[str]) -> list[ast.AST]:
    """Return the assignments, their targets and the bare expressions of a source, in their order."""
    found, pending = [], list[ast.AST](reversed(source.parsed(text).body))
    while pending:
        node = pending.pop()
        if isinstance(node, ast.FunctionDef) and node.name in skipped:
            continue
        is_target = isinstance(getattr(node, "ctx", None), ast.Store)
        if is_target or isinstance(node, ast.Assign | ast.Expr | ast.withitem):
            found.append(node)
        pending += reversed(list(ast.iter_child_nodes(node)))
    return found


def _imported(text: str) -> Iterator[tuple[str, Place]]:
    """Yield each name that an import statement binds, with the place that it stands for."""
    for node in source.import_statements(text):
        for alias in node.names:
            if isinstance(node, ast.Import):
                package = package_of(alias.name)
                yield alias.asname or package, Place(alias.name if alias.asname else package)
            elif not node.level and node.module in sys.modules:
                names = list(vars(sys.modules[node.module])) if alias.name == "*" else [alias.name]
                yield from ((alias.asname or name, Place(node.module).then(name)) for name in names)


def _place_of(node: ast.expr, scope: dict[str, Place]) -> Place | None:
    """Return the place that a chain of attributes and constant keys names, if it starts at an import."""
    if isinstance(node, ast.Name):
        return scope.get(node.id)
    if not isinstance(node, ast.Attribute | ast.Subscript) or not (owner := _place_of(node.value, scope)):
        return None
    if is_users(owner.module) and owner.steps:  # A property of the user's must not be run.
        return None
    if isinstance(node, ast.Attribute):
        return owner.then(node.attr)
    is_key = isinstance(node.slice, ast.Constant) and hasattr(type(owner.find()), "__setitem__")
    return owner.then((node.slice.value,)) if is_key else None  # type: ignore[attr-defined]


def _assigned(target: ast.expr, scope: dict[str, Place]) -> Iterator[Place]:
    """Yield the target's place. If a call or a computed key hides it, yield all that could be meant."""
    if place := _place_of(target, scope):
        yield place
        return
    while isinstance(target, ast.Attribute | ast.Subscript):
        target = target.value
        if place := _place_of(target, scope):
            yield from _plain_parts(place)
            return
    if isinstance(target, ast.Call):
        yield from _called(target.func, scope)


def _called(callee: ast.expr, scope: dict[str, Place]) -> Iterator[Place]:
    """Yield the plain data of a method's object, and the plain data that a library's function names."""
    if not (place := _place_of(callee, scope)) or is_users(place.module):
        return
    if package_of(place.module) in COMMON_PACKAGES:  # What their functions set is in `settings.SWITCHES`.
        return
    if len(place.steps) > 1:
        yield from _plain_parts(Place(place.module, place.steps[:-1]))
    function = place.find()
    with contextlib.suppress(ValueError):
        function = inspect.unwrap(getattr(function, "__func__", function))
    if isinstance(function, FunctionType):
        yield from _named_data(function)


def _named_data(function: FunctionType) -> Iterator[Place]:
    """Yield the plain data that a function names, itself or through a helper in its own module."""
    scope, names = function.__globals__, set(compiled(function.__code__).names)
    for helper in [scope.get(name) for name in names]:
        if isinstance(helper, FunctionType) and helper.__globals__ is scope:
            names |= compiled(helper.__code__).names
    for named in (Place(scope.get("__name__", "")).then(name) for name in names & scope.keys()):
        is_module = not named.steps
        for place in (
            [named.then(name) for name in names & vars(named.find()).keys()] if is_module else [named]
        ):
            yield from _plain_parts(place)


def _plain_parts(place: Place, depth: int = 2) -> Iterator[Place]:
    """Yield the place if it holds plain data, or else the places of the plain data inside it."""
    if not place.steps or (value := place.read()) is ABSENT or str(place.steps[-1]).startswith("__"):
        return
    if type(value) is dict and not isinstance(place.find(), contextvars.ContextVar):
        steps: list[Any] = [(key,) for key in value if _is_plain(key)]
    elif _is_plain(value):
        yield place
        return
    else:
        steps = [] if isinstance(value, FunctionType) or is_resource(value) else list(members(value))
    for step in steps if depth else ():
        yield from _plain_parts(place.then(step), depth - 1)


def _is_plain(value: Any) -> bool:
    if type(value) in (list, tuple, set, frozenset, dict):
        return all(map(_is_plain, value.items() if type(value) is dict else value))
    return isinstance(value, PLAIN) or (isinstance(value, type) and issubclass(value, PLAIN))
