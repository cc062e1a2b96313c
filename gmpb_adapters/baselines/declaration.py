"""How a baseline declares its name, its options and its revision."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar, cast

from gmpb_core.basics.errors import BadValueError, whole_number

Details = dict[str, Any]
Function = TypeVar("Function", bound=Callable[..., Details])


class Baseline(NamedTuple):
    """A function of a problem and a seed, with what `run` must know of it.

    Attributes:
        counts: the least and the largest value of each option that is a whole number.
        revision: raise it when the function asks for other points than it did in a release.
        rows: the fewest points that it holds at once, as a function of all its counts.
    """

    function: Callable[..., Details]
    counts: Mapping[str, tuple[int, int]]
    revision: int
    rows: Callable[..., int]

    def rows_with(self, counts: Mapping[str, int]) -> int:
        """Return `rows` for these counts. A count that is not given takes its default."""
        parameters = inspect.signature(self.function).parameters
        return self.rows(**{name: counts.get(name, parameters[name].default) for name in self.counts})

    @property
    def takes_groups(self) -> bool:
        """Whether it can be given the groups of variables."""
        return "groups" in inspect.signature(self.function).parameters


BASELINES: dict[str, Baseline] = {}


def baseline(
    name: str, revision: int = 1, rows: Callable[..., int] = lambda **_: 0, **counts: tuple[int, int]
) -> Callable[[Function], Function]:
    """Make a function known as `baseline:name`, and check its counts whenever it is called."""

    def declare(function: Function) -> Function:
        @functools.wraps(function)
        def checked(*arguments: Any, **options: Any) -> Details:
            return function(*arguments, **checked_counts(options, counts))

        BASELINES[name] = Baseline(checked, counts, revision, rows)
        return cast(Function, checked)

    return declare


def checked_counts(options: Mapping[str, Any], counts: Mapping[str, tuple[int, int]]) -> dict[str, Any]:
    """Return the options with each count as an int, and refuse a count outside its limits."""
    checked = dict(options)
    for name in counts.keys() & options.keys():
        least, most = counts[name]
        checked[name] = whole_number(name, options[name], least)
        if checked[name] > most:
            raise BadValueError(f"{name} is {checked[name]:,}, over the limit of {most:,}")
    return checked
