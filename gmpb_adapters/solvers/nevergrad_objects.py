"""What a nevergrad optimizer consists of, and the name of one that is no stock optimizer."""

import inspect
from typing import Any

import nevergrad as ng
from nevergrad.optimization.base import ConfiguredOptimizer

from gmpb_adapters.solvers.names import departure
from gmpb_adapters.solvers.untouched import MODIFIED
from gmpb_adapters.user_code.compiled import compiled
from gmpb_adapters.user_code.description import Description
from gmpb_adapters.user_code.ownership import package_of
from gmpb_core.basics.options import join_shown, spelled
from gmpb_nevergrad import factories

FAMILIES = {
    name: family
    for name, family in vars(ng.families).items()
    if isinstance(family, type) and issubclass(family, ConfiguredOptimizer)
}


def parts_of(factory: Any) -> list[object]:
    """Return a factory's class and state. Its name is left out, because anyone can set that."""
    if isinstance(factory, type):
        return [factory]
    return [type(factory), {key: item for key, item in sorted(vars(factory).items()) if key != "name"}]


def used_by(name: str) -> list[str]:
    """Return a name, and those of the optimizers that it refers to, as a wizard or a portfolio does."""
    entries = FAMILIES | factories.registered()
    found = [name]
    for entry in (entries[each] for each in found if each in entries):
        words = Description(parts_of(entry)[1:]).strings
        for base in getattr(getattr(entry, "_OptimizerClass", entry), "__mro__", ()):
            for method in filter(inspect.isfunction, vars(base).values()):
                words |= compiled(method.__code__).globals | compiled(method.__code__).strings
        found += sorted(words.intersection(entries).difference(found))
    return found


def changed_options(factory: ConfiguredOptimizer) -> dict[str, Any]:
    """Return the settings of a configured optimizer that are not its family's defaults."""
    defaults = {
        key: spelled(each.default) for key, each in inspect.signature(type(factory)).parameters.items()
    }
    return {key: value for key, value in factory.config().items() if spelled(value) != defaults.get(key)}


def own_name(factory: Any) -> str:
    """Return the name of a factory's class, with the settings that can be shown."""
    kind = factory if isinstance(factory, type) else type(factory)
    is_nevergrads = package_of(kind.__module__) == "nevergrad"
    name = MODIFIED + kind.__name__ if is_nevergrads else f"{kind.__module__}.{kind.__qualname__}"
    if kind is factory:
        return name
    if factories.registered().get(factories.name_of(factory)) is factory:
        return MODIFIED + factories.name_of(factory)
    texts = {key: _setting(value) for key, value in changed_options(factory).items()}
    return join_shown(name, {key: text for key, text in texts.items() if text is not None})


def _setting(value: Any) -> str | None:
    if isinstance(value, ConfiguredOptimizer):
        name = factories.name_of(value)
        return name if factories.registered().get(name) is value else own_name(value).removeprefix(MODIFIED)
    if isinstance(value, list) and any(isinstance(item, ConfiguredOptimizer) for item in value):
        return f"[{', '.join(str(_setting(item)) for item in value)}]"
    return departure(value, inspect.Parameter.empty)
