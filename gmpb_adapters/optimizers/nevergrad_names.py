"""The name of a configured nevergrad optimizer, which spells out its settings."""

import functools
import inspect
import sys
from typing import Any

import numpy as np
from nevergrad.optimization.base import ConfiguredOptimizer, Optimizer

from gmpb_core.options import spelled
from gmpb_nevergrad import factories


def settings_name(setting: object) -> str:
    """Text that tells an optimizer, or one of its settings, from every other, in any process."""
    return spelled(setting, _single, sort_keys=True)


def added_names() -> list[str]:
    """The names in nevergrad's registry that nevergrad has not put there itself."""
    return [name for name, factory in factories.registered().items() if id(factory) not in _stock_ids()]


@functools.cache
def _stock_ids() -> set[int]:
    modules = [
        module for name, module in list(sys.modules.items()) if name.startswith("nevergrad.optimization")
    ]
    return {id(value) for module in modules for value in vars(module).values()}


@functools.singledispatch
def _single(setting: object) -> str:
    text = repr(setting)
    if " at 0x" in text or isinstance(setting, Optimizer):
        raise ValueError(f"a run is named by its optimizer's settings, and {text} has no lasting name")
    return text


@_single.register(type)
def _class(setting: type) -> str:
    return _registry_name(setting) or f"{setting.__module__}.{setting.__qualname__}"


@_single.register(ConfiguredOptimizer)
def _configuration(setting: Any) -> str:
    # Not its own name: `set_name` can give two configurations the same one.
    if name := _registry_name(setting):
        return name
    family = type(setting)
    defaults = {
        key: settings_name(item.default) for key, item in inspect.signature(family).parameters.items()
    }
    texts = {key: settings_name(value) for key, value in sorted(setting.config().items())}
    changed = ",".join(f"{key}={text}" for key, text in texts.items() if text != defaults.get(key))
    prefix = family.__name__ if family.__module__.startswith("nevergrad.") else settings_name(family)
    return f"{prefix}({changed})"


@_single.register(np.ndarray)
@_single.register(np.generic)
def _numbers(setting: Any) -> str:
    return settings_name(setting.tolist())  # NumPy's own text rounds and abbreviates.


def _registry_name(factory: Any) -> str | None:
    name = factories.name_of(factory)
    return name if factories.registered().get(name) is factory else None
