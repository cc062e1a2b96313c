"""Measured figures, written into the manual between two markers."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence

from gmpb_adapters.archive.outdated import AWAITING_NEW_RUNS
from gmpb_adapters.results.identity import Method

OUTDATED = "\N{DAGGER}"
Table = Iterable[Sequence[str]]
"""The header, then the rows."""


def filled(page: str, parts: Mapping[str, Table | str]) -> str:
    """The page with each part between `<!-- table: NAME -->`, or `text: NAME`, and `<!-- end -->`."""

    def part(found: re.Match[str]) -> str:
        content = parts[found[2]]
        text = content if isinstance(content, str) else _table(content)
        return "\n\n".join(filter(None, [found[1], text, "<!-- end -->"]))

    return re.sub(r"(<!-- (?:table|text): (.+?) -->).*?<!-- end -->", part, page, flags=re.DOTALL)


def _table(table: Table) -> str:
    header, *rows = table
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def marked(text: str, method: Method) -> str:
    """Return the text, with a mark if the method's shipped runs are of an earlier revision."""
    return text + OUTDATED * (method in AWAITING_NEW_RUNS)


def named(method: Method) -> str:
    """Return the optimizer's name as code, with that mark."""
    return marked(f"`{method.optimizer}`", method)


def outdated_key(methods: Iterable[Method]) -> str:
    """Explain the mark, if any of these methods has it."""
    if AWAITING_NEW_RUNS.isdisjoint(methods):
        return ""
    return (
        f"{OUTDATED} marks runs of an earlier revision of the optimizer or its reaction, which await new "
        "runs. This release gives other scores, and never pools its runs with these."
    )


def joined(words: Sequence[str], conjunction: str = "and") -> str:
    """Return a list such as "a, b and c"."""
    *first, last = words
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def figure(mean: float, error: float | None = None) -> str:
    """Three significant digits, and the standard error to the same place."""
    rounded = float(f"{mean:.3g}")  # 99.96 has the digits of 100.
    decimals = max(0, 2 - math.floor(math.log10(rounded)))
    return " ± ".join(f"{number:.{decimals}f}" for number in (mean, error) if number is not None)
