"""CSV tables: a row per run, per environment, per summary, per test, per rank or per score."""

import csv
import io
import math
import unicodedata
from collections.abc import Iterable, Iterator

from gmpb_adapters.basics.text import seed_ranges, visible
from gmpb_adapters.comparison.factors import Cell, factors
from gmpb_adapters.comparison.flags import flags_of
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.departures import departures
from gmpb_adapters.labels.table import later_columns, record_rows, run_row
from gmpb_adapters.results.caveats import Caveat, worded
from gmpb_adapters.results.identity import Method
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.shipped import ShippedRun
from gmpb_adapters.statistics.analysis import Analysis
from gmpb_adapters.statistics.costs import costs
from gmpb_adapters.statistics.grid import Grid
from gmpb_adapters.statistics.parts import Parts, parts
from gmpb_adapters.statistics.scores import Score, score
from gmpb_adapters.statistics.summary import summarize
from gmpb_adapters.statistics.wilcoxon import SignedRank

Row = dict[str, object]
TEST_COLUMNS = (
    *("indicator", "scenario", "first", "second", "seeds", *SignedRank._fields),
    *("holm_p", "verdict", "reason", "generator"),
)
RUN_FACTS = ("evaluations", "complete", "out_of_bounds", "optimizer_seed", "seconds")
RECORD_FACTS = ("seed", "environment", "optimum_value", "best_value", "error", "offline_error")
FORMULA_STARTS = ("=", "+", "-", "@")


