"""The summary that `gmpb report` prints."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gmpb_adapters.analysis.caveats import all_caveats
from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.analysis.indicator import Analysis
from gmpb_adapters.analysis.summary import BEST_RULE
from gmpb_adapters.analysis.text import MISSING, number, with_error

UNLIMITED_WIDTH = 10_000


def print_summary(grid: Grid, analyses: Sequence[Analysis]) -> None:
    """Print the errors, the standings and the caveats. Names are never read as Rich's markup or emoji."""
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = UNLIMITED_WIDTH  # A file or a pipe gets each row on one line.
    for analysis in analyses:
        console.print(f"{analysis.title} (lower is better)", style="bold")
        console.print(_errors(analysis))
        if analysis.decided or analysis.ranking.mean_ranks:
            console.print(_standings(grid, analysis))
        if len(grid.optimizers) > 1:
            console.print(*analysis.pairwise_remarks(), *analysis.ranking_remarks(), "", sep="\n")
    if any(best for analysis in analyses for best in analysis.best.values()):
        console.print(f"* marks {BEST_RULE}.")
    for caveat in all_caveats(grid):
        console.print(f"Note: {caveat}", style="yellow")


def _errors(analysis: Analysis) -> Table:
    table = _table(["scenario", "optimizer"], ["runs", "mean ± s.e.", "median", ""])
    for scenario, row in analysis.summaries.items():
        for name, summary in row.items():
            best = name in analysis.best[scenario]
            mean = with_error(summary.mean, summary.standard_error)
            cells = (scenario, name, str(summary.runs), mean, number(summary.median), "*" * best)
            table.add_row(*map(Text, cells), style="bold" if best else None)
        table.add_section()
    return table


def _standings(grid: Grid, analysis: Analysis) -> Table:
    ranks = analysis.ranking.mean_ranks
    table = _table(["optimizer"], ["mean rank", *(["wins/ties/losses"] if analysis.decided else [])])
    for name in ranks or grid.optimizers:
        cells = (name, f"{ranks[name]:.2f}" if ranks else MISSING, analysis.record(name))
        table.add_row(*map(Text, cells[: len(table.columns)]))
    return table


def _table(names: Iterable[str], numbers: Iterable[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD)
    for header in names:
        table.add_column(header, overflow="fold")  # Cut short, two names could look the same.
    for header in numbers:
        table.add_column(header, justify="right", no_wrap=True)
    return table
