"""One walk over everything that some objects reach, which hashes it.

A pickler writes a description that is never loaded. What an installed library wrote goes in by its name, and
everything else by its value. An object that cannot be described is refused.
"""

import contextlib
import copy
import hashlib
import importlib.util
import os
import pickle
import sys
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from pathlib import PurePath
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, TypeVar

import numpy as np

from gmpb_adapters.user_code import ownership
from gmpb_adapters.user_code.compiled import Compiled, compiled
from gmpb_adapters.user_code.ownership import FRAMEWORK_PACKAGES, OUR_PACKAGES, is_users, package_of
from gmpb_adapters.user_code.parts import (
    MODULE_NOTES,
    UNCOPIED,
    CachedFunction,
    Parts,
    class_parts,
    is_resource,
    members,
    parts,
)
from gmpb_core.basics.errors import BadValueError

Value = TypeVar("Value")
NUMBERS = frozenset((bool, int, float))
WRITTEN_AS_IS = frozenset((type(None), bytes, tuple))
COMPUTING_NAMES = frozenset(("globals", "eval", "exec"))
"""A function that uses one of these may read any variable of its module."""
NOTEBOOK_NAMES = ("In", "Out", "exit", "quit", "get_ipython", "open")
IMPORTED_EARLY = FRAMEWORK_PACKAGES | {"deap"}
"""These hold objects that the user can make or change, so the walk imports them where a function would."""
LONGEST_PATH = 4096


