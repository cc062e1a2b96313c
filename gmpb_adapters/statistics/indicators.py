"""The indicators: numbers that are computed from one run, and of which a lower one is better."""

import functools
import inspect
import math
import numbers
import operator
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from gmpb_adapters.basics.text import visible
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.user_code.importing import import_callable
from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name
from gmpb_core.basics.options import join_options, split_options
from gmpb_core.benchmark.indicators import EVEN_CHECKPOINTS, trace_checkpoints

Measure: TypeAlias = Callable[[RunResult], float]
Indicators: TypeAlias = str | Measure | Iterable[str | Measure] | Mapping[str, Measure]


class Indicator(NamedTuple):
    """One way to score a run.

    Attributes:
        name: what tables and arguments call it.
        phrase: what a sentence calls it.
        definition: a sentence for a statement of methods.
        of: its value for a run, or NaN if the run does not hold what that takes.
        in_archive: whether a shipped run gives it exactly.
        is_mean: whether it is known to be a mean over the environments, so that some can be left out.
    """

    name: str
    phrase: str
    definition: str
    of: Measure
    in_archive: bool = True
    is_mean: bool = True

    @property
    def title(self) -> str:
        """What a heading calls it."""
        return self.phrase if self.phrase == self.name else self.phrase[0].upper() + self.phrase[1:]


def _e_bbc() -> Indicator:
    definition = (
        "E_BBC is the mean, over environments, of the optimum value minus the best value evaluated in the "
        "environment."
    )
    return Indicator("e_bbc", "E_BBC", definition, operator.attrgetter("e_bbc"))


def _offline_error() -> Indicator:
    definition = (
        "The offline error is the mean, over all evaluations, of the optimum value minus the best value "
        "since the last change."
    )
    return Indicator("offline_error", "offline error", definition, operator.attrgetter("offline_error"))


def _part(name: str, phrase: str, meaning: str) -> Indicator:
    def of(run: RunResult) -> float:
        return float(np.mean(getattr(run.diagnosis.by_environment, name))) if run.diagnosis else math.nan

    return Indicator(name, phrase, f"The {phrase} is the part of E_BBC that is lost by {meaning}.", of)


def _wrong_peak() -> Indicator:
    return _part("wrong_peak", "wrong-peak error", "standing on a lower peak than the highest")


def _unrefined() -> Indicator:
    return _part("unrefined", "unrefined error", "standing below the summit of the peak that one is on")


def _miss_rate(target: float = 1) -> Indicator:
    if not (_is_number(target) and 0 <= target < math.inf):
        raise BadValueError(f"the target of miss_rate must be an error of at least 0, not {target!r}")
    return Indicator(
        "miss_rate",
        f"miss rate (target {target:g})",
        f"The miss rate at {target:g} is the share of environments that end with an error above {target:g}.",
        lambda run: sum(record.error > target for record in run.records) / len(run.records),
    )


def _error_after(share: float = 0.1) -> Indicator:
    if not (_is_number(share) and 0 < share <= 1):
        raise BadValueError(f"the share of error_after must be above 0 and at most 1, not {share!r}")
    exact_share = Fraction(str(share))  # As floats, 0.14 * 50 is more than 7.
    if exact_share * EVEN_CHECKPOINTS % 1:
        raise BadValueError(
            f"the share of error_after must be a multiple of {1 / EVEN_CHECKPOINTS}, because a run records "
            f"its error only at those, not {share!r}"
        )

    def of(run: RunResult) -> float:
        used = math.ceil(exact_share * run.change_frequency)
        place = np.searchsorted(trace_checkpoints(run.change_frequency), used, side="right") - 1
        return math.fsum(record.trace[place] / len(run.records) for record in run.records)

    phrase = f"error after {100 * share:g}%"
    definition = (
        f"The {phrase} is the mean, over environments, of the error of the best value once that share of the "
        "environment's evaluations is used."
    )
    return Indicator("error_after", phrase, definition, of, in_archive=share == 1)


NAMED: dict[str, Callable[..., Indicator]] = {
    "e_bbc": _e_bbc,
    "offline_error": _offline_error,
    "wrong_peak": _wrong_peak,
    "unrefined": _unrefined,
    "miss_rate": _miss_rate,
    "error_after": _error_after,
}
"""What makes each named indicator from its options."""

DEFAULT = {each.name: each for each in (_e_bbc(), _offline_error())}
PARTS = {each.name: each for each in (_wrong_peak(), _unrefined())}


def read_indicators(given: Indicators) -> list[Indicator]:
    """Read names such as "miss_rate(target=5)" and functions of a run, or a dict of named functions."""
    if isinstance(given, Mapping):
        indicators = [_from_function(function, name) for name, function in given.items()]
    else:
        several = isinstance(given, Iterable) and not isinstance(given, str)
        indicators = [read_indicator(each) for each in (given if several else [given])]  # type: ignore[union-attr]
    if not indicators:
        raise BadValueError("name at least one indicator, or pass None for E_BBC and the offline error")
    names = [each.name for each in indicators]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise BadValueError(
            f"two indicators are called {repeated[0]}; give each once, under a name of its own"
        )
    return indicators


def read_indicator(given: object) -> Indicator:
    """Read a name with its options, a function of a run, or "module:function"."""
    if not isinstance(given, str):
        function = getattr(given, "func", given)  # A partial has no name.
        return _from_function(given, getattr(function, "__name__", type(function).__name__).strip("<>"))
    name, options = split_options(given)
    if ":" in name:
        shown = join_options(name.partition(":")[2], options)
        return _from_function(functools.partial(import_callable(name), **options), shown)
    if (word := name.lower().replace("-", "_")) not in NAMED:
        raise unknown_name("indicator", name, NAMED)
    known = inspect.signature(NAMED[word]).parameters
    for option in options:
        if option not in known:
            raise unknown_name(f"option of {word}", option, known)
    return NAMED[word](**options)._replace(name=join_options(word, options))


def _from_function(function: object, name: object) -> Indicator:
    if not (callable(function) and isinstance(name, str) and visible(name)):
        raise BadTypeError(
            "an indicator is a name such as 'miss_rate(target=5)', or a function of a RunResult, "
            f"not {function!r}"
        )
    if name in NAMED:
        raise BadValueError(f"{name} is the name of a built-in indicator; call your function something else")
    shown = visible(name)

    def of(run: RunResult) -> float:
        value = function(run)
        # A run without a number would drop out of the means, and flatter its optimizer.
        if not (isinstance(value, numbers.Real | np.bool_) and float(value) > -math.inf):
            raise BadValueError(
                f"the indicator {shown} gave {value!r} for {run.optimizer} on {run.scenario.name} with seed "
                f"{run.seed}; it must give a number, or math.inf for a failure"
            )
        return float(value)

    return Indicator(
        shown, shown, f"{shown} is the author's own function of a run.", of, in_archive=False, is_mean=False
    )


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
