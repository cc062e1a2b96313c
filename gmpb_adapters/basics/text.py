"""Text for readers: lists, and names that must stay text and stay whole wherever they go."""

import re
from collections.abc import Callable, Iterable, Sequence

from gmpb_core.basics.errors import BadTypeError, BadValueError

JOINERS = "\N{ZERO WIDTH JOINER}\N{ZERO WIDTH NON-JOINER}"
LONGEST_LIST = 6
UNITS = (("days", 86400), ("h", 3600), ("min", 60))


def visible(text: str) -> str:
    """Return the text as one line, with escapes for control characters, which break terminals and SVG."""
    line = " ".join(text.split())
    return "".join(char if char.isprintable() or char in JOINERS else ascii(char)[1:-1] for char in line)


def display_text(name: str, value: object) -> str:
    """Return a label or a name without the space around it. It must be one line, in any script."""
    if not isinstance(value, str):
        raise BadTypeError(f"{name} must be text in quotes, not {value!r}")
    if not value.strip() or re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", value.strip()):
        raise BadValueError(f"{name} must be one line of text, not {value!r}")
    return value.strip()


def pieces(name: str) -> list[str]:
    """Cut a name such as "pymoo:DE(CR=0.9,F=0.5)" wherever a line may break. A number stays whole."""
    cuts = r"(?<= )|(?<=[:,])(?! )(?<!\d[:,](?=\d))|(?<=\w)(?=\()"
    return [piece for piece in re.split(cuts, name) if piece]


def wrapped(name: str, width: int) -> str:
    """Break a name into lines. A piece that is longer than `width` stays whole."""
    lines = [""]
    for piece in pieces(name):
        if lines[-1] and len(lines[-1] + piece.rstrip()) > width:
            lines.append("")
        lines[-1] += piece
    return "\n".join(line.strip() for line in lines)


def distinct(names: Iterable[str], pattern: str = "{} #{}", key: Callable[[str], str] = str) -> list[str]:
    """Number the names whose key repeats that of an earlier one."""
    taken: dict[str, str] = {}
    for name in names:
        candidate, count = name, 1
        while key(candidate) in taken:
            count += 1
            candidate = pattern.format(name, count)
        taken[key(candidate)] = candidate
    return list(taken.values())


def counted(count: int, noun: str) -> str:
    """Return a phrase such as "1 run" or "4,650 runs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def duration(seconds: float) -> str:
    """Return a time such as "40 s", "12 min" or "3.5 h"."""
    unit, size = next(((unit, size) for unit, size in UNITS if seconds >= 2 * size), ("s", 1))
    amount = seconds / size
    return f"{amount:,.{0 if amount >= 10 else 1}f} {unit}"


def listed(items: Sequence[str], most: int = LONGEST_LIST) -> str:
    """Join items for a sentence, and cut a long list short. Items with commas are joined by semicolons."""
    mark = "; " if any("," in item for item in items) else ", "
    if len(items) > most:
        return mark.join([*items[: most - 1], f"and {len(items) - most + 1} more"])
    return mark.join(items)


def seed_ranges(seeds: Iterable[int]) -> str:
    """Return seeds as ranges, such as "1-5, 8"."""
    spans: list[list[int]] = []
    for seed in sorted(seeds):
        if spans and spans[-1][1] == seed - 1:
            spans[-1][1] = seed
        else:
            spans.append([seed, seed])
    return ", ".join(str(low) if low == high else f"{low}-{high}" for low, high in spans)


def named_seeds(seeds: Iterable[int]) -> str:
    """Return a phrase such as "seed 1" or "seeds 1-5, 8"."""
    ranges = seed_ranges(seeds)
    return f"seed {ranges}" if ranges.isdecimal() else f"seeds {ranges}"
