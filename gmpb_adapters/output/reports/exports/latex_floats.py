"""LaTeX tables that fit the page: one that is too wide or too long is spread over several floats."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from gmpb_adapters.basics.text import wrapped
from gmpb_adapters.output.reports.exports.latex_text import escape

MOST_COLUMNS = 5
MOST_IN_ONE_COLUMN = 3
"""A table with more columns of numbers spans both columns of a two-column page."""
PAGE_LINES = 40
"""The lines below a caption that the page of a 12-point article holds."""
NOTE_WIDTH, HEADING_WIDTH, NAME_WIDTH, SECTION_WIDTH = 100, 15, 24, 60  # characters
MOST_WAITING_FLOATS = 40
"""LaTeX stops when 52 floats wait for a place."""
FLOAT = r"""\begin{%(float)s}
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


class Row(NamedTuple):
    """A name as text, and its cells as LaTeX by their columns."""

    name: str
    cells: Mapping[str, str]


class Section(NamedTuple):
    """Rows between two rules, below a heading if there is one."""

    rows: Sequence[Row]
    heading: str = ""


class Table(NamedTuple):
    """The caption and the notes are LaTeX. The corner and the names of the columns are text."""

    caption: str
    label: str
    corner: str
    columns: Sequence[str]
    sections: Sequence[Section]
    notes: str


def to_floats(tables: Sequence[Table]) -> str:
    """Return the LaTeX source of the tables."""
    floats = [source for table in tables for source in _floats(table)]
    for place in range(MOST_WAITING_FLOATS, len(floats), MOST_WAITING_FLOATS):
        floats[place] = f"\\clearpage\n{floats[place]}"
    return "\n".join([r"% Needs \usepackage{booktabs,graphicx}.", *floats])


def text_cell(text: str) -> str:
    """Return words as a cell that is no wider than the heading of its column."""
    return _stacked(text, HEADING_WIDTH, "t", "r")


def _floats(table: Table) -> Iterator[str]:
    size = math.ceil(len(table.columns) / math.ceil(len(table.columns) / MOST_COLUMNS))
    groups = [table.columns[start : start + size] for start in range(0, len(table.columns), size)]
    notes = f"\\par\\smallskip{{\\scriptsize\\raggedright {table.notes}\\par}}\n" if table.notes else ""
    note_lines = math.ceil(len(table.notes) / NOTE_WIDTH)
    attached = note_lines <= PAGE_LINES // 2  # Longer notes follow as text, which can break across pages.
    heading_lines = max(len(_lines(name, HEADING_WIDTH)) for name in table.columns)
    pages = _pages(table.sections, PAGE_LINES - heading_lines - note_lines * attached)
    pieces = [(columns, sections) for columns in groups for sections in pages]
    for number, (columns, sections) in enumerate(pieces, 1):
        yield FLOAT % {
            "float": "table*" if size > MOST_IN_ONE_COLUMN else "table",
            "caption": table.caption + (f" ({number}/{len(pieces)})." if len(pieces) > 1 else "."),
            "label": table.label + (f"-{number}" if number > 1 else ""),
            "columns": "r" * len(columns),
            "rows": "\n".join(_rows(table.corner, columns, sections)),
            "notes": notes if attached and number == len(pieces) else "",
        }
    if not attached:
        yield f"\\noindent Notes to Table~\\ref{{{table.label}}}:{notes}"


def _pages(sections: Sequence[Section], room: int) -> list[list[Section]]:
    """Return the sections of each float. A section is cut only if it is too long for any float."""
    pages: list[list[Section]] = [[]]
    left = room
    for rows, heading in sections:
        above = 1 + len(_lines(heading, SECTION_WIDTH))
        heights = [len(_lines(row.name, NAME_WIDTH)) for row in rows]
        shown: list[Row] = []
        for row, height in zip(rows, heights, strict=True):
            if (height if shown else above + sum(heights)) > left and pages[-1]:
                pages.append([])
                left, shown = room, []
            if not shown:
                pages[-1].append(Section(shown, heading))
                left -= above
            shown.append(row)
            left -= height
    return pages


def _rows(corner: str, columns: Sequence[str], sections: Sequence[Section]) -> Iterator[str]:
    headings = (_stacked(name, HEADING_WIDTH, "b", "r") for name in columns)
    yield " & ".join([_stacked(corner, NAME_WIDTH, "b", "l"), *headings]) + r" \\"
    for rows, heading in sections:
        yield r"\midrule"
        for line in _lines(heading, SECTION_WIDTH):
            yield rf"\multicolumn{{{len(columns) + 1}}}{{l}}{{\itshape {escape(line)}}} \\"
        for name, cells in rows:
            values = (cells.get(column, "--") for column in columns)
            yield " & ".join([_stacked(name, NAME_WIDTH, "t", "l"), *values]) + r" \\"


def _stacked(name: str, width: int, baseline: str, side: str) -> str:
    """Set a name on several lines, so that its column stays narrow."""
    lines = [escape(line) for line in _lines(name, width)]
    if len(lines) == 1:
        return lines[0]
    return rf"\begin{{tabular}}[{baseline}]{{@{{}}{side}@{{}}}}" + r"\\".join(lines) + r"\end{tabular}"


def _lines(name: str, width: int) -> list[str]:
    """Break a name into lines. A word of over twice the width is cut, or it would shrink the whole table."""
    return [cut for line in wrapped(name, width).splitlines() for cut in textwrap.wrap(line, 2 * width)]
