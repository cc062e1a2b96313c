"""Make the summary tables in this folder from result folders, and copy them into docs/reference-results.md.

Each table takes exactly the runs that its study files name. A table without a folder stays as it is.
"""

import argparse
import csv
import math
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from gmpb_adapters import Study
from gmpb_adapters.analysis.grid import arrange
from gmpb_adapters.reports.exports.tables import summary_rows, to_csv
from gmpb_adapters.runs import Identity
from gmpb_adapters.storage.folder import load_runs
from gmpb_adapters.studies.study import jobs_of

HERE = Path(__file__).parent
STUDIES = HERE.parent / "studies"
PAGE = HERE.parents[1] / "docs" / "reference-results.md"

TABLES = ("validation", "cooperative", "comparison")
INDICATORS = {"e_bbc": "E_BBC", "offline_error": "offline error"}
COOPERATIVE_PSO = "baseline:cooperative-pso"

# From the Results folder of EDOLAB (commit 153ecac): the number of runs, the mean and its standard error.
PUBLISHED = {
    ("baseline:mpso", "offline_error"): (31, 2.537, 0.023),
    ("baseline:mpso", "e_bbc"): (31, 1.743, 0.020),
    ("baseline:mqso", "offline_error"): (3, 1.907, 0.222),
    ("baseline:mqso", "e_bbc"): (3, 1.311, 0.157),
}

Row = dict[str, str]


def summarize(table: str, folder: Path) -> tuple[str, int]:
    """The text of a table's CSV file, and how many of its runs the folder lacks."""
    studies = map(Study.from_file, sorted(STUDIES.glob(f"{table}*.toml")))
    wanted = {job.identity for study in studies for job in jobs_of(study)}
    runs = [run for run in load_runs(folder) if run.complete and Identity.of(run) in wanted]
    if not runs:
        raise ValueError(f"{folder} holds no run of the {table} study")
    return to_csv(summary_rows(arrange(runs))), len(wanted) - len(runs)


def filled(page: str) -> str:
    """The page, with each table between its two markers made anew from the CSV files."""
    comparison = _read("comparison")
    tables = {
        "grouping": _grouping(_read("grouping")),
        "validation": _validation(_read("validation")),
        "cooperative": _cooperative(_read("cooperative")),
        **{f"comparison {indicator}": _comparison(comparison, indicator) for indicator in INDICATORS},
    }
    return re.sub(
        r"<!-- table: (.+?) -->.*?<!-- end -->",
        lambda marker: f"<!-- table: {marker[1]} -->\n\n{_markdown(tables[marker[1]])}\n<!-- end -->",
        page,
        flags=re.DOTALL,
    )


def _grouping(rows: list[Row]) -> Iterable[Sequence[str]]:
    yield "scenario", "exact groups", "evaluations, at most"
    for row in rows:
        yield row["scenario"], f"{row['exact']} of {row['seeds']}", f"{int(row['evaluations']):,}"


def _validation(rows: list[Row]) -> Iterable[Sequence[str]]:
    yield "optimizer", "scenario", "indicator", "ours (runs)", "published (runs)", "difference"
    for row in rows:
        for indicator, title in INDICATORS.items():
            runs, published, published_error = PUBLISHED[row["optimizer"], indicator]
            mean, error = _mean(row, indicator), _error(row, indicator)
            yield (
                *(f"`{row['optimizer']}`", row["scenario"], title),
                f"{mean:.3f} ± {error:.3f} ({row['runs']})",
                f"{published:.3f} ± {published_error:.3f} ({runs})",
                f"{(mean - published) / math.hypot(error, published_error):+.1f}",
            )


def _cooperative(rows: list[Row]) -> Iterable[Sequence[str]]:
    yield "scenario", *INDICATORS.values()
    for row in rows:
        yield row["scenario"], *(_cell(row, indicator, rows) for indicator in INDICATORS)


def _comparison(rows: list[Row], indicator: str) -> Iterable[Sequence[str]]:
    scenarios = list(dict.fromkeys(row["scenario"] for row in rows))
    methods = sorted({(row["optimizer"], row["reaction"]) for row in rows})
    cells = {
        (row["optimizer"], row["reaction"], row["scenario"]): _cell(row, indicator, rows) for row in rows
    }
    yield "optimizer", "reaction", *scenarios
    for optimizer, reaction in methods:
        yield f"`{optimizer}`", reaction, *(cells.get((optimizer, reaction, name), "") for name in scenarios)
    columns = ([row for row in rows if row["scenario"] == name] for name in scenarios)
    ratios = (_ratio(column, indicator) if len(column) == len(methods) else "" for column in columns)
    yield "cooperative-pso / best stock", "", *ratios


def _ratio(rows: list[Row], indicator: str) -> str:
    """Empty unless all the means are over the same seeds."""
    ours = [_mean(row, indicator) for row in rows if row["optimizer"] == COOPERATIVE_PSO]
    stock = [_mean(row, indicator) for row in rows if not row["optimizer"].startswith("baseline:")]
    paired = len({row["seeds"] for row in rows}) == 1
    return f"{ours[0] / min(stock):.2g}" if ours and stock and paired else ""


def _cell(row: Row, indicator: str, rows: list[Row]) -> str:
    """The mean to three digits, its standard error, and the number of runs if other rows have more."""
    mean, error = _mean(row, indicator), _error(row, indicator)
    decimals = max(2 - math.floor(math.log10(mean)), 0)
    text = f"{mean:.{decimals}f}" + ("" if math.isnan(error) else f" ± {error:.{decimals}f}")
    return (
        text if int(row["runs"]) == max(int(other["runs"]) for other in rows) else f"{text} (n={row['runs']})"
    )


def _mean(row: Row, indicator: str) -> float:
    return float(row[f"{indicator}_mean"])


def _error(row: Row, indicator: str) -> float:
    return float(row[f"{indicator}_standard_error"] or "nan")


def _read(table: str) -> list[Row]:
    return list(csv.DictReader((HERE / f"{table}.csv").read_text("utf-8").splitlines()))


def _markdown(rows: Iterable[Sequence[str]]) -> str:
    header, *body = rows
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *body))


def main() -> int:
    """The exit status is 1 if a table lacks some of its runs, and 2 if a folder has none."""
    parser = argparse.ArgumentParser(description=__doc__)
    for table in TABLES:
        parser.add_argument(f"--{table}", type=Path, metavar="FOLDER")
    folders = {table: folder for table, folder in vars(parser.parse_args()).items() if folder}
    try:
        summaries = {table: summarize(table, folder) for table, folder in folders.items()}
    except (OSError, ValueError) as error:
        parser.error(str(error))
    for table, (text, missing) in summaries.items():
        (HERE / f"{table}.csv").write_text(text, "utf-8")
        if missing:
            print(f"{table}.csv lacks {missing} runs that {folders[table]} does not hold", file=sys.stderr)
    PAGE.write_text(filled(PAGE.read_text("utf-8")), "utf-8")
    return int(any(missing for _, missing in summaries.values()))


if __name__ == "__main__":
    sys.exit(main())
