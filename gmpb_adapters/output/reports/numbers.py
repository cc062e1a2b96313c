"""Numbers as all reports write them."""

import math
from collections.abc import Callable, Mapping

from gmpb_adapters.results.identity import Method

MISSING = "\N{EN DASH}"
NOT_KNOWN, NO_RUNS = "not known", "no runs"


def number(value: float, digits: int = 4) -> str:
    """Write a number with this many significant digits."""
    if math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "infinite"
    return f"{value:#.{digits}g}".rstrip(".") if value else "0"


def rough(value: float) -> str:
    """Write a ratio or a time with three significant digits. Only millions get an exponent."""
    return f"{float(f'{value:.3g}'):.0f}" if 100 <= value < 1e6 else number(value, 3)


def interval(low: float, high: float, write: Callable[[float], str] = number) -> str:
    """Write an interval such as "[1.250, 2.500]"."""
    return MISSING if math.isnan(low) or math.isnan(high) else f"[{write(low)}, {write(high)}]"


def with_error(mean: float, error: float) -> str:
    """Write a mean and its standard error, with the same decimals unless that would hide the error."""
    text = number(mean)
    if math.isnan(error):
        return text
    aligned = f"{error:.{len(text.partition('.')[2])}f}"
    return f"{text} ± {f'{error:.2g}' if 'e' in text or float(aligned) == 0 else aligned}"


def p_value(p: float) -> str:
    """Write a p-value with three significant digits, or with two if it is tiny."""
    return f"{p:.3g}" if p >= 0.001 else f"{p:.1e}"


def ranks(mean_ranks: Mapping[Method, float]) -> dict[Method, str]:
    """Write each rank with two decimals."""
    return {method: f"{rank:.2f}" for method, rank in mean_ranks.items()}


def record(counts: tuple[int, int, int]) -> str:
    """Write wins, ties and losses, as in "12/2/1"."""
    return "/".join(map(str, counts)) if any(counts) else MISSING
