"""`gmpb report`: a summary in the terminal, and a page."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from gmpb_adapters.analysis.grid import INDICATORS
from gmpb_adapters.cli.output import finish
from gmpb_adapters.cli.selection import Control, Results, load
from gmpb_adapters.storage import output


def report(
    results: Results,
    out: Annotated[Path, typer.Option(help="The HTML file to write.")] = Path("report.html"),
    control: Control = None,
    figures: Annotated[Path | None, typer.Option(help="A folder that gets each figure as a PDF.")] = None,
) -> None:
    """Print a summary of results, and write tables, tests and figures to one HTML file."""
    from gmpb_adapters.analysis.indicator import analyze
    from gmpb_adapters.reports.page import render_page
    from gmpb_adapters.reports.terminal import print_summary

    output.check_file(out)
    grid = load(results)
    analyses = [analyze(grid, indicator, control) for indicator in INDICATORS]
    print_summary(grid, analyses)
    print("Drawing the figures...", file=sys.stderr)
    output.write_file(out, render_page(grid, analyses, figures))
    finish(out)