def to_csv(rows: Iterable[Row]) -> str:
    """Write one or more rows with the same keys under a header. Numbers keep all their digits."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    for index, row in enumerate(rows):
        if index == 0:
            writer.writerow(row)
        writer.writerow(map(_cell, row.values()))
    return buffer.getvalue()


def run_rows(selection: Selection) -> Iterator[Row]:
    """Yield a row for each run."""
    grid = selection.grid
    for cell, settings, runs in _described(selection):
        values = {name: _values(grid, cell, name) for name in grid.indicators}
        for run in runs:
            key = settings | {"seed": run.seed}
            facts = _picked(run_row(run, selection.labels.names), RUN_FACTS)
            rest = facts | {"caveats": _flags([run])} | _origin([run])
            # A user's function may be named like another column.
            scores = {
                f"{name}_indicator" if name in key or name in rest else name: own.get(run.seed, math.nan)
                for name, own in values.items()
            }
            yield key | scores | rest


def environment_rows(selection: Selection) -> Iterator[Row]:
    """Yield a row for each environment of each run."""
    for _, settings, runs in _described(selection):
        for run in runs:
            origin = _origin([run])
            for row in record_rows(run, selection.labels.names):
                yield settings | _picked(row, RECORD_FACTS) | origin


def summary_rows(selection: Selection) -> Iterator[Row]:
    """Yield a row for each optimizer on each scenario. It ends with the value of each factor."""
    grid, varied = selection.grid, factors(selection)
    for cell, settings, runs in _described(selection):
        row = settings | {"runs": len(runs), "seeds": seed_ranges(run.seed for run in runs)}
        for indicator in grid.indicators:
            values = _values(grid, cell, indicator).values()
            summary = summarize(values) if values else None
            for statistic in ("mean", "standard_error", "median"):
                row[f"{indicator}_{statistic}"] = getattr(summary, statistic) if summary else math.nan
        row |= {"caveats": _flags(runs)} | _origin(runs)
        yield row | {name: factor.value(cell) for name, factor in varied.items()}


def diagnosis_rows(selection: Selection) -> Iterator[Row]:
    """Yield a row for each optimizer on each scenario. Parts that no run has are NaN."""
    known, labels = parts(selection.grid), selection.labels
    for cell, _, runs in _described(selection):
        error = summarize([run.e_bbc for run in runs]).mean
        own = known[cell.family].get(cell.method, Parts(len(runs), error, math.nan, math.nan))
        key: Row = {"label": labels[cell.method], "scenario": labels.full_names[cell.family]}
        yield key | own._asdict() | {"generator": runs[0].scenario.generator}


def score_rows(selection: Selection, control: Method | None) -> Iterator[Row]:
    """Yield a row for each indicator and optimizer, from the best score to the worst."""
    grid = selection.grid
    microseconds, unknown = costs(grid), Score(*[math.nan] * len(Score._fields))
    for indicator in grid.indicators:
        scores = score(grid.scored(indicator), control).scores
        for method in dict.fromkeys([*scores, *grid.methods]):
            key: Row = {"indicator": indicator, "label": selection.labels[method]}
            yield key | scores.get(method, unknown)._asdict() | {"microseconds": microseconds[method]}


def pair_rows(selection: Selection, analyses: Iterable[Analysis]) -> Iterator[Row]:
    """Yield a row for each pair of optimizers on each scenario and indicator."""
    labels = selection.labels
    for analysis in analyses:
        for family, full_name in labels.full_names.items():
            for first, second, seeds, verdict, test, adjusted_p, reason in analysis.pairs[family]:
                cells = (
                    *(analysis.indicator, full_name, labels[first], labels[second], seeds),
                    *(test or [None] * len(SignedRank._fields)),
                    *(adjusted_p, verdict, worded(reason) if reason else "", family.scenario.generator),
                )
                yield dict(zip(TEST_COLUMNS, cells, strict=True))


def rank_rows(selection: Selection, analyses: Iterable[Analysis]) -> Iterator[Row]:
    """Yield a row for each indicator and optimizer, with its standing over all scenarios."""
    for analysis in analyses:
        ranking, test = analysis.ranking, analysis.ranking.test
        for method, label in selection.labels.optimizers.items():
            yield {
                "indicator": analysis.indicator,
                "label": label,
                "mean_rank": ranking.mean_ranks.get(method, math.nan),
                "scenarios": len(ranking.scenarios),
                **dict(zip(("wins", "ties", "losses"), analysis.record(method), strict=True)),
                "friedman_p": test.p if test else math.nan,
                "critical_difference": test.critical_difference if test else math.nan,
                "generator": ", ".join(selection.grid.generators()),
            }


def _described(selection: Selection) -> Iterator[tuple[Cell, Row, list[RunResult]]]:
    """Yield each cell with its settings and its runs. No two cells share a `label` and a `scenario`."""
    for family, full_name in selection.labels.full_names.items():
        instances: Row = {
            "scenario": full_name,
            "departures": departures(family.scenario),
            "generator_version": family.generator_version,
        }
        for method, by_seed in selection.grid.cells[family].items():
            settings = {
                name: getattr(method, name) for name in ("optimizer", "reaction", "detection", "code")
            }
            row = {"label": selection.labels[method]} | settings | instances
            yield Cell(family, method), row, list(by_seed.values())


def _flags(runs: list[RunResult]) -> str:
    return "; ".join(worded(Caveat.of(flag)) for flag in flags_of(runs))


def _picked(row: Row, columns: Iterable[str]) -> Row:
    return {name: row[name] for name in columns}


def _values(grid: Grid, cell: Cell, indicator: str) -> dict[int, float]:
    return grid.scores(cell.family, indicator).get(cell.method, {})


def _origin(runs: list[RunResult]) -> Row:
    """Return the last columns of a row. Its runs count as shipped if any of them is."""
    return later_columns(runs[0]) | {"shipped": any(isinstance(run, ShippedRun) for run in runs)}


def _cell(value: object) -> object:
    if isinstance(value, str):
        text = visible(value)
        # A spreadsheet would run such a cell as a formula, also in full-width signs; after an apostrophe
        # it is text. A cell's own apostrophe is passed over, so that "=a" and "'=a" stay different.
        formula = unicodedata.normalize("NFKC", text).lstrip("'").startswith(FORMULA_STARTS)
        return f"'{text}" if formula else text
    return None if isinstance(value, float) and math.isnan(value) else value
