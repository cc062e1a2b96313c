"""The values of a study as people write them: in any letter case, with spaces, as lists or as ranges."""

import contextlib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

from gmpb_core.basics.errors import BadValueError, unknown_name, whole_number
from gmpb_core.basics.options import read_literal

MAX_RUNS = 100_000
RANGE_MARK = r" ?(?:[-\u2013\u2014]|\.\.) ?"


def checked_keys(table: Mapping[Any, Any], known: Sequence[str]) -> dict[str, Any]:
    """Return the table with its keys in their one spelling, and refuse an unknown or repeated key."""
    checked = {}
    for written, value in table.items():
        key = key_of(written)
        if key not in known:
            raise unknown_name("key", written, known)
        if key in checked:
            raise BadValueError(f"{key} is given twice")
        checked[key] = value
    return checked


def key_of(written: object) -> str:
    """Return a key such as "Change-Frequency" in its one spelling."""
    return re.sub(r"[-\s]+", "_", str(written).strip().lower())


def as_list(value: Any) -> list[Any]:
    """Return several things as a list, or a list of one thing."""
    several = isinstance(value, Iterable) and not isinstance(value, str | Mapping) and not callable(value)
    return list(value) if several else [value]


def split_list(text: str) -> list[str]:
    """Return the entries of text such as "1, 4; 10 - 12", with each range written as 10-12."""
    return re.findall(r"[^,; ]+", re.sub(RANGE_MARK, "-", " ".join(text.split())))


def read_float(text: str) -> float:
    """Read a number with a point or an exponent. A whole one such as 1e4 becomes an int."""
    value = float(text)
    return int(value) if "e" in text.lower() and value.is_integer() and abs(value) <= 2**53 else value


def read_value(name: str, text: str) -> Any:
    """Return a value that was typed on a command line: true, false, a literal, or else a word as text."""
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    try:
        value = read_literal(text)
    except ValueError as error:
        if text[:1].isalpha():
            return text
        raise BadValueError(
            f"cannot read the value {text!r} of {name}; write a number, a word, or a list such as [1,3]"
        ) from error
    return read_float(text.strip("()")) if isinstance(value, float) else value


def count(name: str, value: object, minimum: int) -> int:
    """Read a whole number, also from text such as "10000", "10_000" or "1e4"."""
    if not isinstance(value, str):
        return whole_number(name, value, minimum)
    # In much of the world 1.000 is a thousand, so a point is read only together with an exponent.
    if re.fullmatch(r"\+?[\d_]{1,40}|[\d.]{1,20}[eE]\+?\d{1,2}", value.strip()):
        with contextlib.suppress(InvalidOperation):
            number = Decimal(value)
            if number == int(number):
                return whole_number(name, int(number), minimum)
    raise BadValueError(f"{name} must be a whole number such as 10000 or 1e4, not {value!r}")


def read_seeds(seeds: object) -> tuple[int, ...]:
    """Return the sorted seeds, each once, from a number, text such as "1-5,9", or several of those."""
    found: list[int] = []
    for item in [seeds] if isinstance(seeds, str | Mapping) or not isinstance(seeds, Iterable) else seeds:
        for span in _spans(item):
            if len(found) + span.stop - span.start > MAX_RUNS:
                raise BadValueError(f"these are too many seeds: the limit for a study is {MAX_RUNS:,} runs")
            found += span
    if not found:
        raise BadValueError("a study needs at least one seed")
    return tuple(sorted(set(found)))


def _spans(item: object) -> Iterator[range]:
    if not isinstance(item, str):
        seed = whole_number("a seed", item, 0)
        yield range(seed, seed + 1)
        return
    usage = f"cannot read the seeds {item!r}; write whole numbers from 0, such as 7, 1-31 or 1,4,10-12"
    for part in split_list(item):
        ends = part.split("-")
        # A leading zero after a comma is a thousands separator, as in 1-1,000.
        if len(ends) > 2 or re.search(r",0\d\d", item):
            raise BadValueError(usage)
        try:
            first, last = (count("a seed", end, 0) for end in (ends[0], ends[-1]))
        except ValueError as error:
            raise BadValueError(usage) from error
        if first > last:
            raise BadValueError(f"the seeds {part} run backwards; write {last}-{first}")
        yield range(first, last + 1)
