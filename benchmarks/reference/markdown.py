"""Tables of measured figures, written into the manual between two markers."""

import math
import re
import statistics
from collections.abc import Iterable, Mapping, Sequence

Table = Iterable[Sequence[str]]
"""The header, then the rows."""


def filled(page: str, tables: Mapping[str, Table]) -> str:
    """The page with each table put between `<!-- table: NAME -->` and `<!-- end -->`."""

    def table(marked: re.Match[str]) -> str:
        header, *rows = tables[marked[1]]
        lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
        return "\n".join([f"<!-- table: {marked[1]} -->", "", *lines, "", "<!-- end -->"])

    return re.sub(r"<!-- table: (.+?) -->.*?<!-- end -->", table, page, flags=re.DOTALL)


def mean_and_error(values: Sequence[float]) -> tuple[float, float]:
    """The mean and its standard error."""
    return statistics.fmean(values), statistics.stdev(values) / math.sqrt(len(values))


def figure(mean: float, error: float | None = None) -> str:
    """Three significant digits, and the standard error to the same place."""
    decimals = max(0, 2 - math.floor(math.log10(mean)))
    return " ± ".join(f"{number:.{decimals}f}" for number in (mean, error) if number is not None)
