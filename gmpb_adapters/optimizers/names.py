"""The names of the user's own optimizers and reactions, with the settings that can be written down.

A name need not tell everything, because the digest covers the rest. It must not vary from process to process,
because the optimizer's seed is derived from it.
"""

import ast
import dis
import enum
import functools
import inspect
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from types import FunctionType
from typing import Any

import numpy as np

from gmpb_adapters.optimizers.own_code.ownership import is_users
from gmpb_adapters.optimizers.own_code.source import instructions
from gmpb_core.options import spelled

LONGEST_SETTING = 80
DEEPEST_SETTING = 2
ABSENT = object()


def callable_name(function: Any) -> str:
    """`module:name` of a function or of an object's class. A partial or an object adds its settings."""
    if isinstance(function, functools.partial):
        keywords = {key: _argument(value) for key, value in function.keywords.items()}
        return with_settings(callable_name(function.func), keywords, map(_argument, function.args))
    if inspect.ismethod(function):
        return with_settings(_path(function), settings_of(function.__self__))
    if hasattr(function, "__qualname__"):
        return _path(function)
    return with_settings(_path(type(function)), settings_of(function))


def with_settings(name: str, settings: Mapping[str, str], arguments: Iterable[str] = ()) -> str:
    """Such as "mine:Probe(share=0.1)", spelled as a name with options is."""
    listed = [*arguments, *(f"{key}={settings[key]}" for key in sorted(settings))]
    return f"{name}({','.join(listed)})" if listed else name


def settings_of(owner: object, classes: Iterable[type] | None = None, depth: int = 0) -> dict[str, str]:
    """What an object keeps of the arguments of these classes' constructors, unless it is their default."""
    settings: dict[str, str | None] = {}
    for kind in type(owner).__mro__ if classes is None else classes:
        constructor = vars(kind).get("__init__")
        if not inspect.isfunction(constructor):
            continue
        copied, derived = _assignments(constructor)
        for parameter in list(inspect.signature(constructor).parameters.values())[1:]:
            name, default = parameter.name, parameter.default
            # An attribute that other methods assign is working state, and serves only if there is no other.
            holders = sorted((*copied.get(name, ()), name, f"_{name}"), key=_reassigned(kind).__contains__)
            value = _first_of(owner, *holders)
            if value is ABSENT:
                kept = {
                    key: getattr(owner, key, ABSENT) for key in {*derived.get(name, ())} - _reassigned(kind)
                }
                settings |= {key: written(item) for key, item in kept.items() if is_literal(item)}
                continue
            text = written(value, depth + 1)
            # pymoo's operators keep their class's name if they are given none.
            usual = [
                repr(type(owner).__name__),
                default is not parameter.empty and written(default, depth + 1),
            ]
            settings.setdefault(name, None if text in usual else text)
    return {key: text for key, text in settings.items() if text is not None}


def written(value: Any, depth: int = 0) -> str:
    """A setting as short text. What cannot be written down is called by its type."""
    if type(value).__module__ == "pymoo.core.variable":
        value = value.value
    if isinstance(value, np.generic | np.ndarray) and value.size <= LONGEST_SETTING:
        value = value.tolist()
    if isinstance(value, float) or is_literal(value):
        text = spelled(value)
    elif isinstance(value, enum.Enum):
        text = value.name
    elif isinstance(value, functools.partial):
        text = written(value.func, depth)
    elif isinstance(getattr(value, "__name__", None), str):
        text = value.__name__
    else:
        # Another library's objects, such as paths and open files, differ from machine to machine.
        kind = type(value)
        is_shown = depth < DEEPEST_SETTING and (
            is_users(kind.__module__) or kind.__module__.startswith("pymoo.")
        )
        text = with_settings(kind.__name__, settings_of(value, None, depth) if is_shown else {})
    return text if len(text) <= LONGEST_SETTING else type(value).__name__


def is_literal(value: object) -> bool:
    """Whether the options in a name can hold it."""
    try:
        return type(value).__module__ == "builtins" and bool(ast.literal_eval(repr(value)) == value)
    except (SyntaxError, TypeError, ValueError):
        return False


def _argument(value: object) -> str:
    return spelled(value) if is_literal(value) else written(value)


def _path(named: Any) -> str:
    return f"{named.__module__}:{named.__qualname__}"


def _first_of(owner: object, *names: str) -> object:
    found = (getattr(owner, name, ABSENT) for name in names)
    return next((value for value in found if value is not ABSENT and not inspect.ismethod(value)), ABSENT)


@functools.lru_cache(maxsize=256)
def _reassigned(kind: type) -> set[str]:
    methods = [item for name, item in vars(kind).items() if inspect.isfunction(item) and name != "__init__"]
    steps = (step for method in methods for step in instructions(method.__code__))
    return {step.argval for step in steps if step.opname == "STORE_ATTR"}


@functools.lru_cache(maxsize=256)
def _assignments(constructor: FunctionType) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """The attributes of each argument: those as in `self.n = size`, and those as in `self.n = int(size)`.

    They are read from the instructions, so that a name does not depend on whether there is a source file.
    """
    words = []
    for step in dis.get_instructions(constructor):
        if step.opname == "STORE_ATTR":
            words.append(f".{step.argval}")
        elif step.opname.startswith(("LOAD_FAST", "LOAD_DEREF")):
            words += step.argval if isinstance(step.argval, tuple) else [step.argval]
        elif step.opname.startswith(("LOAD_", "BINARY_", "CALL")):
            words.append("?")
        elif step.opname.startswith(("STORE_", "POP_")):
            words.append(";")
    copied: defaultdict[str, list[str]] = defaultdict(list)
    derived: defaultdict[str, list[str]] = defaultdict(list)
    this = re.escape("".join(constructor.__code__.co_varnames[:1]))
    for values, targets in re.findall(rf"((?: [\w?]+)*?)((?: {this} \.\w+)+)", " " + " ".join(words)):
        loaded, attributes = values.split(), re.findall(r"\.(\w+)", targets)
        for place, name in enumerate(loaded):
            if len(loaded) == len(attributes):
                copied[name].append(attributes[place])
            elif len(attributes) == 1:
                derived[name] += attributes
    return copied, derived
