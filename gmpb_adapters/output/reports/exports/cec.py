"""The format of the IEEE CEC 2025 competition: the offline errors of each scenario, and their summary."""

import itertools

from gmpb_adapters.basics.text import listed, seed_ranges
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.departures import departures
from gmpb_adapters.output.files import file_names
from gmpb_adapters.output.reports.exports.tables import Row, to_csv
from gmpb_adapters.output.reports.remarks import INSTANCES
from gmpb_adapters.results.identity import InstanceFamily
from gmpb_adapters.statistics.summary import summarize
from gmpb_core.scenario.catalog import COMPETITION

STATISTICS = ("best", "worst", "mean", "median", "standard_deviation")
EDITION = (
    "This is the format of the CEC 2025 competition. It cannot enter that of 2027, "
    "which accepts only runs made on its own platform."
)


def cec_files(selection: Selection) -> dict[str, str]:
    """Return the text of each file by its path. Each optimizer and generator has a folder."""
    grid, labels = selection.grid, selection.labels
    generators = grid.generators()
    entries = list(itertools.product(grid.methods, generators))
    folders = file_names(
        f"{generator}-{labels[method]}" if len(generators) > 1 else labels[method]
        for method, generator in entries
    )
    files = {}
    for (method, generator), folder in zip(entries, folders, strict=True):
        families = generators[generator]
        stems = file_names(_official(family) or f"other-{labels[family]}" for family in families)
        table: list[Row] = []
        for family, stem in zip(families, stems, strict=True):
            if runs := grid.cells[family].get(method):
                errors = [run.offline_error for run in runs.values()]
                files[f"{folder}/{stem}.dat"] = "".join(f"{error}\n" for error in errors)
                summary = summarize(errors)
                row: Row = {"file": f"{stem}.dat", "scenario": labels[family], "seeds": seed_ranges(runs)}
                row |= {name: getattr(summary, name) for name in ("runs", *STATISTICS)}
                table.append(row | {"generator": generator})
        if table:
            files[f"{folder}/summary.csv"] = to_csv(table)
            files[f"{folder}/instances.txt"] = (
                f"{EDITION}\n{INSTANCES[generator]}\nsummary.csv lists the seeds.\n"
            )
    return files


def cec_notes(selection: Selection) -> list[str]:
    """Say which competition the export is for, which instances it holds, and what a full entry lacks."""
    grid = selection.grid
    official = {family: _official(family) for family in grid.families}
    notes = [EDITION]
    if others := [selection.labels[family] for family, stem in official.items() if not stem]:
        notes.append(f"The files other-*.dat are not of unchanged competition scenarios: {listed(others)}.")
    for generator, families in grid.generators().items():
        notes.append(INSTANCES[generator])
        present = {official[family] for family in families}
        if absent := [stem for stem in map(_stem, COMPETITION) if stem not in present]:
            notes.append(
                f"A full entry also needs {', '.join(absent)} (scenarios cec2025-f1 to cec2025-f12)."
            )
    return notes


def _official(family: InstanceFamily) -> str | None:
    """Return the competition's name for the scenario, if it is one of the competition's and unchanged."""
    scenario = family.scenario
    return _stem(scenario.name) if scenario.name in COMPETITION and not departures(scenario) else None


def _stem(name: str) -> str:
    return name.rpartition("-")[2].upper()
