"""The names of the user's own optimizers and reactions.

A name is for people, and the digest covers what it leaves out. It shows the options that were written with
it, and an object's numbers. Results are published, so it never shows text that an object holds.
"""

import ast
import enum
import functools
import inspect
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from gmpb_adapters.user_code.ownership import FRAMEWORK_PACKAGES, is_users, package_of
from gmpb_core.basics.options import join_shown, spelled

LONGEST_SETTING = 80
DEEPEST_SETTING = 2
ABSENT = object()


def callable_name(function: Any, options: Mapping[str, object] | None = None) -> str:
    """Return `module:name` of a function or of an object's class. A partial or an object adds its settings.

    `options` are those with which the object was made.
    """
    if isinstance(function, functools.partial):
        keywords = {key: _argument(value) for key, value in function.keywords.items()}
        return join_shown(callable_name(function.func), keywords, map(_argument, function.args))
    if inspect.ismethod(function):
        return join_shown(_path(function), settings_of(function.__self__))
    if hasattr(function, "__qualname__"):
        return _path(function)
    return join_shown(_path(type(function)), given(type(function), options or {}) | settings_of(function))


def given(kind: type, options: Mapping[str, object]) -> dict[str, str]:
    """Spell the options that were written with the name of a class, unless they are its defaults."""
    defaults = {key: _argument(each.default) for key, each in inspect.signature(kind).parameters.items()}
    texts = {key: _argument(value) for key, value in options.items()}
    return {key: text for key, text in texts.items() if text != defaults.get(key)}


def settings_of(owner: object, classes: Iterable[type] | None = None, depth: int = 0) -> dict[str, str]:
    """Spell the attributes that are named like parameters of these classes' constructors.

    An underscore may precede the name. Text, and a value at its default, is left out.
    """
    settings: dict[str, str | None] = {}
    for kind in type(owner).__mro__ if classes is None else classes:
        constructor = vars(kind).get("__init__")
        if not inspect.isfunction(constructor):
            continue
        is_frameworks_base = kind is not type(owner) and package_of(kind.__module__) in FRAMEWORK_PACKAGES
        for name, parameter in list(inspect.signature(constructor).parameters.items())[1:]:
            value = _first_of(owner, name, f"_{name}")
            # What a framework's base class requires, such as `n_parents`, is fixed by the subclass.
            is_fixed = is_frameworks_base and parameter.default is parameter.empty
            if value is not ABSENT and not is_fixed:
                settings.setdefault(name, departure(value, parameter.default, depth + 1))
    return {key: text for key, text in settings.items() if text is not None}


def departure(value: object, default: object, depth: int = 0) -> str | None:
    """Spell an object's setting, unless it is text or looks like its default."""
    if isinstance(_unwrapped(value), str | bytes) and not isinstance(value, enum.Enum):
        return None
    text = written(value, depth)
    return None if default is not inspect.Parameter.empty and text == written(default, depth) else text


def written(value: Any, depth: int = 0) -> str:
    """Spell a setting briefly. Text, and whatever else cannot be shown, is called by its type."""
    value = _unwrapped(value)
    kind = type(value)
    if value is None or kind in (bool, int, float, complex):
        text = repr(value)
    elif kind in (list, tuple) and len(value) <= LONGEST_SETTING and depth <= DEEPEST_SETTING + 1:
        items = ", ".join(written(item, depth + 1) for item in value)
        text = f"[{items}]" if kind is list else f"({items}{',' * (len(value) == 1)})"
    elif isinstance(value, enum.Enum):
        text = value.name
    elif isinstance(value, functools.partial):
        text = written(value.func, depth)
    elif inspect.isroutine(inspect.unwrap(value) if callable(value) else None) or isinstance(
        value, type | np.ufunc
    ):
        text = getattr(value, "__name__", kind.__name__)
    else:
        # Another library's objects, such as paths and open files, differ from machine to machine.
        is_known = is_users(kind.__module__) or package_of(kind.__module__) in FRAMEWORK_PACKAGES
        is_shown = is_known and depth < DEEPEST_SETTING
        text = join_shown(kind.__name__, settings_of(value, None, depth) if is_shown else {})
    return text if len(text) <= LONGEST_SETTING else kind.__name__


def is_literal(value: object) -> bool:
    """Return whether the value can be written as an option in a name."""
    try:
        return type(value).__module__ == "builtins" and bool(ast.literal_eval(repr(value)) == value)
    except (SyntaxError, TypeError, ValueError):
        return False


def _unwrapped(value: Any) -> Any:
    """Return the plain value of one of pymoo's variables, or of a NumPy number or small array."""
    if type(value).__module__ == "pymoo.core.variable":
        value = value.value
    is_small = isinstance(value, np.generic | np.ndarray) and value.size <= LONGEST_SETTING
    return value.tolist() if is_small else value


def _argument(value: object) -> str:
    return spelled(value) if is_literal(value) else written(value)


def _path(named: Any) -> str:
    return f"{named.__module__}:{named.__qualname__}"


def _first_of(owner: object, *names: str) -> object:
    found = (getattr(owner, name, ABSENT) for name in names)
    return next((value for value in found if value is not ABSENT and not inspect.ismethod(value)), ABSENT)
