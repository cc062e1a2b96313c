"""The name of a configured pymoo algorithm. pymoo keeps no record of the arguments, only their effect."""

import contextlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm

from gmpb_adapters.solvers.names import given, settings_of, written
from gmpb_adapters.solvers.untouched import MODIFIED
from gmpb_adapters.user_code.description import Description, copy_of
from gmpb_core.basics.options import join_options, join_shown
from gmpb_pymoo.options import configure, known_options
from gmpb_pymoo.reactions import STOCK

SET_BY_THE_RUN = ("seed", "termination", "output", "display", "verbose", "save_history")
OPERATORS = ("sampling", "selection", "crossover", "mutation", "repair", "survival", "callback")


def settings_of_run(algorithm: Algorithm) -> list[object]:
    """Return its class, and all of its state that a run does not replace."""
    state = {key: item for key, item in sorted(vars(algorithm).items()) if key not in SET_BY_THE_RUN}
    if type(algorithm) in STOCK and isinstance(state.get("options"), dict):
        state["options"] = sorted(state["options"].items())  # CMAES keeps them in the order given.
    return [type(algorithm), state]


def name_that_builds(algorithm: Algorithm) -> str | None:
    """Return the name with options that builds an equal algorithm, if there is one."""
    if (kind := type(algorithm)) not in STOCK:
        return None
    options = _options(algorithm, kind)
    return join_options(kind.__name__, options) if _rebuilt(kind, options) == _digest(algorithm) else None


def own_name(algorithm: Algorithm, options: Mapping[str, object]) -> str:
    """Return the name of any other algorithm: its class, and the settings that can be shown."""
    kind = type(algorithm)
    stock = next((ancestor for ancestor in kind.__mro__ if ancestor in STOCK), None)
    own = [ancestor for ancestor in kind.__mro__ if not ancestor.__module__.startswith("pymoo.")]
    name, settings = f"{kind.__module__}.{kind.__qualname__}", given(kind, options)
    if stock is None:
        settings |= settings_of(algorithm, [each for each in kind.__mro__ if each is not Algorithm])
    else:
        usual = _operators(stock())
        operators = {key: text for key, text in _operators(algorithm).items() if text != usual.get(key)}
        settings |= operators | {key: written(value) for key, value in _options(algorithm, stock).items()}
        settings |= settings_of(algorithm, own)
        if kind is stock:
            name = kind.__name__ if operators else MODIFIED + kind.__name__
    return join_shown(name, {key: text for key, text in settings.items() if key not in SET_BY_THE_RUN})


def _options(algorithm: Algorithm, stock: type) -> dict[str, Any]:
    """Return the fewest options of a stock algorithm that give this one's numbers."""
    defaults = _numbers(stock(), stock)
    options = {key: value for key, value in _numbers(algorithm, stock).items() if value != defaults.get(key)}
    # Some settings follow from others, as the number of offspring does from the size of the population.
    whole = _rebuilt(stock, options) if options else None
    for key in sorted(options):
        fewer = {other: value for other, value in options.items() if other != key}
        if whole is not None and _rebuilt(stock, fewer) == whole:
            options = fewer
    return options


def _numbers(algorithm: Algorithm, stock: type) -> dict[str, Any]:
    """Return the options whose values can be read back: numbers kept by the algorithm or by its mating."""
    kept = _kept(algorithm, "mating")
    values = {key: getattr(kept[key], "value", kept[key]) for key in known_options(stock) & kept.keys()}
    plain = {key: value.item() if isinstance(value, np.generic) else value for key, value in values.items()}
    return {key: value for key, value in plain.items() if type(value) in (bool, int, float)}


def _operators(algorithm: Algorithm) -> dict[str, str]:
    kept = _kept(algorithm, "initialization") | _kept(algorithm, "mating")
    return {key: written(kept[key]) for key in OPERATORS if key in kept}


def _kept(algorithm: Algorithm, part: str) -> dict[str, Any]:
    return dict(getattr(getattr(algorithm, part, None), "__dict__", {}) | vars(algorithm))


def _rebuilt(kind: type, options: dict[str, Any]) -> str | None:
    with contextlib.suppress(ValueError, TypeError):
        return _digest(configure(kind, options)[0])
    return None


def _digest(algorithm: Algorithm) -> str:
    """Digest a copy, as a run uses one. A shared default operator then equals any that is like it."""
    return Description(settings_of_run(copy_of(algorithm))).digest
