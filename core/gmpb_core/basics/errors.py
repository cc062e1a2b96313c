"""The errors that guard the score, and the checks that give bad input a clear message."""

import contextlib
import difflib
import numbers
from collections.abc import Iterable, Iterator


class RefusalError(Exception):
    """The library has refused an input on purpose. The message says all, so a command shows no traceback."""


class BadValueError(RefusalError, ValueError):
    """The refusal of a value."""


class BadTypeError(RefusalError, TypeError):
    """The refusal of a value's type."""


class BudgetExhaustedError(RuntimeError):
    """An evaluation was asked for after the last environment had ended.

    Examples:
        >>> from gmpb_adapters import Benchmark, BudgetExhaustedError, Scenario
        >>> benchmark = Benchmark(Scenario(groups=(2,), environments=1, change_frequency=5), seed=1)
        >>> try:
        ...     while True:
        ...         value = benchmark.evaluate([0, 0])
        ... except BudgetExhaustedError:
        ...     print(benchmark.evaluations)
        5
    """


class IncompleteRunError(RuntimeError):
    """A score was asked for, but the whole budget had not been used, or some evaluations were not counted.

    Examples:
        >>> from gmpb_adapters import Benchmark, IncompleteRunError
        >>> try:
        ...     Benchmark("f1", seed=1).result()
        ... except IncompleteRunError as error:
        ...     print(str(error)[:39])
        only 0 of 750,000 evaluations were made
    """


@contextlib.contextmanager
def located(place: str) -> Iterator[None]:
    """Say in a refusal where the bad value stands."""
    try:
        yield
    except RefusalError as error:
        if not place:
            raise
        raise type(error)(f"{place}: {error}") from error


def unknown_name(kind: str, name: object, known: Iterable[str]) -> BadValueError:
    """Return the error for a name that is not among `known`, with the nearest matches."""
    by_lowercase = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(str(name).lower(), by_lowercase, n=3, cutoff=0.5)
    if nearest:
        hint = f"did you mean {' or '.join(repr(by_lowercase[match]) for match in nearest)}?"
    else:
        choices = list(by_lowercase.values())
        hint = f"choose from {', '.join(choices[:30]) or 'nothing'}{', ...' if choices[30:] else ''}"
    return BadValueError(f"unknown {kind} {name!r}; {hint}")


def whole_number(name: str, value: object, minimum: int) -> int:
    """Return `value` as an int. A float such as 1e4 passes if it is whole."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise BadTypeError(f"{name} must be a whole number, not {value!r}")
    if value % 1 != 0 or value < minimum:
        raise BadValueError(f"{name} must be a whole number of at least {minimum}, not {value!r}")
    return int(value)  # type: ignore[call-overload,no-any-return]
