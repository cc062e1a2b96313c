"""`gmpb export`: results in the formats of other tools."""

import sys
from enum import StrEnum, auto
from pathlib import Path
from typing import Annotated

import typer

from gmpb_adapters.analysis.caveats import all_caveats
from gmpb_adapters.analysis.grid import INDICATORS, Grid
from gmpb_adapters.cli.output import finish, refuse_unless
from gmpb_adapters.cli.selection import Control, Results, load
from gmpb_adapters.storage import output


class Format(StrEnum):
    CSV = auto()
    LATEX = auto()
    IOH = auto()
    CEC = auto()


class Table(StrEnum):
    RUNS = auto()
    SUMMARY = auto()
    ENVIRONMENTS = auto()
    TESTS = auto()


class Indicator(StrEnum):
    E_BBC = auto()
    OFFLINE_ERROR = auto()


def export(
    results: Results,
    format: Annotated[Format, typer.Option(case_sensitive=False, help="The format to write.")] = Format.CSV,
    out: Annotated[
        Path | None,
        typer.Option(help="A file for csv and latex (default: standard output); a folder for ioh and cec."),
    ] = None,
    table: Annotated[
        Table | None, typer.Option(case_sensitive=False, help="For csv: what the rows are (default: runs).")
    ] = None,
    indicator: Annotated[
        Indicator | None, typer.Option(case_sensitive=False, help="For latex: only this indicator's table.")
    ] = None,
    control: Control = None,
) -> None:
    """Write results as CSV, as LaTeX tables, for IOHprofiler, or as an entry to the CEC competition."""
    refuse_unless(format == Format.CSV, "--format csv", table=table)
    refuse_unless(format == Format.LATEX, "--format latex", indicator=indicator)
    refuse_unless(table == Table.TESTS, "--table tests", control=control)
    if format in (Format.IOH, Format.CEC):
        if out is None:
            raise ValueError(f"--format {format} writes a folder; name it with --out")
        grid = load(results)
        files, warnings = _as_files(grid, format)
        finish(out, all_caveats(grid) + warnings + output.write_folder(out, files))
        return
    if out:
        output.check_file(out)
        implied = {".csv": Format.CSV, ".tex": Format.LATEX}.get(out.suffix.lower(), format)
        if implied != format:
            raise ValueError(f"{out} would be written as {format}; use --format {implied}, or another name")
    grid = load(results)
    text = _as_csv(grid, table, control) if format == Format.CSV else _as_latex(grid, indicator)
    if out:
        output.write_file(out, text)
    else:
        sys.stdout.buffer.write(text.encode())
    finish(out, all_caveats(grid))


def _as_csv(grid: Grid, table: Table | None, control: str | None) -> str:
    from gmpb_adapters.reports.exports import tables

    rows = {
        Table.RUNS: tables.run_rows(grid),
        Table.SUMMARY: tables.summary_rows(grid),
        Table.ENVIRONMENTS: tables.environment_rows(grid),
        Table.TESTS: tables.comparison_rows(grid, control),
    }
    return tables.to_csv(rows[table or Table.RUNS])


def _as_latex(grid: Grid, indicator: Indicator | None) -> str:
    from gmpb_adapters.reports.exports.latex import to_latex

    return to_latex(grid, [indicator] if indicator else INDICATORS)


def _as_files(grid: Grid, format: Format) -> tuple[dict[str, str], list[str]]:
    """The files of a folder, and what their user should know."""
    from gmpb_adapters.reports.exports import cec, ioh

    if format == Format.IOH:
        return ioh.ioh_files(grid), [ioh.WARNING]
    return cec.cec_files(grid), cec.cec_warnings(grid)
