"""`vary`: one entry of a study that stands for every combination of some settings."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from gmpb_adapters.studies.values import MAX_RUNS, read_value
from gmpb_core.basics.errors import BadTypeError, BadValueError

Sweep = dict[str, list[Any]]


class Entry(NamedTuple):
    """An optimizer or a scenario as a study lists it.

    Attributes:
        place: where it stands, for messages.
        table: its settings.
        sweep: those that vary.
        repeats: how many optimizers each combination gives, through its reactions and detections.
    """

    place: str
    table: Any
    sweep: Sweep
    repeats: int = 1


def read_sweep(vary: object) -> Sweep:
    """Return the values of each setting. They stand in a list, so that a pair is never taken for a range."""
    if not isinstance(vary, Mapping):
        raise BadTypeError(f"vary must be a table such as {{shift_severity = [1, 2, 5]}}, not {vary!r}")
    sweep = {}
    for name, values in vary.items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise BadTypeError(f"vary needs a list of values for {name}, such as [1, 2, 5], not {values!r}")
        listed = itertools.islice(values, MAX_RUNS + 1)
        sweep[str(name)] = [each.tolist() if isinstance(each, np.generic) else each for each in listed]
        if not sweep[str(name)]:
            raise BadValueError(f"vary has no values for {name}")
    return sweep


def count_varied(entries: Iterable[Entry]) -> int:
    """Count the optimizers or scenarios that the sweeps stand for, without making any. It is at least 1."""
    sizes = (math.prod(map(len, entry.sweep.values())) * entry.repeats for entry in entries if entry.sweep)
    return max(sum(sizes), 1)


def combinations(sweep: Sweep) -> Iterator[dict[str, Any]]:
    """Yield each choice of one value for every setting. The last setting runs fastest."""
    return (dict(zip(sweep, values, strict=True)) for values in itertools.product(*sweep.values()))


def parse_sweep(assignments: Iterable[str]) -> Sweep:
    """Return the sweep in flags such as "peaks=5,10" and "shift_severity=[1,3],[3,5]"."""
    sweep: Sweep = {}
    for text in assignments:
        name, _, values = (part.strip() for part in text.partition("="))
        if not name or not values:
            raise BadValueError(
                f"--vary takes a name and its values, as in shift_severity=1,2,5, not {text!r}"
            )
        if name in sweep:
            raise BadValueError(f"--vary is given twice for {name}; list all its values in one")
        sweep[name] = [read_value(name, part.strip()) for part in _split(values)]
    return sweep


def _split(text: str) -> Iterator[str]:
    """Split at the commas outside brackets."""
    depth = start = 0
    for place, char in enumerate(text):
        depth += (char in "([{") - (char in ")]}")
        if char == "," and not depth:
            yield text[start:place]
            start = place + 1
    yield text[start:]
