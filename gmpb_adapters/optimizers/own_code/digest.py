"""A digest of the user's own code, so that the runs of an edited optimizer are other runs.

It starts from the optimizer, and follows every function, class, module and value that is named on the way.
A function counts by its source, and a value by what is in memory. So a comment, or an edit to an unrelated
function, changes nothing, and a constant that was read from elsewhere does.
"""

import contextlib
import dis
import functools
import hashlib
import importlib.util
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from gmpb_adapters.optimizers.own_code import source, values
from gmpb_adapters.optimizers.own_code.installed import installed_marks
from gmpb_adapters.optimizers.own_code.ownership import (
    COMMON_PACKAGES,
    LIBRARY_PACKAGES,
    is_users,
    package_of,
)
from gmpb_adapters.warning import warn
from gmpb_core.digests import digest

WHOLE, SOURCES, PACKAGES = slice(0, 12), slice(12, 15), slice(15, 18)
"""The first digits of a digest tell versions apart. The others only say in what they differ."""
NO_SOURCE = "x"
"""A digest ends in this if a function had to count by its instructions."""


_before_runs: dict[str, str] = {}
"""For each digest that a run in this process has left behind, the one that the run began with."""


class Reach:
    """All that can be reached from some callables.

    Attributes:
        modules: the names of the user's modules, in the order met.
        libraries: the names of the other modules.
        functions: the user's functions.
        registered: the classes that a library has built for the user, and keeps in its own module.
        imports_late: whether a function imports one of the user's modules when it is called.
        names: those of all the variables and attributes that the functions use.
        state: a digest that needs no source, but holds for one Python. With it a worker checks its code.
    """

    def __init__(self, roots: Iterable[object]) -> None:
        self.modules: dict[str, None] = {}
        self.libraries: set[str] = set()
        self.functions: list[FunctionType] = []
        self.registered: list[type] = []
        self.imports_late = False
        self.names: set[str] = set()
        self.strings: set[str] = set()
        pending = list(roots)[::-1]
        # An installed optimizer is followed as the user's own is.
        self._homes = {package_of(_module_name(root)) for root in pending} - COMMON_PACKAGES
        seen: dict[int, tuple[int, object]] = {}  # The value is kept, so that its id is not reused.
        hashed = hashlib.sha256()
        while pending:
            value = pending.pop()
            items = value if type(value) in (list, tuple) else [value]
            self.strings |= {each for each in items if type(each) is str}
            if (text := values.as_text(value)) is None and id(value) in seen:
                text = f"see {seen[id(value)][0]}"
            elif text is None:
                # Whether equal tuples are one object depends on how their module was compiled.
                if type(value) not in (tuple, frozenset):
                    seen[id(value)] = len(seen), value
                try:
                    parts = list(self._parts(value))
                except Exception:  # noqa: BLE001 (a lock, an open file and so on, which only the replay sees)
                    parts = [type(value).__qualname__]
                text = f"{len(parts)} parts"
                pending += parts[::-1]
            hashed.update(f"{text}\n".encode())
        self._values = hashed.hexdigest()
        self.state = digest([self._values, [source.compiled_form(each.__code__) for each in self.functions]])

    def code(self) -> str:
        """The digest that goes into a run's identity."""
        forms = [source.source_form(each.__code__, each.__globals__) for each in self.functions]
        compiled = (source.compiled_form(each.__code__) for each in self.functions)
        sources = [form or fallback for form, fallback in zip(forms, compiled, strict=True)]
        sources += sorted(filter(None, map(_top_level, source.with_imports(self.modules))))
        packages = installed_marks({*map(package_of, self.libraries), *self._homes} - COMMON_PACKAGES)
        whole = digest([self._values, sources, packages])
        ending = digest(packages)[:3] + ("0" if all(forms) else NO_SOURCE)
        return whole[WHOLE] + digest(sources)[:3] + ending

    def _is_own(self, module_name: str) -> bool:
        if package_of(module_name) in self._homes or is_users(module_name):
            self.modules[module_name] = None
            return True
        self.libraries.add(module_name)
        return False

    def _parts(self, value: Any) -> Iterable[object]:
        if isinstance(value, ModuleType):
            is_own = self._is_own(value.__name__)
            return values.members(value) if is_own else ["module", values.public_name(value.__name__)]
        if isinstance(value, type):
            if _extends_a_framework(value):
                self._homes.add(package_of(value.__module__))
            if self._is_own(value.__module__) or values.is_built_to_order(value):
                return values.class_parts(value)
            return values.public_name(value.__module__), value.__qualname__
        if isinstance(value, FunctionType):
            if self._is_own(value.__globals__.get("__name__", "__main__")):
                return self._function_parts(value)
            return values.library_function_parts(value)
        if isinstance(module_name := getattr(value, "__module__", None), str) and callable(value):
            self._is_own(module_name)  # A compiled function, or a wrapper.
        return values.parts(value)

    def _function_parts(self, function: FunctionType) -> Iterable[object]:
        self.functions.append(function)
        steps, scope = list(source.instructions(function.__code__)), function.__globals__
        loaded = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
        if loaded & {"globals", "eval"}:  # It may use anything in its module, by a name that it computes.
            is_script = scope.get("__name__") == "__main__"  # The values there include the study's own.
            loaded |= {key for key in scope if not is_script or isinstance(scope[key], type | FunctionType)}
        named = tuple((name, scope[name]) for name in sorted(loaded) if name in scope and name[:2] != "__")
        imported = tuple(self._late_imports(steps, scope.get("__package__")))
        words = {step.argval for step in steps if isinstance(step.argval, str)}
        self.names |= words
        self.strings |= words
        held = [*(value for _, value in named), *imported]
        registered = tuple(each for value in held for each in self._registered(value, sorted(words)))
        defaults = function.__defaults__, function.__kwdefaults__
        return "function", defaults, function.__closure__, vars(function), named, imported, registered

    def _late_imports(self, steps: list[dis.Instruction], package: str | None) -> Iterator[object]:
        for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname != "IMPORT_NAME":
                continue
            # The run itself meets any error, if it comes to this import at all.
            with contextlib.suppress(Exception):
                name = importlib.util.resolve_name("." * level.argval + step.argval, package)
                if self._is_own(name):
                    __import__(name, fromlist=members.argval or ())
                    self.imports_late = True
                    yield sys.modules[name]

    def _registered(self, holder: object, words: list[str], depth: int = 3) -> Iterator[object]:
        """What a function may find in a library because the user put it there, as `creator.Individual`."""
        if not isinstance(holder, ModuleType) or is_users(holder.__name__) or not depth:
            return
        if package_of(holder.__name__) in sys.stdlib_module_names:
            return
        for value in [vars(holder)[word] for word in words if word in vars(holder)]:
            if isinstance(value, type) and values.is_built_to_order(value):
                self.registered.append(value)
                yield value
            elif isinstance(value, Mapping) and "registry" in type(value).__name__.lower():
                yield tuple(value[word] for word in words if word in value)
            else:
                yield from self._registered(value, words, depth - 1)


