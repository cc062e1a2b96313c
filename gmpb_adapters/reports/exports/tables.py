"""CSV tables: a row per run, per environment, per summary, per test, per rank or per score."""

import csv
import io
import math
import unicodedata
from collections.abc import Iterable, Iterator

from gmpb_adapters.analysis.caveats import flags_of
from gmpb_adapters.analysis.costs import costs
from gmpb_adapters.analysis.factors import Cell, factors
from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.analysis.indicator import Analysis
from gmpb_adapters.analysis.parts import Parts, parts
from gmpb_adapters.analysis.scores import Score, score
from gmpb_adapters.analysis.summary import summarize
from gmpb_adapters.analysis.wilcoxon import SignedRank
from gmpb_adapters.reference import ShippedRun
from gmpb_adapters.runs import RunResult
from gmpb_adapters.storage.departures import departures
from gmpb_adapters.storage.table import later_columns, record_rows, run_row
from gmpb_adapters.text import seed_ranges, visible

Row = dict[str, object]
TEST_COLUMNS = (
    *("indicator", "scenario", "first", "second", "seeds", *SignedRank._fields),
    *("holm_p", "verdict", "reason", "generator"),
)
RUN_FACTS = ("evaluations", "complete", "out_of_bounds", "optimizer_seed", "seconds")
RECORD_FACTS = ("seed", "environment", "optimum_value", "best_value", "error", "offline_error")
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
    for cell, settings, runs in _described(grid):
        values = {name: _values(grid, cell, name) for name in grid.indicators}
        for run in runs:
            key = settings | {"seed": run.seed}
            facts = _picked(run_row(run, grid.names), RUN_FACTS)
            rest = facts | {"caveats": "; ".join(flags_of([run]))} | _origin([run])
            # A user's function may be named like another column.
            scores = {
                f"{name}_indicator" if name in key or name in rest else name: own.get(run.seed, math.nan)
                for name, own in values.items()
            }
            yield key | scores | rest


def environment_rows(grid: Grid) -> Iterator[Row]:
    """A row for each environment of each run."""
    for _, settings, runs in _described(grid):
        for run in runs:
            origin = _origin([run])
            for row in record_rows(run, grid.names):
                yield settings | _picked(row, RECORD_FACTS) | origin


def summary_rows(grid: Grid) -> Iterator[Row]:
    """A row for each optimizer on each scenario. It ends with the value of each factor."""
    varied = factors(grid)
    for cell, settings, runs in _described(grid):
        row = settings | {"runs": len(runs), "seeds": seed_ranges(run.seed for run in runs)}
        for indicator in grid.indicators:
            values = _values(grid, cell, indicator).values()
            summary = summarize(values) if values else None
            for statistic in ("mean", "standard_error", "median"):
                row[f"{indicator}_{statistic}"] = getattr(summary, statistic) if summary else math.nan
        row |= {"caveats": "; ".join(flags_of(runs))} | _origin(runs)
        yield row | {name: factor.value(cell) for name, factor in varied.items()}


def diagnosis_rows(grid: Grid) -> Iterator[Row]:
    """A row for each optimizer on each scenario. Where no run has its parts, there is only the error."""
    known = parts(grid)
    for cell, _, runs in _described(grid):
        error = summarize([run.e_bbc for run in runs]).mean
        own = known[cell.scenario].get(cell.optimizer, Parts(len(runs), error, math.nan, math.nan))
        key: Row = {"label": cell.optimizer, "scenario": grid.full_names[cell.scenario]}
        yield key | own._asdict() | {"generator": runs[0].scenario.generator}


def score_rows(grid: Grid, control: str | None) -> Iterator[Row]:
    """A row for each indicator and optimizer, from the best score to the worst."""
    microseconds, unknown = costs(grid), Score(*[math.nan] * len(Score._fields))
    for indicator in grid.indicators:
        scores = score(grid.table(indicator), control).scores
        for name in dict.fromkeys([*scores, *grid.optimizers]):
            key: Row = {"indicator": indicator, "label": name}
            yield key | scores.get(name, unknown)._asdict() | {"microseconds": microseconds[name]}


def pair_rows(grid: Grid, analyses: Iterable[Analysis]) -> Iterator[Row]:
    """A row for each pair of optimizers on each scenario and indicator."""
    for analysis in analyses:
        for scenario, full_name in grid.full_names.items():
            generator = grid.scenarios[scenario].scenario.generator
            for first, second, seeds, verdict, test, adjusted_p, reason in analysis.pairs[scenario]:
                cells = (
                    *(analysis.indicator, full_name, first, second, seeds),
                    *(test or [None] * len(SignedRank._fields)),
                    *(adjusted_p, verdict, reason, generator),
                )
                yield dict(zip(TEST_COLUMNS, cells, strict=True))


def rank_rows(grid: Grid, analyses: Iterable[Analysis]) -> Iterator[Row]:
    """A row for each indicator and optimizer, with its standing over all scenarios."""
    for analysis in analyses:
        ranking, test = analysis.ranking, analysis.ranking.test
        for optimizer in grid.optimizers:
            yield {
                "indicator": analysis.indicator,
                "label": optimizer,
                "mean_rank": ranking.mean_ranks.get(optimizer, math.nan),
                "scenarios": len(ranking.scenarios),
                **dict(zip(("wins", "ties", "losses"), analysis.record(optimizer), strict=True)),
                "friedman_p": test.p if test else math.nan,
                "critical_difference": test.critical_difference if test else math.nan,
                "generator": ", ".join(grid.generators()),
            }


def _described(grid: Grid) -> Iterator[tuple[Cell, Row, list[RunResult]]]:
    """Each cell, its settings and its runs. Grouping by `label` and `scenario` pools nothing else."""
    for scenario, full_name in grid.full_names.items():
        family = grid.scenarios[scenario]
        instances: Row = {
            "scenario": full_name,
            "departures": departures(family.scenario),
            "generator_version": family.generator_version,
        }
        for optimizer, by_seed in grid.cells[scenario].items():
            runs = list(by_seed.values())
            method = {name: getattr(runs[0], name) for name in ("optimizer", "reaction", "detection", "code")}
            yield Cell(scenario, optimizer), {"label": optimizer} | method | instances, runs


def _picked(row: Row, columns: Iterable[str]) -> Row:
    return {name: row[name] for name in columns}


def _values(grid: Grid, cell: Cell, indicator: str) -> dict[int, float]:
    return grid.scores(cell.scenario, indicator).get(cell.optimizer, {})


def _origin(runs: list[RunResult]) -> Row:
    """The last columns. Runs count as shipped if any of them is."""
    return later_columns(runs[0]) | {"shipped": any(isinstance(run, ShippedRun) for run in runs)}


def _cell(value: object) -> object:
    if isinstance(value, str):
        text = visible(value)
        # A spreadsheet would run such a cell as a formula, also in full-width signs; after an apostrophe
        # it is text. A cell's own apostrophe is passed over, so that "=a" and "'=a" stay different.
        formula = unicodedata.normalize("NFKC", text).lstrip("'").startswith(FORMULA_STARTS)
        return f"'{text}" if formula else text
    return None if isinstance(value, float) and math.isnan(value) else value
