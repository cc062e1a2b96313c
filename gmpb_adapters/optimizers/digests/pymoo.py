"""A digest of a pymoo algorithm's settings. pymoo keeps no record of the arguments, only their effect."""

import hashlib
import types
from functools import singledispatchmethod
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm

from gmpb_adapters.optimizers.digests.bytecode import without_notes

SET_BY_THE_RUN = ("seed", "termination", "output", "display", "verbose", "save_history")


def fingerprint(algorithm: Algorithm) -> str:
    """Equal for equal configurations, in any process."""
    settings = {name: value for name, value in vars(algorithm).items() if name not in SET_BY_THE_RUN}
    text = _Speller(algorithm).spell((type(algorithm), settings))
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
        # A user's variants of one of pymoo's classes may share a name, and differ in their bodies.
        own = [kind for kind in value.__mro__ if not _is_stock(kind) and any(map(_is_stock, kind.__mro__))]
        bodies = [{key: item for key, item in vars(kind).items() if _is_setting(key, item)} for kind in own]
        return [value.__module__, value.__qualname__, self.spell(bodies)]

    @_parts.register(types.ModuleType)
    def _module(self, value: Any) -> list[str]:
        return [value.__name__]

    @_parts.register(types.FunctionType)
    def _function(self, value: Any) -> list[str]:
        # Lambdas share a name, and so do the closures of one function.
        kept = [cell.cell_contents for cell in value.__closure__ or ()]
        code = None if _is_stock(value) else value.__code__
        details = self.spell((code, value.__defaults__, value.__kwdefaults__, kept))
        return [str(value.__module__), value.__qualname__, details]

    @_parts.register(types.CodeType)
    def _code(self, value: Any) -> list[str]:
        code = without_notes(value)
        return [self.spell((code.co_code, code.co_consts, code.co_names))]


def _is_stock(definition: Any) -> bool:
    return str(definition.__module__).startswith("pymoo.")


def _is_setting(name: str, value: object) -> bool:
    is_data = isinstance(value, str | int | float | tuple) and not name.startswith("__")
    return is_data or isinstance(value, types.FunctionType)
