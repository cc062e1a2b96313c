"""The report as one HTML file that needs no network, and its short form for a notebook."""

import base64
import io
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2

from gmpb_adapters import text
from gmpb_adapters.analysis import caveats
from gmpb_adapters.analysis.curves import BANDS, Average
from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.analysis.indicator import Analysis
from gmpb_adapters.analysis.published import placings
from gmpb_adapters.analysis.summary import BEST_RULE
from gmpb_adapters.analysis.wilcoxon import MOST_EXACT_SEEDS
from gmpb_adapters.reports import numbers, remarks
from gmpb_adapters.storage.departures import departures
from gmpb_adapters.storage.output import file_names
from gmpb_adapters.studies.power import ALPHA

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def render_page(
    grid: Grid, analyses: Sequence[Analysis], average: Average, figure_folder: Path | None
) -> str:
    """The HTML of the report. With `figure_folder`, each figure is also saved there as a PDF."""
    from gmpb_adapters.plots.curves import MOST_MARKED_CHANGES

    return _template("report.html", grid).render(
        analyses=analyses,
        images=_images(grid, analyses, average, figure_folder),
        average=average,
        band=BANDS[average],
        most_marked_changes=MOST_MARKED_CHANGES,
        most_exact_seeds=MOST_EXACT_SEEDS,
    )


def render_fragment(grid: Grid, analyses: Sequence[Analysis]) -> str:
    """Who won, the errors and the caveats, with no figure and no style that could leak into a notebook."""
    return _template("notebook.html", grid).render(analyses=analyses)


def _template(name: str, grid: Grid) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(grid=grid, placings=list(placings(grid)), alpha=ALPHA, best_rule=BEST_RULE)
    environment.globals.update(
        caveats=caveats, departures=departures, numbers=numbers, remarks=remarks, text=text
    )
    return environment.get_template(name)


def _images(
    grid: Grid, analyses: Sequence[Analysis], average: Average, folder: Path | None
) -> dict[tuple[str, str], str]:
    """Each figure as a URL, by its kind and by the indicator or scenario that it shows."""
    from gmpb_adapters.plots.style import house_style
    from gmpb_adapters.reports.figures import all_figures

    if folder:
        folder.mkdir(parents=True, exist_ok=True)
    subjects = list(dict.fromkeys([*(analysis.indicator for analysis in analyses), *grid.scenarios]))
    stems = dict(zip(subjects, file_names(subjects), strict=True))
    images = {}
    with house_style():
        for kind, subject, figure in all_figures(grid, analyses, average):
            images[kind, subject] = _data_url(figure)
            if folder:
                figure.savefig(folder / f"{kind}-{stems[subject]}.pdf", metadata={"CreationDate": None})
    return images


def _data_url(figure: "Figure") -> str:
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