class Description(pickle.Pickler):
    """All that can be reached from some objects.

    Attributes:
        modules: the names of the user's modules, in the order met.
        libraries: the names of the other modules.
        functions: the functions that count by their code.
        named: the classes and functions of libraries.
        submodules: the modules of libraries that a function reaches through attributes, as in `np.linalg`.
        built_to_order: the classes that a library has built for the user, and keeps in its own module.
        hidden_globals: the variables that a function may read, but that cloudpickle would not send with it.
        imports_late: whether a function imports one of the user's modules when it is called.
        empty_caches: the cached functions that hold nothing yet.
        names: the names of all the variables and attributes that the functions use.
        strings: the texts and the paths that were met.
        shared: by their ids, the objects that a copy must share, such as locks and global generators.
    """

    def __init__(self, roots: Iterable[object], *, sorts_sets: bool = True) -> None:
        self._hash = hashlib.sha256()
        super().__init__(SimpleNamespace(write=self._hash.update), protocol=4)
        self.fast = True  # The pickler's own memo would tell equal strings apart.
        self.modules: dict[str, None] = {}
        self.libraries: set[str] = set()
        self.functions: list[FunctionType] = []
        self.named: list[Any] = []
        self.submodules: set[str] = set()
        self.built_to_order: list[type] = []
        self.hidden_globals: dict[FunctionType, dict[str, object]] = {}
        self.imports_late = False
        self.empty_caches: list[Any] = []
        self.names: set[str] = set()
        self.strings: set[str] = set()
        self.shared: dict[int, object] = {}
        self._sorts_sets = sorts_sets
        self._seen: dict[int, tuple[bytes, object]] = {}  # The object is kept, so that its id is not reused.
        self._pending: deque[tuple[object, str]] = deque()
        self._place = ""
        self.add(roots)

    @property
    def digest(self) -> str:
        """The hash of all that has been added."""
        return self._hash.hexdigest()

    def add(self, roots: Iterable[object]) -> None:
        """Describe further objects. They wait in a queue, so that a long chain of them needs no recursion."""
        self._place = ""
        self.dump(tuple(roots))
        while self._pending:
            value, self._place = self._pending.popleft()
            try:
                described = self._describe(value)
            except Exception as error:  # An object's own `__reduce__` may raise anything.
                raise BadValueError(
                    f"your code holds a {type(value).__qualname__} object{self._place} that cannot be "
                    f"recorded ({error}), so its runs could not be told from those of other code; make the "
                    "object inside the function that uses it"
                ) from error
            self.dump(described)

    def persistent_id(self, value: Any) -> object:
        """Return what is written in place of a value: a plain number, or else the object's serial number."""
        kind = type(value)
        if kind in NUMBERS:
            return value
        if kind is str and len(value) <= LONGEST_PATH:
            self.strings.add(value)
        if kind is str or kind in WRITTEN_AS_IS:
            return None
        if kind is np.float64 or kind is np.bool_ or issubclass(kind, np.integer):
            return value.item()
        if kind is frozenset:  # Whether two equal ones are one object depends on how they were compiled.
            return "frozenset", self._in_order(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = b"%d" % len(self._seen), value
            self._pending.append((value, self._place))
        return self._seen[id(value)][0]

    def _describe(self, value: Any) -> Parts:
        kind = type(value)
        if kind in (list, dict):
            return kind.__name__, parts(value)
        if kind is set:
            return "set", self._in_order(value)
        if issubclass(kind, ModuleType):
            return self._module(value)
        if issubclass(kind, type):
            return self._class(value)
        if kind is FunctionType:
            return self._function(value)
        return self._object(value)

    def _in_order(self, items: Any) -> Parts:
        """Sort a set by its items' digests. Those ignore nested sets, which may lead back to this one."""
        if all(type(item) in (str, int) for item in items):
            return tuple(sorted(items, key=ascii))
        if not self._sorts_sets:
            return (len(items),)
        return tuple(sorted(items, key=lambda item: Description([item], sorts_sets=False).digest))

    def _object(self, value: Any) -> Parts:
        if shared := ownership.shared_name(value):
            self.shared[id(value)] = value
            return "shared", self._name(*shared)
        if is_resource(value):
            self.shared[id(value)] = value
            if isinstance(name := getattr(value, "name", None), str):
                self.strings.add(name)
            return "resource", type(value).__name__
        if isinstance(value, UNCOPIED):
            self.shared[id(value)] = value
        if isinstance(value, CachedFunction) and not value.cache_info().currsize:
            self.empty_caches.append(value)
        if isinstance(value, PurePath):
            self.strings.add(os.fspath(value))
        if callable(value) and isinstance(module := getattr(value, "__module__", None), str):
            wrapped = getattr(value, "__dict__", {}).get("__wrapped__")
            if ownership.is_library_name(value) and not _is_own_function(wrapped):
                return "compiled", self._name(module, value.__qualname__)
            self._note(module)
        return "object", type(value), parts(value)

    def _module(self, module: ModuleType) -> Parts:
        self.shared[id(module)] = module
        if not self._note(module.__name__):
            is_ours = package_of(module.__name__) in OUR_PACKAGES
            return "library", "" if is_ours else self._name(module.__name__, "")
        self._place = f" (in the module {module.__name__})"
        return "module", _script_variables(vars(module)) if module.__name__ == "__main__" else members(module)

    def _class(self, kind: type) -> Parts:
        if ownership.is_built_to_order(kind):
            self.built_to_order.append(kind)
        elif ownership.is_compiled_class(kind) or ownership.is_library_name(kind):
            self.named.append(kind)
            name = self._name(kind.__module__, kind.__qualname__)
            if package_of(kind.__module__) in FRAMEWORK_PACKAGES:
                return "framework's class", name, kind.__bases__, _framework_members(kind)
            return "library's class", name, _framework_bases(kind)
        self._note(kind.__module__)
        self._place = f" (in the class {kind.__name__})"
        return "class", class_parts(kind)

    def _function(self, function: FunctionType) -> Parts:
        home, code = ownership.home_of(function), function.__code__
        defaults = function.__defaults__, function.__kwdefaults__
        if home is None or self._note(home):
            self._place = f" (reached from {code.co_qualname})"
            variables = self._reach_of(function)
            body = compiled(code).digest, defaults, function.__closure__, members(function)
            return "function", function.__name__, body, variables
        if ownership.is_library_name(function) and not _is_own_function(vars(function).get("__wrapped__")):
            self.named.append(function)
            name = self._name(function.__module__, function.__qualname__)
            return "library's function", name, defaults if package_of(home) in FRAMEWORK_PACKAGES else None
        # The closure of `singledispatch` holds a cache, so only its registry counts.
        if home == "functools" and "registry" in vars(function):
            return "dispatcher", vars(function)["registry"]
        # A library has made it for the user, as a decorator does. Lambdas differ only in their code.
        origin = self._name(home, code.co_qualname), code.co_name == "<lambda>" and compiled(code).digest
        return "library's closure", origin, defaults, function.__closure__, members(function)

    def _reach_of(self, function: FunctionType) -> Parts:
        """Return the global variables, the modules and the members of libraries that a function uses."""
        code, scope = compiled(function.__code__), function.__globals__
        self.functions.append(function)
        self.names |= code.names
        self.strings |= code.strings
        computed: set[str] = set()
        if code.globals & COMPUTING_NAMES or {"sys", "modules"} <= code.names:
            computed = set(_script_variables(scope) if scope.get("__name__") == "__main__" else scope)
        used = (code.globals | computed) - MODULE_NOTES
        variables = {name: scope[name] for name in sorted(used) if name in scope}
        if hidden := variables.keys() & (computed | code.class_globals):
            self.hidden_globals[function] = {name: scope[name] for name in hidden}
        imported = tuple(self._late_imports(code, scope.get("__package__")))
        words, visited = sorted(code.names | code.strings), set[int]()
        held = (*variables.values(), *imported)
        in_libraries = tuple(each for value in held for each in self._in_library(value, words, visited))
        return tuple(variables.items()), imported, in_libraries

    def _late_imports(self, code: Compiled, package: str | None) -> Iterator[ModuleType]:
        """Import what the function would import of the user's modules and of `IMPORTED_EARLY`."""
        for statement in code.imports:
            # An error is left for the run to raise, if it ever reaches this import.
            with contextlib.suppress(Exception):
                name = importlib.util.resolve_name("." * statement.level + statement.module, package)
                if (is_own := self._note(name)) or package_of(name) in IMPORTED_EARLY:
                    __import__(name, fromlist=statement.members)
                    self.imports_late |= is_own
                    yield from (
                        sys.modules[name],
                        sys.modules[name if statement.members else package_of(name)],
                    )

    def _in_library(self, holder: object, words: list[str], visited: set[int]) -> Iterator[object]:
        """Yield what a function may find in a library's module that the user can have made or changed."""
        if not issubclass(type(holder), ModuleType) or id(holder) in visited:
            return
        visited.add(id(holder))
        name = vars(holder)["__name__"]
        if is_users(name) or package_of(name) in OUR_PACKAGES:
            return
        self.submodules.add(name)
        for value in [vars(holder)[word] for word in words if word in vars(holder)]:
            kind = value if issubclass(type(value), type) else type(value)
            if package_of(str(kind.__module__)) in FRAMEWORK_PACKAGES:
                is_registry = isinstance(value, Mapping)
                yield tuple(value[word] for word in words if word in value) if is_registry else value
            elif kind is value and ownership.is_built_to_order(value):
                yield value
            else:
                yield from self._in_library(value, words, visited)

    def _note(self, module_name: str) -> bool:
        """Record that a module is used, and return whether it is the user's."""
        if module_name not in self.libraries and (module_name in self.modules or is_users(module_name)):
            self.modules[module_name] = None
            return True
        self.libraries.add(module_name)
        return False

    def _name(self, module_name: str, name: str) -> bytes:
        """Return a name that survives a move of this library's modules, or of another's private ones."""
        self._note(module_name)
        module = "" if package_of(module_name) in OUR_PACKAGES else module_name.lstrip("_").partition("._")[0]
        return f"{module}:{name}".encode()


def copy_of(value: Value) -> Value:
    """Return a deep copy that still uses the same modules, files, locks and global generators."""
    shared = Description([value]).shared
    try:
        return copy.deepcopy(value, shared)
    except (TypeError, RuntimeError, pickle.PicklingError) as error:
        raise BadValueError(
            f"each run starts from a copy of your optimizer, but it cannot be copied ({error}); make such "
            "an object inside the method that uses it"
        ) from error


def _is_own_function(value: object) -> bool:
    return isinstance(value, FunctionType) and is_users(ownership.home_of(value) or "__main__")


def _framework_members(kind: type) -> dict[str, object]:
    """Return a class's data, and its methods with defaults, where operators that all objects share live."""

    def is_plain_method(name: str, item: object) -> bool:
        if not isinstance(item, FunctionType) or item.__defaults__ or item.__kwdefaults__:
            return False
        return item.__code__.co_qualname == f"{kind.__qualname__}.{name}"

    written = members(kind).items()
    return {name: item for name, item in written if not is_plain_method(name, item)}


def _framework_bases(kind: type) -> Parts:
    return tuple(base for base in kind.__mro__ if package_of(base.__module__) in FRAMEWORK_PACKAGES)


def _script_variables(scope: Mapping[str, object]) -> dict[str, object]:
    """Return a script's variables, without a notebook's history and this library's studies and results."""

    def is_ours(value: Any) -> bool:
        items = value if type(value) is list and value else [value]
        return all(package_of(type(item).__module__) in OUR_PACKAGES for item in items)

    is_notebook = "_ih" in scope
    return {
        name: scope[name]
        for name in sorted(scope.keys() - MODULE_NOTES)
        if not (is_ours(scope[name]) or (is_notebook and (name[0] == "_" or name in NOTEBOOK_NAMES)))
    }
