"""The report as one HTML file that needs no network."""

import base64
import io
import re
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import jinja2
from matplotlib.figure import Figure

from gmpb_adapters.analysis import caveats, text
from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.analysis.indicator import Analysis
from gmpb_adapters.analysis.pairwise import ALPHA
from gmpb_adapters.analysis.protocol import departures
from gmpb_adapters.analysis.summary import BEST_RULE
from gmpb_adapters.plots import charts
from gmpb_adapters.plots.style import house_style

FigureKey = tuple[str, str]
"""The kind of a figure, and the scenario or indicator that it shows."""


def render_page(grid: Grid, analyses: Sequence[Analysis], figure_folder: Path | None = None) -> str:
    """The HTML of the report. With `figure_folder`, each figure is also saved there as a PDF."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(
        grid=grid,
        analyses=analyses,
        images=_images(_figures(grid, analyses), figure_folder),
        alpha=ALPHA,
        best_rule=BEST_RULE,
        most_marked_changes=charts.MOST_MARKED_CHANGES,
        caveats=caveats,
        departures_of=departures,
        text=text,
    )


def _figures(grid: Grid, analyses: Sequence[Analysis]) -> dict[FigureKey, Callable[[], Figure]]:
    figures: dict[FigureKey, Callable[[], Figure]] = {}
    for analysis in analyses:
        if test := analysis.ranking.test:
            mean_ranks = analysis.ranking.mean_ranks
            figures["ranks", analysis.indicator] = partial(charts.rank_chart, mean_ranks, test)
    for scenario, problem in grid.scenarios.items():
        figures["boxes", scenario] = partial(charts.box_chart, grid, scenario)
        figures["error", scenario] = partial(charts.error_chart, grid, scenario)
        if problem.scenario.environments > 1:
            figures["recovery", scenario] = partial(charts.recovery_chart, grid, scenario)
    return figures


def _images(figures: dict[FigureKey, Callable[[], Figure]], folder: Path | None) -> dict[FigureKey, str]:
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
    images = {}
    with house_style():
        for key, stem in zip(figures, text.file_names(map("-".join, figures)), strict=True):
            figure = figures[key]()
            images[key] = _data_url(figure)
            if folder:
                figure.savefig(folder / f"{stem}.pdf", metadata={"CreationDate": None})
    return images


def _data_url(figure: Figure) -> str:
    buffer = io.StringIO()
    with warnings.catch_warnings():
        # The browser draws the text, with fonts of its own for what matplotlib's lack.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    svg = re.sub(r'(?<=<path d=")[^"]+', _shorter_path, buffer.getvalue())
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def _shorter_path(path: re.Match[str]) -> str:
    """Keep two decimals of a point, and no space or command that SVG does not need: half the size."""
    return re.sub(r"(?<=\.\d\d)\d+", "", path[0]).replace(" \n", "").replace("L ", "L")
