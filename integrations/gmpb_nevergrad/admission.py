"""Noticing that an optimizer is being made. nevergrad shows that only by freezing the parametrization."""

from collections.abc import Callable
from typing import Any

from nevergrad.parametrization import utils


class _CheckedSubobjects(utils.Subobjects[Any]):
    """Every kind of parameter passes `freeze` on through this object, and its copies get a plain one."""

    check: Callable[[], None]

    def apply(self, method: str, *args: Any, **kwargs: Any) -> Any:
        if method == "freeze":
            self.check()
        return super().apply(method, *args, **kwargs)


def check_new_optimizers(parametrization: Any, check: Callable[[], None]) -> None:
    """From now on, call `check` whenever an optimizer is made on this very parametrization."""
    plain = parametrization._subobjects
    parametrization._subobjects = checked = _CheckedSubobjects(plain.obj, plain.cls, plain.attribute)
    checked.check = check


def stop_checking(parametrization: Any) -> None:
    """Undo `check_new_optimizers`."""
    parametrization._subobjects = parametrization._subobjects.new(parametrization)
