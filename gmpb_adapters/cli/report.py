"""`gmpb report`: a summary in the terminal, and a page."""

import contextlib
import sys
from pathlib import Path
from typing import Annotated, cast

import typer

from gmpb_adapters.basics.streams import write
from gmpb_adapters.cli.options import (
    Control,
    Folders,
    Indicators,
    Latest,
    NewLabels,
    Optimizers,
    Reference,
    Scenarios,
    Seeds,
    StudyFile,
    parse_labels,
)
from gmpb_adapters.cli.output import finish
from gmpb_adapters.output import files
from gmpb_adapters.output.reports.comparison import compare
from gmpb_adapters.output.reports.console import show
from gmpb_adapters.statistics.curves import BANDS, Average
from gmpb_core.basics.errors import unknown_name

HOW_TO_SELECT = (
    "The report holds every run. To choose runs and their order, use -o, -s, --seeds, --study or --latest."
)


def report(
    folders: Folders,
    optimizers: Optimizers = None,
    scenarios: Scenarios = None,
    study: StudyFile = None,
    latest: Latest = False,
    control: Control = None,
    reference: Reference = None,
    seeds: Seeds = None,
    indicators: Indicators = None,
    labels: NewLabels = None,
    full: Annotated[bool, typer.Option("--full", help="Print more tables, and every caveat.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The HTML file to write (default: report.html).")
    ] = None,
    figures: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="A folder that gets each figure as a PDF.")
    ] = None,
    average: Annotated[
        str, typer.Option(metavar="mean|median", help="How figures average the runs.")
    ] = "mean",
) -> None:
    """Print a summary of results, and write tables, tests and figures to one HTML file."""
    out = files.checked_file(out) if out else files.checked_default(Path("report.html"))
    if average not in BANDS:
        raise unknown_name("average", average, BANDS)
    with contextlib.redirect_stdout(sys.stderr):  # A study's own module may print as it is imported.
        comparison = compare(
            folders,
            optimizers or None,
            scenarios or None,
            study,
            latest,
            control,
            reference,
            seeds=seeds,
            indicators=indicators or None,
            labels=parse_labels(labels or ()),
        )
    files.refuse_input(out, study)
    # The files come first, and nothing that goes wrong in printing keeps them from being written.
    with contextlib.suppress(OSError):
        write("Drawing the figures...\n", sys.stderr)
    comparison.to_html(out, average=cast(Average, average), figures=figures)
    try:
        show(comparison._blocks(full))
        if full and not (optimizers or scenarios or seeds or study or latest):
            show([HOW_TO_SELECT])
    finally:
        finish(out)
        finish(figures)
