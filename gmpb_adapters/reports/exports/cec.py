"""An entry to the IEEE CEC 2025 competition: the offline errors of each scenario, and their summary."""

from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.analysis.protocol import departures
from gmpb_adapters.analysis.summary import summarize
from gmpb_adapters.analysis.text import file_names, listed, seed_ranges
from gmpb_adapters.reports.exports.tables import Row, to_csv
from gmpb_adapters.runs import InstanceFamily
from gmpb_core.catalog import COMPETITION

STATISTICS = ("best", "worst", "mean", "median", "standard_deviation")


def cec_files(grid: Grid) -> dict[str, str]:
    """The text of each file, by its path within the export: a folder for each optimizer."""
    stems = file_names(_official(problem) or f"other-{name}" for name, problem in grid.scenarios.items())
    files = {}
    for optimizer, folder in zip(grid.optimizers, file_names(grid.optimizers), strict=True):
        table: list[Row] = []
        for scenario, stem in zip(grid.scenarios, stems, strict=True):
            if errors := grid.scores(scenario, "offline_error").get(optimizer):
                files[f"{folder}/{stem}.dat"] = "".join(f"{error}\n" for error in errors.values())
                summary = summarize(errors.values())
                row: Row = {"file": f"{stem}.dat", "scenario": scenario, "seeds": seed_ranges(errors)}
                table.append(row | {name: getattr(summary, name) for name in ("runs", *STATISTICS)})
        files[f"{folder}/summary.csv"] = to_csv(table)
    return files


def cec_warnings(grid: Grid) -> list[str]:
    """Which scenarios keep this from being a full entry."""
    official = {name: _official(problem) for name, problem in grid.scenarios.items()}
    others = [name for name, stem in official.items() if not stem]
    absent = [stem for stem in map(_stem, COMPETITION) if stem not in official.values()]
    warnings = []
    if others:
        warnings.append(f"Not unchanged competition scenarios, so written as other-*.dat: {listed(others)}.")
    if absent:
        warnings.append(f"A full entry also needs {', '.join(absent)} (scenarios cec2025-f1 to cec2025-f12).")
    return warnings


def _official(problem: InstanceFamily) -> str | None:
    """The competition's name for the scenario. The large-scale f1 is not its F1, nor is a shortened run."""
    scenario = problem.scenario
    return _stem(scenario.name) if scenario.name in COMPETITION and not departures(scenario) else None


def _stem(name: str) -> str:
    return name.rpartition("-")[2].upper()
