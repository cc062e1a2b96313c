"""The name of a configured pymoo algorithm. pymoo keeps no record of the arguments, only their effect."""

import contextlib
import hashlib
import types
from functools import singledispatchmethod
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm

from gmpb_adapters.optimizers.names import settings_of, with_settings, written
from gmpb_core.options import join_options
from gmpb_pymoo.options import configure, known_options
from gmpb_pymoo.reactions import STOCK

SET_BY_THE_RUN = ("seed", "termination", "output", "display", "verbose", "save_history")
OPERATORS = ("sampling", "selection", "crossover", "mutation", "repair", "survival", "callback")


def settings_of_run(algorithm: Algorithm) -> list[object]:
    """Its class, and all of its state that a run does not replace."""
    return [
        type(algorithm),
        {key: item for key, item in vars(algorithm).items() if key not in SET_BY_THE_RUN},
    ]


def stock_name(algorithm: Algorithm) -> str:
    """The name with options that makes this very algorithm, or else one with a digest of its settings."""
    kind, digest = type(algorithm), _fingerprint(algorithm)
    if kind not in STOCK:
        return f"{kind.__module__}.{kind.__qualname__}#{digest}"
    options = _options(algorithm, kind)
    name = join_options(kind.__name__, options)
    return name if _rebuilt(kind, options) == digest else f"{name}#{digest}"


def own_name(algorithm: Algorithm) -> str:
    """For an algorithm with code of the user's: its class, and the settings that can be written down."""
    kind = type(algorithm)
    stock = next((ancestor for ancestor in kind.__mro__ if ancestor in STOCK), None)
    own = [ancestor for ancestor in kind.__mro__ if not ancestor.__module__.startswith("pymoo.")]
    if stock is None:
        settings = settings_of(algorithm, [each for each in kind.__mro__ if each is not Algorithm])
    else:
        usual = _operators(stock())
        settings = {key: text for key, text in _operators(algorithm).items() if text != usual.get(key)}
        settings |= {key: written(value) for key, value in _options(algorithm, stock).items()}
        settings |= settings_of(algorithm, own)
    name = kind.__name__ if kind is stock else f"{kind.__module__}.{kind.__qualname__}"
    return with_settings(name, {key: text for key, text in settings.items() if key not in SET_BY_THE_RUN})


def _options(algorithm: Algorithm, stock: type) -> dict[str, Any]:
    """The fewest options of a stock algorithm that give this one's numbers."""
    defaults = _numbers(stock(), stock)
    options = {key: value for key, value in _numbers(algorithm, stock).items() if value != defaults.get(key)}
    # Some settings follow from others, as the number of offspring does from the size of the population.
    for key in sorted(options):
        fewer = {other: value for other, value in options.items() if other != key}
        if _rebuilt(stock, fewer) == _rebuilt(stock, options) is not None:
            options = fewer
    return options


def _numbers(algorithm: Algorithm, stock: type) -> dict[str, Any]:
    """The options whose values can be read back: numbers kept by the algorithm or by its mating."""
    kept = _kept(algorithm, "mating")
    values = {key: getattr(kept[key], "value", kept[key]) for key in known_options(stock) & kept.keys()}
    return {key: value for key, value in values.items() if type(value) in (bool, int, float)}


def _operators(algorithm: Algorithm) -> dict[str, str]:
    kept = _kept(algorithm, "initialization") | _kept(algorithm, "mating")
    return {key: written(kept[key]) for key in OPERATORS if key in kept}


def _kept(algorithm: Algorithm, part: str) -> dict[str, Any]:
    return dict(getattr(getattr(algorithm, part, None), "__dict__", {}) | vars(algorithm))


def _rebuilt(kind: type, options: dict[str, Any]) -> str | None:
    with contextlib.suppress(ValueError, TypeError):
        return _fingerprint(configure(kind, options)[0])
    return None


def _fingerprint(algorithm: Algorithm) -> str:
    """Equal for equal settings, in any process. Stored runs are named by it, so it must never change."""
    text = _Speller(algorithm).spell(tuple(settings_of_run(algorithm)))
    return hashlib.sha256(text.encode()).hexdigest()[:12]


class _Speller:
    """Writes an object out as text that depends on neither addresses nor the order of hashes."""

    def __init__(self, root: object) -> None:
        self._path = [id(root)]

    def spell(self, value: object) -> str:
        if value is None or isinstance(value, str | bytes | int | float | complex | np.generic):
            return repr(value.item() if isinstance(value, np.generic) else value)
        if id(value) in self._path:
            return f"<up {self._path[::-1].index(id(value))}>"
        self._path.append(id(value))
        parts = self._parts(value)
        self._path.pop()
        return f"{type(value).__qualname__}({','.join(parts)})"

    @singledispatchmethod
    def _parts(self, value: Any) -> list[str]:
        try:
            reduced = value.__reduce_ex__(4)
        except TypeError as error:
            raise ValueError(
                f"a run is named by its algorithm's settings, and {value!r} among them cannot be recorded"
            ) from error
        if isinstance(reduced, str):
            return [reduced]
        # The fourth and fifth entries are iterators over the items of a container.
        return [self.spell(reduced[1:3]), *(self.spell(list(items or ())) for items in reduced[3:5])]

    @_parts.register(list)
    @_parts.register(tuple)
    def _sequence(self, value: Any) -> list[str]:
        return [self.spell(item) for item in value]

    @_parts.register(set)
    @_parts.register(frozenset)
    def _set(self, value: Any) -> list[str]:
        return sorted(self._sequence(value))

    @_parts.register(dict)
    def _mapping(self, value: Any) -> list[str]:
        return self._set(value.items())

    @_parts.register(np.ndarray)
    def _array(self, value: Any) -> list[str]:
        return [self.spell(value.tolist())]

    @_parts.register(type)
    def _class(self, value: Any) -> list[str]:
        return [value.__module__, value.__qualname__, self.spell([])]

    @_parts.register(types.ModuleType)
    def _module(self, value: Any) -> list[str]:
        return [value.__name__]

    @_parts.register(types.FunctionType)
    def _function(self, value: Any) -> list[str]:
        # Lambdas share a name, and so do the closures of one function.
        kept = [cell.cell_contents for cell in value.__closure__ or ()]
        details = self.spell((None, value.__defaults__, value.__kwdefaults__, kept))
        return [str(value.__module__), value.__qualname__, details]
