"""Text for readers: numbers, lists, and names that must stay text wherever they go."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

MISSING = "\N{EN DASH}"
JOINERS = "\N{ZERO WIDTH JOINER}\N{ZERO WIDTH NON-JOINER}"
WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
FILE_NAME_BYTES = 80
LONGEST_LIST = 6


def visible(text: str) -> str:
    """One line, with control characters spelled out: they would drive a terminal and break an SVG."""
    line = " ".join(text.split())
    return "".join(char if char.isprintable() or char in JOINERS else ascii(char)[1:-1] for char in line)


def pieces(name: str) -> list[str]:
    """A name such as "pymoo:DE(CR=0.9,F=0.5)", cut where a line may break."""
    return re.split(r"(?<=[:,])|(?=\()", name)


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


def file_names(names: Iterable[str]) -> list[str]:
    """A different name for each, which is one harmless part of a path on every system."""
    return distinct(map(_file_name, names), "{}-{}", str.casefold)


def number(value: float) -> str:
    """Four significant digits."""
    if math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "infinite"
    return f"{value:#.4g}".rstrip(".") if value else "0"


def with_error(mean: float, error: float) -> str:
    """A mean and its standard error, with the same decimals unless that would hide the error."""
    text = number(mean)
    if math.isnan(error):
        return text
    aligned = f"{error:.{len(text.partition('.')[2])}f}"
    return f"{text} ± {f'{error:.2g}' if 'e' in text or float(aligned) == 0 else aligned}"


def p_value(p: float) -> str:
    """Three significant digits."""
    return f"{p:.3g}" if p >= 0.001 else f"{p:.1e}"


def counted(count: int, noun: str) -> str:
    """Such as "1 run" or "4,650 runs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    """A list for a sentence, cut short if it is long."""
    if len(items) > LONGEST_LIST:
        return f"{'; '.join(items[: LONGEST_LIST - 1])}; and {len(items) - LONGEST_LIST + 1} more"
    return "; ".join(items)


def seed_ranges(seeds: Iterable[int]) -> str:
    """Such as "1-5, 8"."""
    spans: list[list[int]] = []
    for seed in sorted(seeds):
        if spans and spans[-1][1] == seed - 1:
            spans[-1][1] = seed
        else:
            spans.append([seed, seed])
    return ", ".join(str(low) if low == high else f"{low}-{high}" for low, high in spans)


def _file_name(name: str) -> str:
    short = name.encode(errors="replace")[:FILE_NAME_BYTES].decode(errors="ignore")
    plain = re.sub(r"[^\w.-]+", "_", short).strip("._-") or "unnamed"
    return f"_{plain}" if WINDOWS_DEVICES.fullmatch(plain.partition(".")[0]) else plain
