"""What all figures share: one style, and a way of drawing each optimizer that survives greyscale."""

import contextlib
import io
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.figure import Figure

from gmpb_adapters.basics.text import wrapped

WIDE, NARROW = 7.0, 4.4
"""Inches: the two columns of a journal's page, and what a phone shows with legible type."""
STYLE: dict[Any, Any] = {
    # A chart takes the width from here. Its height follows from what it holds.
    "figure.figsize": (WIDE, 3.1),
    "font.size": 9,
    "axes.titlesize": "medium",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.9",
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "pdf.fonttype": 42,  # Publishers refuse matplotlib's default, Type 3.
    "svg.fonttype": "none",
    "svg.hashsalt": "gmpb",  # The same figure gives the same bytes.
}
# Okabe and Ito's colours for colour-blind readers, without the yellow, which is faint on white.
COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9")
DASHES = ("-", "--", ":", "-.")
MARKERS = "os^DvPX*<>h"


@contextlib.contextmanager
def house_style(settings: Mapping[str, Any] | None = None) -> Iterator[None]:
    """Apply our style and these settings in place of the user's. A label with dollar signs stays text."""
    with matplotlib.style.context(["default", STYLE, {"text.parse_math": False, **(settings or {})}]):
        yield


def users_style() -> contextlib.AbstractContextManager[None]:
    """Apply our style to those settings of matplotlib that the user has left at their defaults."""
    unset = (key for key in STYLE if matplotlib.rcParams[key] == matplotlib.rcParamsDefault[key])
    return matplotlib.rc_context({key: STYLE[key] for key in unset})


class Chart(Figure):
    """A figure that keeps its style when it is saved later, and that a notebook shows without pyplot."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with users_style():  # Ticks are made, and fonts embedded, only now.
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def pen(place: int) -> dict[str, Any]:
    """Return the colour, dashes and marker for this place. The first 44 differ even without colour."""
    return {
        "color": COLORS[place % len(COLORS)],
        "linestyle": DASHES[place % len(DASHES)],
        "marker": MARKERS[place % len(MARKERS)],
        "markersize": 4.5,
    }


def folded(name: str, width: int) -> str:
    """Break a name into lines of at most this width. A figure cannot scroll, so a long word is cut."""
    return "\n".join(textwrap.fill(line, width) for line in wrapped(name, width).splitlines())
