"""What all figures share: one style, whatever the user's own settings of matplotlib are."""

import contextlib
import re
import textwrap
from collections.abc import Iterator
from typing import Any

import matplotlib.style

from gmpb_adapters.analysis.text import pieces

STYLE: dict[str, Any] = {
    "text.parse_math": False,  # A label with dollar signs stays text.
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.9",
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "pdf.fonttype": 42,  # Publishers refuse matplotlib's default, Type 3.
    "svg.fonttype": "none",
    "svg.hashsalt": "gmpb",  # The same figure gives the same bytes.
}


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    """Figures must be both made and saved within this, because ticks are made as late as possible."""
    with matplotlib.style.context(["default", STYLE]):
        yield


def wrapped(name: str, width: int) -> str:
    """A name on as many lines as it needs."""
    lines = [""]
    for piece in (word for part in pieces(name) for word in re.split(r"(?<= )", part)):
        if lines[-1] and len(lines[-1] + piece.rstrip()) > width:
            lines.append("")
        lines[-1] += piece
    return "\n".join(textwrap.fill(line.strip(), width) for line in lines)
