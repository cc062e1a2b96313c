"""CSV tables: a row per run, per environment, per summary or per test."""

import csv
import io
import math
import unicodedata
from collections.abc import Iterable, Iterator

from gmpb_adapters.analysis.caveats import flags_of
from gmpb_adapters.analysis.grid import INDICATORS, Grid
from gmpb_adapters.analysis.indicator import analyze
from gmpb_adapters.analysis.pairwise import SignedRank
from gmpb_adapters.analysis.protocol import departures
from gmpb_adapters.analysis.summary import summarize
from gmpb_adapters.analysis.text import seed_ranges, visible
from gmpb_adapters.runs import RunResult

Row = dict[str, object]
FORMULA_STARTS = ("=", "+", "-", "@")


def to_csv(rows: Iterable[Row]) -> str:
    """One or more rows with the same keys, under a header. Numbers keep all their digits."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    for index, row in enumerate(rows):
        if index == 0:
            writer.writerow(row)
        writer.writerow(map(_cell, row.values()))
    return buffer.getvalue()


def run_rows(grid: Grid) -> Iterator[Row]:
    """A row for each run."""
    for settings, runs in _described(grid):
        for run in runs:
            scores = {name: getattr(run, name) for name in ("seed", *INDICATORS, "evaluations", "complete")}
            facts = {name: getattr(run, name) for name in ("out_of_bounds", "optimizer_seed", "seconds")}
            yield settings | scores | facts | {"caveats": "; ".join(flags_of([run]))}


def environment_rows(grid: Grid) -> Iterator[Row]:
    """A row for each environment of each run."""
    fields = ("environment", "optimum_value", "best_value", "error", "offline_error")
    for settings, runs in _described(grid):
        for run in runs:
            for record in run.records:
                yield settings | {"seed": run.seed} | {name: getattr(record, name) for name in fields}


def summary_rows(grid: Grid) -> Iterator[Row]:
    """A row for each optimizer on each scenario."""
    for settings, runs in _described(grid):
        row = settings | {"runs": len(runs), "seeds": seed_ranges(run.seed for run in runs)}
        for indicator in INDICATORS:
            summary = summarize([getattr(run, indicator) for run in runs])
            for statistic in ("mean", "standard_error", "median"):
                row[f"{indicator}_{statistic}"] = getattr(summary, statistic)
        yield row | {"caveats": "; ".join(flags_of(runs))}


def comparison_rows(grid: Grid, control: str | None = None) -> Iterator[Row]:
    """A row for each pair of optimizers on each scenario and indicator."""
    if len(grid.optimizers) < 2:
        raise ValueError("there are no tests to export: the results have only one optimizer")
    for indicator in INDICATORS:
        for scenario, comparisons in analyze(grid, indicator, control).comparisons.items():
            for first, second, seeds, verdict, test, adjusted_p, reason in comparisons:
                yield {
                    "indicator": indicator,
                    "scenario": scenario,
                    "first": first,
                    "second": second,
                    "seeds": seeds,
                    **(test._asdict() if test else dict.fromkeys(SignedRank._fields)),
                    "holm_p": adjusted_p,
                    "verdict": verdict,
                    "reason": reason,
                }


def _described(grid: Grid) -> Iterator[tuple[Row, list[RunResult]]]:
    """The runs of each cell, and its settings. Grouping by `label` and `scenario` pools nothing else."""
    for scenario, optimizer, runs in grid.groups():
        problem = grid.scenarios[scenario]
        settings: Row = {
            "label": optimizer,
            **grid.optimizers[optimizer]._asdict(),
            "scenario": scenario,
            "departures": departures(problem.scenario),
            "generator_version": problem.generator_version,
        }
        yield settings, runs


def _cell(value: object) -> object:
    if isinstance(value, str):
        text = visible(value)
        # A spreadsheet would run such a cell as a formula, also in full-width signs; after an apostrophe
        # it is text. A cell's own apostrophe is passed over, so that "=a" and "'=a" stay different.
        formula = unicodedata.normalize("NFKC", text).lstrip("'").startswith(FORMULA_STARTS)
        return f"'{text}" if formula else text
    return None if isinstance(value, float) and math.isnan(value) else value
