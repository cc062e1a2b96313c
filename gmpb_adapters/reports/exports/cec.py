"""The format of the IEEE CEC 2025 competition: the offline errors of each scenario, and their summary."""

import itertools

from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.analysis.summary import summarize
from gmpb_adapters.reports.exports.tables import Row, to_csv
from gmpb_adapters.reports.remarks import INSTANCES
from gmpb_adapters.runs import InstanceFamily
from gmpb_adapters.storage.departures import departures
from gmpb_adapters.storage.output import file_names
from gmpb_adapters.text import listed, seed_ranges
from gmpb_core.catalog import COMPETITION

STATISTICS = ("best", "worst", "mean", "median", "standard_deviation")
EDITION = (
    "This is the format of the CEC 2025 competition. It cannot enter that of 2027, "
    "which accepts only runs made on its own platform."
)


def cec_files(grid: Grid) -> dict[str, str]:
    """The text of each file, by its path within the export: a folder for each optimizer and generator."""
    generators = grid.generators()
    entries = list(itertools.product(grid.optimizers, generators))
    folders = file_names(
        f"{generator}-{name}" if len(generators) > 1 else name for name, generator in entries
    )
    files = {}
    for (optimizer, generator), folder in zip(entries, folders, strict=True):
        scenarios = generators[generator]
        stems = file_names(_official(grid.scenarios[name]) or f"other-{name}" for name in scenarios)
        table: list[Row] = []
        for scenario, stem in zip(scenarios, stems, strict=True):
            if runs := grid.cells[scenario].get(optimizer):
                errors = [run.offline_error for run in runs.values()]
                files[f"{folder}/{stem}.dat"] = "".join(f"{error}\n" for error in errors)
                summary = summarize(errors)
                row: Row = {"file": f"{stem}.dat", "scenario": scenario, "seeds": seed_ranges(runs)}
                row |= {name: getattr(summary, name) for name in ("runs", *STATISTICS)}
                table.append(row | {"generator": generator})
        if table:
            files[f"{folder}/summary.csv"] = to_csv(table)
            files[f"{folder}/instances.txt"] = (
                f"{EDITION}\n{INSTANCES[generator]}\nsummary.csv lists the seeds.\n"
            )
    return files


def cec_notes(grid: Grid) -> list[str]:
    """Which competition the export is for, which instances it holds, and what a full entry lacks."""
    official = {name: _official(family) for name, family in grid.scenarios.items()}
    notes = [EDITION]
    if others := [name for name, stem in official.items() if not stem]:
        notes.append(f"The files other-*.dat are not of unchanged competition scenarios: {listed(others)}.")
    for generator, scenarios in grid.generators().items():
        notes.append(INSTANCES[generator])
        present = {official[name] for name in scenarios}
        if absent := [stem for stem in map(_stem, COMPETITION) if stem not in present]:
            notes.append(
                f"A full entry also needs {', '.join(absent)} (scenarios cec2025-f1 to cec2025-f12)."
            )
    return notes


def _official(family: InstanceFamily) -> str | None:
    """The competition's name for the scenario. The large-scale f1 is not its F1, nor is a shortened run."""
    scenario = family.scenario
    return _stem(scenario.name) if scenario.name in COMPETITION and not departures(scenario) else None


def _stem(name: str) -> str:
    return name.rpartition("-")[2].upper()
