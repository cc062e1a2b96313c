"""Numbers as all reports write them."""

import math

MISSING = "\N{EN DASH}"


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


def record(counts: tuple[int, int, int]) -> str:
    """Wins, ties and losses, such as "12/2/1"."""
    return "/".join(map(str, counts)) if any(counts) else MISSING