def has_own_code(roots: Iterable[object]) -> bool:
    """Whether any of the user's code is among a stock optimizer's settings."""
    reach = Reach(roots)
    return bool(reach.modules or reach.registered)


@contextlib.contextmanager
def digest_for_run(roots: list[object], name: str) -> Iterator[str | None]:
    """The digest for a run in this process. What that run changes, such as a log, makes no other version."""
    if not roots:
        yield None
        return
    present = Reach(roots).code()
    if (code := _before_runs.get(present, present)) != present:
        warn(
            f"{name} still holds values that an earlier call of run has changed. Its runs count as those of "
            "one optimizer, which is wrong if it has learned from them; a study keeps its runs independent"
        )
    try:
        yield code
    finally:
        _before_runs.setdefault(Reach(roots).code(), code)


def is_earlier_digest(code: str | None) -> bool:
    """Whether it is of a release that digested instructions alone."""
    return code is not None and len(code) == 12


def cause_of_change(old: str, new: str, old_versions: Mapping[str, str]) -> str:
    """Why two digests differ, as a clause."""
    if not old or is_earlier_digest(old):
        return "a new release of gmpb-adapters has changed how your code is digested"
    python = old_versions.get("python", "")
    if old[-1] != new[-1]:
        return "your code has lost or gained its source (as when an imported file is edited)"
    if new[-1] == NO_SOURCE and not python.startswith("{}.{}.".format(*sys.version_info)):
        return f"your code has no source file, and Python has changed from {python}"
    if old[SOURCES] != new[SOURCES]:
        return "your code has changed"
    if old[PACKAGES] != new[PACKAGES]:
        return "an installed package that your code uses has changed its version or build"
    return "a value in your code (a constant, or one that differs at each import) has changed"


def _top_level(module_name: str) -> str:
    """What a module does as it is imported. A script's top level makes the study, and is left out."""
    module = sys.modules.get(module_name)
    file = getattr(module, "__file__", None) or ""
    if module_name == "__main__" or not is_users(module_name) or not Path(file).is_file():
        return ""
    if not file.endswith(".py"):
        return hashlib.sha256(Path(file).read_bytes()).hexdigest()
    return "".join(map(source.dumped, source.effects(source.module_text(module))))


def _extends_a_framework(kind: type) -> bool:
    """Whether someone else has written it for pymoo, nevergrad or this library, installed or not."""
    packages = [package_of(base.__module__) for base in kind.__mro__]
    return packages[0] not in COMMON_PACKAGES and not LIBRARY_PACKAGES.isdisjoint(packages)


def _module_name(root: object) -> str:
    while isinstance(root, functools.partial):
        root = root.func
    return getattr(root, "__module__", None) or ""
