"""The report as one HTML file that needs no network, and its short form for a notebook."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2

from gmpb_adapters.basics import text
from gmpb_adapters.basics.warning import warn
from gmpb_adapters.comparison import caveats
from gmpb_adapters.comparison.factors import swept
from gmpb_adapters.comparison.published import placings
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.departures import departures
from gmpb_adapters.labels.labels import Labels
from gmpb_adapters.output.files import checked_default, file_names, leftovers, write_files
from gmpb_adapters.output.reports import numbers, remarks
from gmpb_adapters.output.reports.scores import INTERVAL, written_scores
from gmpb_adapters.output.reports.verdict import verdict
from gmpb_adapters.results.caveats import worded
from gmpb_adapters.results.pooling import library_versions
from gmpb_adapters.statistics import costs, scores
from gmpb_adapters.statistics.analysis import Analysis
from gmpb_adapters.statistics.curves import BANDS, Average
from gmpb_adapters.statistics.parts import parts
from gmpb_adapters.statistics.significance import ALPHA
from gmpb_adapters.statistics.summary import BEST_RULE
from gmpb_adapters.statistics.wilcoxon import MOST_EXACT_SEEDS

if TYPE_CHECKING:
    from gmpb_adapters.output.reports.figures import FigureKey

LONGEST_SUBJECT = 40
"""The name of a figure's file has at most this many characters between its kind and its suffix."""


def write_page(
    selection: Selection,
    analyses: Sequence[Analysis],
    average: Average,
    path: Path | None,
    folder: Path | None,
) -> str:
    """Return the report's HTML. Write it to `path`, and each figure to `folder` as a PDF, if given."""
    from gmpb_adapters.output.plots.curves import MOST_MARKED_CHANGES
    from gmpb_adapters.output.reports import figures, images

    factors = swept(selection)
    drawings = dict(figures.all_figures(selection, analyses, factors, average))
    names = _pdf_names(selection.labels, list(drawings))
    pdfs = [checked_default(folder / name, "choose another folder") for name in names] if folder else []
    page = _template("report.html", selection, analyses).render(
        factors=factors,
        library_versions=library_versions(selection.grid.runs()),
        drawings=drawings,
        images=images,
        average=average,
        interval=INTERVAL,
        band=BANDS[average],
        most_marked_changes=MOST_MARKED_CHANGES,
        most_exact_seeds=MOST_EXACT_SEEDS,
    )
    files: dict[Path, str | bytes] = {path: page} if path else {}
    if folder:
        files |= dict(zip(pdfs, map(images.pdf, drawings.values()), strict=True))
    write_files(files)
    patterns = ["diagnosis.pdf", *(f"{kind}-*.pdf" for kind in figures.KINDS)]
    for note in leftovers(folder, patterns, files) if folder else ():
        warn(note)
    return page


def _pdf_names(labels: Labels, keys: Sequence["FigureKey"]) -> Iterator[str]:
    """Yield names such as "error-f1.pdf". A scenario has the short name that the report shows."""
    subjects = {
        key[1:]: "-".join(part if isinstance(part, str) else labels[part] for part in key[1:])[
            :LONGEST_SUBJECT
        ]
        for key in keys
        if key[1:]
    }
    stems = dict(zip(subjects, file_names(subjects.values()), strict=True))
    for key in keys:
        yield f"{key[0]}-{stems[key[1:]]}.pdf" if key[1:] else f"{key[0]}.pdf"


def render_fragment(selection: Selection, analyses: Sequence[Analysis]) -> str:
    """Return the report's tables, with no figure and no style that could leak into a notebook."""
    return _template("notebook.html", selection, analyses).render()


def _template(name: str, selection: Selection, analyses: Sequence[Analysis]) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    grid, labels = selection.grid, selection.labels
    indicators = [analysis.indicator for analysis in analyses]
    environment.globals.update(
        selection=selection,
        grid=grid,
        labels=labels,
        analyses=analyses,
        anchors=dict(zip(indicators, file_names(indicators), strict=True)),
        verdict=verdict(selection, analyses),
        main_notes=remarks.main_notes(selection, analyses[0]),
        parts=parts(grid),
        scores={each.indicator: written_scores(grid, each) for each in analyses},
        placings=list(placings(grid)),
        cost_caveats=labels.worded(caveats.cost_caveats(grid)),
    )
    environment.globals.update(
        alpha=ALPHA, best_rule=BEST_RULE, score_method=f"{scores.METHOD} {costs.METHOD}"
    )
    environment.globals.update(
        caveats=caveats, departures=departures, numbers=numbers, remarks=remarks, text=text, worded=worded
    )
    return environment.get_template(name)
