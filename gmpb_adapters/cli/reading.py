"""The commands that read: `report`, `export` and `plot`. Each imports its heavy libraries itself."""

import sys
from collections.abc import Iterable
from enum import StrEnum, auto
from pathlib import Path
from typing import Annotated

import typer

from gmpb_adapters.reports import output
from gmpb_adapters.reports.assignments import scenario_from
from gmpb_adapters.reports.caveats import all_caveats
from gmpb_adapters.reports.grid import INDICATORS, Grid, arrange
from gmpb_adapters.reports.protocol import departures
from gmpb_adapters.reports.slices import slices
from gmpb_adapters.reports.text import visible
from gmpb_adapters.storage import load_runs
from gmpb_core.benchmark import Benchmark
from gmpb_core.catalog import SCENARIO_NAMES
from gmpb_core.scenario import Scenario

MOST_FRAMES = 200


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


class Kind(StrEnum):
    SURFACE = auto()
    CONTOUR = auto()
    BOTH = auto()
    INTERACTIONS = auto()


Results = Annotated[Path, typer.Argument(help="The folder of results, read with its subfolders.")]
Control = Annotated[
    str | None,
    typer.Option(metavar="LABEL", help="Test only this optimizer against each other one, not all pairs."),
]


def report(
    results: Results,
    out: Annotated[Path, typer.Option(help="The HTML file to write.")] = Path("report.html"),
    control: Control = None,
    figures: Annotated[Path | None, typer.Option(help="A folder that gets each figure as a PDF.")] = None,
) -> None:
    """Print a summary of results, and write tables, tests and figures to one HTML file."""
    from gmpb_adapters.reports.analysis import analyze
    from gmpb_adapters.reports.page import render_page
    from gmpb_adapters.reports.terminal import print_summary

    output.check_file(out)
    grid = _load(results)
    analyses = [analyze(grid, indicator, control) for indicator in INDICATORS]
    print_summary(grid, analyses)
    print("Drawing the figures...", file=sys.stderr)
    output.write_file(out, render_page(grid, analyses, figures))
    _finish(out)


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
    _refuse_unless(format == Format.CSV, "--format csv", table=table)
    _refuse_unless(format == Format.LATEX, "--format latex", indicator=indicator)
    _refuse_unless(table == Table.TESTS, "--table tests", control=control)
    if format in (Format.IOH, Format.CEC):
        if out is None:
            raise ValueError(f"--format {format} writes a folder; name it with --out")
        grid = _load(results)
        files, warnings = _as_files(grid, format)
        _finish(out, all_caveats(grid) + warnings + output.write_folder(out, files))
        return
    if out:
        output.check_file(out)
        implied = {".csv": Format.CSV, ".tex": Format.LATEX}.get(out.suffix.lower(), format)
        if implied != format:
            raise ValueError(f"{out} would be written as {format}; use --format {implied}, or another name")
    grid = _load(results)
    text = _as_csv(grid, table, control) if format == Format.CSV else _as_latex(grid, indicator)
    if out:
        output.write_file(out, text)
    else:
        sys.stdout.buffer.write(text.encode())
    _finish(out, all_caveats(grid))


def plot(
    scenario: Annotated[str, typer.Argument(help="A name such as f1, or custom with --set groups=2.")],
    seed: Annotated[int, typer.Option(min=0, help="Picks the instance.")] = 1,
    kind: Annotated[Kind, typer.Option(case_sensitive=False, help="What to draw.")] = Kind.BOTH,
    variables: Annotated[
        str | None,
        typer.Option(metavar="I,J", help="One or two, from 0 (default: two of the smallest group)."),
    ] = None,
    environment: Annotated[int, typer.Option(min=0, help="The one to draw, or to animate from.")] = 0,
    animate: Annotated[bool, typer.Option("--animate", help="A GIF with a frame per environment.")] = False,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="FIELD=VALUE", help="Replace a field of the scenario. Repeatable."),
    ] = None,
    challenging: Annotated[bool, typer.Option("--challenging", help="The paper's harder setting.")] = False,
    resolution: Annotated[int, typer.Option(min=3, max=1000, help="Points along each variable.")] = 150,
    dpi: Annotated[int, typer.Option(min=20, max=600, help="Pixels per inch.")] = 120,
    out: Annotated[
        Path | None, typer.Option(help="A png, pdf, svg, jpg or gif file (default: landscape.png or .gif).")
    ] = None,
) -> None:
    """Draw a landscape through one or two variables, with the others at the optimum."""
    from gmpb_adapters.reports import pictures

    chosen = scenario_from(scenario, assignments or (), challenging)
    path = out or Path("landscape.gif" if animate else "landscape.png")
    animate = animate or path.suffix.lower() == ".gif"
    output.check_file(path)
    pictures.check_suffix(path, animate)
    title = f"{_title(chosen)}, seed {seed}"
    sliced = kind != Kind.INTERACTIONS
    _refuse_unless(sliced, "a surface or a contour", animate=animate or None, variables=variables)
    if not sliced:
        pictures.save_interactions(Benchmark(chosen, seed).landscape, title, path, dpi)
    else:
        environments = range(environment, chosen.environments if animate else environment + 1)
        if len(environments) > MOST_FRAMES:
            raise ValueError(f"an animation has at most {MOST_FRAMES} frames; use --set environments=N")
        pieces = list(slices(chosen, seed, environments, _indices(variables), resolution))
        views = (Kind.SURFACE, Kind.CONTOUR) if kind == Kind.BOTH else (kind,)
        pictures.save_slices(pieces, views, title, path, dpi)
    _finish(path)


def _load(results: Path) -> Grid:
    runs = load_runs(results)
    if not runs:
        raise FileNotFoundError(f"{results} holds no results; make some with gmpb run")
    return arrange(runs)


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


def _title(scenario: Scenario) -> str:
    changes = departures(scenario) if scenario.name in SCENARIO_NAMES else ""
    return visible(f"{scenario.name} ({changes})" if changes else scenario.name)


def _indices(variables: str | None) -> list[int] | None:
    if variables is None:
        return None
    try:
        return [int(word) for word in variables.split(",")]
    except ValueError as error:
        raise ValueError(f"cannot read --variables {variables!r}; write it like 0,7") from error


def _refuse_unless(fits: bool, place: str, **options: object) -> None:
    """An option that would have no effect is an error, so that nobody believes that it had one."""
    for name, value in options.items():
        if value is not None and not fits:
            raise ValueError(f"--{name} goes only with {place}")


def _finish(path: Path | None, notes: Iterable[str] = ()) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)
    if path:
        print(f"Wrote {path}", file=sys.stderr)
