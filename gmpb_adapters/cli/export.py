"""`gmpb export`: results in the formats of other tools."""

import contextlib
import sys
from enum import StrEnum, auto
from pathlib import Path
from typing import Annotated

import typer

from gmpb_adapters.basics.streams import write
from gmpb_adapters.cli.options import (
    LABEL_HELP,
    Control,
    Folders,
    Indicators,
    Latest,
    Optimizers,
    Reference,
    Scenarios,
    Seeds,
    StudyFile,
    parse_labels,
)
from gmpb_adapters.cli.output import finish, refuse_unless
from gmpb_adapters.comparison.caveats import all_caveats
from gmpb_adapters.output import files
from gmpb_adapters.output.reports.comparison import compare
from gmpb_adapters.output.reports.exports.latex import LABEL
from gmpb_core.basics.errors import BadValueError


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
    RANKS = auto()
    SCORES = auto()
    DIAGNOSIS = auto()


def export(
    folders: Folders,
    optimizers: Optimizers = None,
    scenarios: Scenarios = None,
    study: StudyFile = None,
    latest: Latest = False,
    control: Control = None,
    reference: Reference = None,
    seeds: Seeds = None,
    indicators: Indicators = None,
    format: Annotated[
        Format,
        typer.Option(
            case_sensitive=False,
            help="The format to write. cec is that of the 2025 competition, and cannot enter that of 2027.",
        ),
    ] = Format.CSV,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE|FOLDER",
            help="A file for csv and latex (default: standard output); a folder for ioh and cec.",
        ),
    ] = None,
    table: Annotated[
        Table | None, typer.Option(case_sensitive=False, help="For csv: what the rows are (default: runs).")
    ] = None,
    labels: Annotated[
        list[str] | None,
        typer.Option(
            "--label",
            metavar="OLD=NEW",
            help=f"{LABEL_HELP} For latex, a value without = is how each table's label begins "
            f"(default: {LABEL}).",
        ),
    ] = None,
) -> None:
    """Write results as CSV, as LaTeX tables, for IOHprofiler, or as for the CEC 2025 competition."""
    as_folder = format in (Format.IOH, Format.CEC)
    tested = format == Format.LATEX or table in (Table.TESTS, Table.RANKS, Table.SCORES)
    measured = not as_folder and table not in (Table.ENVIRONMENTS, Table.DIAGNOSIS)
    refuse_unless(format == Format.CSV, "--format csv", table=table)
    # No LaTeX label can hold "=", so the two meanings of --label cannot be confused.
    prefixes = [each for each in labels or () if format == Format.LATEX and "=" not in each]
    if len(prefixes) > 1:
        raise BadValueError(
            f"only one --label can be LaTeX's; write the others as OLD=NEW: {', '.join(prefixes)}"
        )
    new_names = parse_labels(each for each in labels or () if each not in prefixes)
    refuse_unless(
        measured,
        "--format latex, or the tables runs, summary, tests, ranks and scores",
        indicator=indicators or None,
    )
    refuse_unless(tested, "--table tests, --table ranks, --table scores or --format latex", control=control)
    refuse_unless(not as_folder, "--format csv or --format latex", reference=reference or None)
    if as_folder and out is None:
        raise BadValueError(f"--format {format} writes a folder; name it with --out")
    if out:
        out = files.checked_folder(out) if as_folder else _checked_file(out, format)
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
            labels=new_names,
        )
    if out:
        files.refuse_input(out, study)
    text, notes = None, []
    if as_folder and out:
        notes = comparison.to_ioh(out) if format == Format.IOH else comparison.to_cec(out)
    elif format == Format.CSV:
        text = comparison.to_csv(out, table=table or Table.RUNS)
    else:
        text = comparison.to_latex(out, label=prefixes[0] if prefixes else LABEL)
    if text:
        write(text, sys.stdout, utf8=True)
    # Only the diagnosis is worth the time that the parts of older runs take.
    selection = comparison._diagnosed if table == Table.DIAGNOSIS else comparison._measurable
    finish(out, selection.labels.worded(all_caveats(selection)) + notes)


def _checked_file(out: Path, format: Format) -> Path:
    implied = {".csv": Format.CSV, ".tex": Format.LATEX}.get(out.suffix.lower(), format)
    if implied != format:
        raise BadValueError(f"{out} would be written as {format}; use --format {implied}, or another name")
    return files.checked_file(out)
