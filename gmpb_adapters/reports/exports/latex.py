"""LaTeX tables for a paper: means, marks of significance, wins and ranks."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

from gmpb_adapters.analysis.caveats import protocol_departures, warnings_about
from gmpb_adapters.analysis.grid import INDICATORS, Grid
from gmpb_adapters.analysis.indicator import Analysis
from gmpb_adapters.analysis.pairwise import LOSS, TIE, WIN
from gmpb_adapters.reports.exports.latex_text import escape
from gmpb_adapters.reports.numbers import with_error
from gmpb_adapters.reports.remarks import unranked
from gmpb_adapters.studies.power import ALPHA
from gmpb_adapters.text import counted, wrapped

LABEL = "tab:gmpb"
MOST_COLUMNS = 5
MOST_IN_ONE_COLUMN = 3
"""A table with more optimizers spans both columns of a two-column page."""
HEADING_WIDTH, SCENARIO_WIDTH = 15, 24  # characters
TITLES = INDICATORS | {"e_bbc": r"$E_{\mathrm{BBC}}$"}
MARKS = {WIN: "+", TIE: r"\approx", LOSS: "-"}
TABLE = r"""\begin{%(float)s}
\centering
\caption{%(caption)s}
\label{%(label)s}
\smallskip
\footnotesize
\setlength{\tabcolsep}{4pt}
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%%
\begin{tabular}{l%(columns)s}
\toprule
%(rows)s
\bottomrule
\end{tabular}}
%(notes)s\end{%(float)s}
"""


def to_latex(grid: Grid, analyses: Iterable[Analysis], label: str) -> str:
    """A table for each indicator. Many optimizers are spread over several, to keep the type legible."""
    if not re.fullmatch(r"[\w:.-]+", label, re.ASCII):
        raise ValueError(f"a LaTeX label has only letters, digits and : . _ -, as in tab:gmpb, not {label!r}")
    tables = (table for analysis in analyses for table in _tables(grid, analysis, label))
    return "\n".join([r"% Needs \usepackage{booktabs,graphicx}.", *tables])


def _tables(grid: Grid, analysis: Analysis, label: str) -> Iterator[str]:
    names = list(grid.optimizers)
    control = analysis.control or names[0]
    size = math.ceil(len(names) / math.ceil(len(names) / MOST_COLUMNS))
    parts = [names[start : start + size] for start in range(0, len(names), size)]
    counts = {len(runs) for _, _, runs in grid.groups()}
    runs = f"of {counted(min(counts), 'run')}" if len(counts) == 1 else "(number of runs)"
    instances = "" if len(grid.generators()) > 1 else f" on {next(iter(grid.generators()))} instances"
    caption = rf"{TITLES[analysis.indicator]}{instances}: mean $\pm$ standard error {runs}"
    notes = " ".join(_notes(grid, analysis, control))
    for number, part in enumerate(parts, 1):
        last = number == len(parts)
        yield TABLE % {
            "float": "table*" if size > MOST_IN_ONE_COLUMN else "table",
            "caption": caption + (f" ({number}/{len(parts)})." if len(parts) > 1 else "."),
            "label": f"{label}-{analysis.indicator.replace('_', '-')}{f'-{number}' if number > 1 else ''}",
            "columns": "r" * len(part),
            "rows": "\n".join(_rows(grid, analysis, control, part, show_runs=len(counts) > 1)),
            "notes": f"\\par\\smallskip{{\\raggedright {notes}\\par}}\n" if notes and last else "",
        }


def _notes(grid: Grid, analysis: Analysis, control: str) -> Iterator[str]:
    """The key to the marks, and the caveats."""
    if any(analysis.best.values()):
        yield "Bold marks the lowest mean over the seeds that the optimizers share."
    if any(analysis.record(control)):
        family = "the tests against it" if analysis.control else "all pairs"
        yield (
            rf"The marks $+$, $\approx$ and $-$ mean significantly better than "
            f"{escape(control)}, not significantly different, and significantly worse (paired Wilcoxon "
            f"test at {ALPHA}, with Holm's correction over {family} on each scenario)."
        )
    pairs = (pair for row in analysis.pairs.values() for pair in row if control in (pair.first, pair.second))
    if reasons := list(dict.fromkeys(pair.reason for pair in pairs if pair.reason)):
        where = (
            "Some means have no mark" if any(analysis.record(control)) else "There is no test of significance"
        )
        yield f"{where}: {'; '.join(reasons)}."
    yield from map(escape, unranked(analysis) + protocol_departures(grid) + warnings_about(grid))


def _rows(
    grid: Grid, analysis: Analysis, control: str, names: Sequence[str], show_runs: bool
) -> Iterator[str]:
    tested = any(analysis.record(control))
    yield _row("Scenario", (_stacked(name, HEADING_WIDTH, "b", "r") for name in names))
    yield r"\midrule"
    for scenario, summaries in analysis.summaries.items():
        cells = []
        for name in names:
            if name not in summaries:
                cells.append("--")
                continue
            summary = summaries[name]
            cell = _formula(with_error(summary.mean, summary.standard_error), name in analysis.best[scenario])
            cell += f" ({summary.runs})" * show_runs
            if tested and name != control:
                mark = MARKS.get(analysis.verdict(scenario, name, control))
                cell += f"$^{{{mark}}}$" if mark else r"$^{\phantom{+}}$"
            cells.append(cell)
        yield _row(_stacked(_scenario_heading(grid, scenario), SCENARIO_WIDTH, "t", "l"), cells)
    ranks = analysis.ranking.mean_ranks
    if tested or ranks:
        yield r"\midrule"
    if tested:
        records = (
            "control" if name == control else "/".join(map(str, analysis.record(name, control)))
            for name in names
        )
        yield _row("Wins/ties/losses", records)
    if ranks:
        yield _row("Mean rank", (f"{ranks[name]:.2f}" for name in names))


def _scenario_heading(grid: Grid, scenario: str) -> str:
    """With its generator, where the caption cannot name one for all."""
    generator = grid.scenarios[scenario].scenario.generator
    return scenario if len(grid.generators()) == 1 or generator in scenario else f"{scenario} ({generator})"


def _stacked(name: str, width: int, baseline: str, side: str) -> str:
    """A name on as many lines as keep its column narrow."""
    lines = [escape(line) for line in wrapped(name, width).splitlines()]
    if len(lines) == 1:
        return lines[0]
    return rf"\begin{{tabular}}[{baseline}]{{@{{}}{side}@{{}}}}" + r"\\".join(lines) + r"\end{tabular}"


def _row(head: str, cells: Iterable[str]) -> str:
    return " & ".join([head, *cells]) + r" \\"


def _formula(mean_and_error: str, bold: bool) -> str:
    text = mean_and_error.replace("±", r"\pm").replace("infinite", r"\infty")
    text = re.sub(r"e([+-]\d+)", lambda power: rf"\cdot 10^{{{int(power[1])}}}", text)
    return rf"$\mathbf{{{text}}}$" if bold else f"${text}$"
