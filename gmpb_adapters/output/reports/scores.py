"""The scores of one indicator as the terminal, the page and LaTeX write them."""

from gmpb_adapters.output.reports.numbers import MISSING, interval, number, rough
from gmpb_adapters.results.identity import Method
from gmpb_adapters.statistics.analysis import Analysis
from gmpb_adapters.statistics.costs import costs
from gmpb_adapters.statistics.grid import Grid
from gmpb_adapters.statistics.significance import ALPHA

INTERVAL = f"{1 - ALPHA:.0%} interval"
RATIOS = {False: "Ratio to the best", True: "Ratio to the control"}
"""The heading of the ratios, by whether there is a control."""


def written_scores(grid: Grid, analysis: Analysis) -> dict[str, dict[Method, str]]:
    """Return the cells under each heading, best optimizer first. A column without numbers is left out."""
    scores, baseline, microseconds = analysis.scoring.scores, analysis.scoring.baseline, costs(grid)
    compared = scores if len(scores) > 1 else {}
    columns = {
        "Score": {method: number(each.score) for method, each in scores.items()},
        INTERVAL: {method: interval(each.low, each.high) for method, each in scores.items()},
        RATIOS[bool(analysis.control)]: {method: rough(each.ratio) for method, each in compared.items()},
        f"Its {INTERVAL}": {
            method: MISSING if method == baseline else interval(each.ratio_low, each.ratio_high, rough)
            for method, each in compared.items()
        },
        "µs per evaluation": {method: rough(microseconds[method]) for method in scores},
    }
    return {heading: cells for heading, cells in columns.items() if set(cells.values()) - {MISSING}}
