"""`gmpb report`: a summary in the terminal, and a page."""

from pathlib import Path
from typing import Annotated, cast

import typer

from gmpb_adapters.analysis.curves import BANDS, Average
from gmpb_adapters.cli.options import Control, Folders, Latest, Optimizers, Reference, Scenarios, StudyFile
from gmpb_adapters.cli.output import finish, tell
from gmpb_adapters.reports.comparison import compare
from gmpb_adapters.reports.console import show
from gmpb_adapters.storage import output
from gmpb_core.errors import unknown_name

HOW_TO_SELECT = "The report holds every run. To choose runs and their order, use -o, -s, --study or --latest."


def report(
    folders: Folders,
    optimizers: Optimizers = None,
    scenarios: Scenarios = None,
    study: StudyFile = None,
    latest: Latest = False,
    control: Control = None,
    reference: Reference = None,
    out: Annotated[Path, typer.Option(help="The HTML file to write.")] = Path("report.html"),
    figures: Annotated[Path | None, typer.Option(help="A folder that gets each figure as a PDF.")] = None,
    average: Annotated[
        str, typer.Option(metavar="mean|median", help="How figures average the runs.")
    ] = "mean",
) -> None:
    """Print a summary of results, and write tables, tests and figures to one HTML file."""
    out = output.checked_file(out)
    if average not in BANDS:
        raise unknown_name("average", average, BANDS)
    comparison = compare(folders, optimizers or None, scenarios or None, study, latest, control, reference)
    show(comparison._blocks())
    if not (optimizers or scenarios or study or latest):
        show([HOW_TO_SELECT])
    tell("Drawing the figures...")
    comparison.to_html(out, average=cast(Average, average), figures=figures)
    finish(out)
