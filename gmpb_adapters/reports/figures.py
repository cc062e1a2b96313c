"""The figures of a comparison, by their kind."""

from collections.abc import Iterator, Sequence

from matplotlib.figure import Figure

from gmpb_adapters.analysis.curves import BANDS, Average
from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.analysis.indicator import Analysis
from gmpb_adapters.plots import charts, curves
from gmpb_core.errors import unknown_name

OF_ONE_SCENARIO = ("error", "recovery", "boxes")
OF_ALL_SCENARIOS = ("overview", "ranks")


def check_figure(kind: str, average: str) -> None:
    """Refuse a kind or an average that does not exist."""
    if kind not in OF_ONE_SCENARIO + OF_ALL_SCENARIOS:
        raise unknown_name("kind of figure", kind, OF_ONE_SCENARIO + OF_ALL_SCENARIOS)
    if average not in BANDS:
        raise unknown_name("average", average, BANDS)


def scenario_figure(kind: str, grid: Grid, scenario: str, average: Average, band: bool = True) -> Figure:
    """One of `OF_ONE_SCENARIO`."""
    if kind == "boxes":
        return charts.box_chart(grid, scenario)
    return (curves.error_chart if kind == "error" else curves.recovery_chart)(grid, scenario, average, band)


def indicator_figure(
    kind: str, grid: Grid, analysis: Analysis, average: Average, band: bool = True
) -> Figure:
    """One of `OF_ALL_SCENARIOS`."""
    if kind == "overview":
        return charts.overview_chart(grid, analysis.indicator, average, band)
    if analysis.ranking.test is None:
        raise ValueError(
            f"the diagram of ranks needs Friedman's test, and there is none: {analysis.ranking.reason}"
        )
    return charts.rank_chart(analysis.ranking.mean_ranks, analysis.ranking.test)


def all_figures(
    grid: Grid, analyses: Sequence[Analysis], average: Average
) -> Iterator[tuple[str, str, Figure]]:
    """Each figure that can be drawn, after its kind and its indicator or scenario. One is made at a time."""
    for analysis in analyses:
        for kind in OF_ALL_SCENARIOS:
            if kind != "ranks" or analysis.ranking.test:
                yield kind, analysis.indicator, indicator_figure(kind, grid, analysis, average)
    for name, family in grid.scenarios.items():
        for kind in OF_ONE_SCENARIO:
            if kind != "recovery" or family.scenario.environments > 1:
                yield kind, name, scenario_figure(kind, grid, name, average)
