"""LaTeX tables of the mean and its standard error, with the best in bold."""

import math
import re
from collections.abc import Iterable

from gmpb_adapters.analysis.caveats import all_caveats
from gmpb_adapters.analysis.grid import INDICATORS, Grid
from gmpb_adapters.analysis.summary import BEST_RULE, best_of, summarize
from gmpb_adapters.analysis.text import counted, with_error

MOST_COLUMNS = 5
TITLES = INDICATORS | {"e_bbc": r"$E_{\mathrm{BBC}}$"}
ESCAPES = str.maketrans(
    {char: f"\\{char}" for char in "#$%&_{}"}
    # After the end of a row, a bare bracket or star would be read as an argument of \\.
    | {char: f"{{{char}}}" for char in "[]*"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        "'": r"\textquotesingle{}",
        '"': r"\texttt{\char34}",
    }
)
TABLE = r"""\begin{table}
\centering
\caption{%(caption)s}
\smallskip
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%%
\begin{tabular}{l%(columns)s}
\toprule
%(header)s
\midrule
%(body)s
\bottomrule
\end{tabular}}
%(notes)s\end{table}
"""


def escape(text: str) -> str:
    """Text that LaTeX prints as it is."""
    return re.sub(r"([-,])(?=\1)", r"\1{}", text.translate(ESCAPES))  # -- and ,, are ligatures.


def to_latex(grid: Grid, indicators: Iterable[str]) -> str:
    """A table for each indicator. Many optimizers are spread over several tables, to fit a page."""
    names = list(grid.optimizers)
    size = math.ceil(len(names) / math.ceil(len(names) / MOST_COLUMNS))
    parts = [names[start : start + size] for start in range(0, len(names), size)]
    tables = [_table(grid, indicator, part) for indicator in indicators for part in parts]
    return "\n".join([r"% Needs \usepackage{booktabs,graphicx}.", *tables])


def _table(grid: Grid, indicator: str, names: list[str]) -> str:
    counts = {len(runs) for _, _, runs in grid.groups()}
    even = len(counts) == 1
    caption = f"{TITLES[indicator]}: mean $\\pm$ standard error"
    caption += f" of {counted(min(counts), 'run')}." if even else " (number of runs)."
    if len(grid.optimizers) > 1:
        caption += f" Bold marks {BEST_RULE}."
    if len(names) < len(grid.optimizers):
        caption += f" This table has {len(names)} of the {len(grid.optimizers)} optimizers."
    rows = []
    for scenario in grid.scenarios:
        scores = grid.scores(scenario, indicator)
        best = best_of(scores)
        cells = [_cell(scores[name], name in best, even) if name in scores else "--" for name in names]
        rows.append(_row(escape(scenario), cells))
    notes = escape(" ".join(all_caveats(grid)))
    return TABLE % {
        "caption": caption,
        "columns": "r" * len(names),
        "header": _row("Scenario", map(escape, names)),
        "body": "\n".join(rows),
        "notes": f"\\par\\smallskip{{\\footnotesize\\raggedright {notes}\\par}}\n" if notes else "",
    }


def _row(head: str, cells: Iterable[str]) -> str:
    return " & ".join([head, *cells]) + r" \\"


def _cell(errors: dict[int, float], best: bool, even: bool) -> str:
    summary = summarize(errors.values())
    text = (
        with_error(summary.mean, summary.standard_error).replace("±", r"\pm").replace("infinite", r"\infty")
    )
    text = re.sub(r"e([+-]\d+)", lambda power: rf"\cdot 10^{{{int(power[1])}}}", text)
    formula = rf"$\mathbf{{{text}}}$" if best else f"${text}$"
    return formula if even else f"{formula} ({summary.runs})"
