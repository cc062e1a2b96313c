"""A figure of the report as an image for the page, or as a PDF."""

import base64
import io
import warnings
from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

from gmpb_adapters.output.files import CREATOR
from gmpb_adapters.output.plots.layout import MISSING_GLYPH, lay_out_once
from gmpb_adapters.output.plots.style import NARROW, WIDE, house_style

WITHOUT_ENGINE: dict[str, Any] = {"figure.constrained_layout.use": False, "axes.titley": 1.0}
"""Settings under which matplotlib places nothing by itself."""


def data_url(draw: Callable[[], Figure], wide: bool = False) -> str:
    """Return the figure as an SVG. Unless it is `wide`, it is narrow enough for a phone."""
    with warnings.catch_warnings():
        # The browser draws the text, with fonts of its own for what matplotlib's lack.
        warnings.filterwarnings("ignore", MISSING_GLYPH)
        omitted = dict.fromkeys(["Date", "Creator", "Format", "Type"])
        svg = _saved(draw, WIDE if wide else NARROW, "svg", omitted)
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def pdf(draw: Callable[[], Figure]) -> bytes:
    """Return the figure as wide as a journal's page."""
    return _saved(draw, WIDE, "pdf", {"CreationDate": None, "Creator": CREATOR})


def _saved(draw: Callable[[], Figure], width: float, format: str, metadata: dict[str, str | None]) -> bytes:
    """Draw the figure and return its file. Without a date in the metadata, the bytes are reproducible."""
    buffer = io.BytesIO()
    with house_style(WITHOUT_ENGINE | {"figure.figsize": (width, width)}):
        figure = draw()
        lay_out_once(figure)
        figure.savefig(buffer, format=format, metadata=metadata)
    return buffer.getvalue()
