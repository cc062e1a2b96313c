"""Measured figures, written into the manual between two markers."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence

Table = Iterable[Sequence[str]]
"""The header, then the rows."""


def filled(page: str, parts: Mapping[str, Table | str]) -> str:
    """The page with each part between `<!-- table: NAME -->`, or `text: NAME`, and `<!-- end -->`."""

    def part(marked: re.Match[str]) -> str:
        content = parts[marked[2]]
        return "\n\n".join(
            [marked[1], content if isinstance(content, str) else _table(content), "<!-- end -->"]
        )

    return re.sub(r"(<!-- (?:table|text): (.+?) -->).*?<!-- end -->", part, page, flags=re.DOTALL)


def _table(table: Table) -> str:
    header, *rows = table
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def figure(mean: float, error: float | None = None) -> str:
    """Three significant digits, and the standard error to the same place."""
    rounded = float(f"{mean:.3g}")  # 99.96 has the digits of 100.
    decimals = max(0, 2 - math.floor(math.log10(rounded)))
    return " ± ".join(f"{number:.{decimals}f}" for number in (mean, error) if number is not None)
