"""Numbers as all reports write them."""

import math
from collections.abc import Callable, Mapping

from gmpb_adapters.results.identity import Method

MISSING = "\N{EN DASH}"


def number(value: float, digits: int = 4) -> str:
    """So many significant digits."""
    if math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "infinite"
    return f"{value:#.{digits}g}".rstrip(".") if value else "0"


def rough(value: float) -> str:
    """Three significant digits, for a ratio or a time. Only millions get an exponent."""
    return f"{float(f'{value:.3g}'):.0f}" if 100 <= value < 1e6 else number(value, 3)


def interval(low: float, high: float, write: Callable[[float], str] = number) -> str:
    """Such as "[1.250, 2.500]"."""
    return MISSING if math.isnan(low) or math.isnan(high) else f"[{write(low)}, {write(high)}]"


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


def ranks(mean_ranks: Mapping[Method, float]) -> dict[Method, str]:
    """Two decimals of each."""
    return {method: f"{rank:.2f}" for method, rank in mean_ranks.items()}


def record(counts: tuple[int, int, int]) -> str:
    """Wins, ties and losses, such as "12/2/1"."""
    return "/".join(map(str, counts)) if any(counts) else MISSING
