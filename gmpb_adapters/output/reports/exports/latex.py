"""LaTeX tables for a paper: means, marks of significance, wins, ranks and scores."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from gmpb_adapters.basics.text import counted, distinct, visible
from gmpb_adapters.comparison.caveats import paper_caveats
from gmpb_adapters.comparison.factors import Cell, Factor, swept
from gmpb_adapters.comparison.leaderboard import INFORMED
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.output.reports.exports.latex_floats import Row, Section, Table, text_cell, to_floats
from gmpb_adapters.output.reports.exports.latex_text import escape
from gmpb_adapters.output.reports.numbers import MISSING, NOT_KNOWN, ranks, record, with_error
from gmpb_adapters.output.reports.remarks import obstacles_to_tests, unranked
from gmpb_adapters.output.reports.scores import written_scores
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.statistics.analysis import Analysis
from gmpb_adapters.statistics.indicators import DEFAULT
from gmpb_adapters.statistics.pairwise import LOSS, TIE, WIN
from gmpb_adapters.statistics.significance import ALPHA
from gmpb_adapters.statistics.summary import best_of
from gmpb_core.basics.errors import BadValueError

LABEL = "tab:gmpb"
TITLES = {"e_bbc": r"$E_{\mathrm{BBC}}$"}
MARKS = {WIN: "+", TIE: r"\approx", LOSS: "-"}
Best = Mapping[InstanceFamily, set[Method]]


def to_latex(selection: Selection, analyses: Sequence[Analysis], label: str) -> str:
    """Return, for each indicator, a table with a row for each scenario and a table for each factor."""
    if not re.fullmatch(r"[\w:.-]+", label, re.ASCII):
        raise BadValueError(
            f"a LaTeX label has only letters, digits and : . _ -, as in tab:gmpb, not {label!r}"
        )
    factors, made = swept(selection), []
    for analysis, stem in zip(analyses, _slugs([each.indicator for each in analyses]), strict=True):
        means = _Means(selection, analysis, f"{label}-{stem}")
        made.append(means.by_scenario())
        made += map(means.by_factor, factors, _slugs([factor.name for factor in factors]))
    return to_floats(made)


class _Means:
    """The tables of one indicator. Their marks refer to the control, or else to the first optimizer."""

    def __init__(self, selection: Selection, analysis: Analysis, label: str) -> None:
        self.selection, self.analysis, self.label = selection, analysis, label
        self.grid, self.labels = selection.grid, selection.labels
        self.control = analysis.control or self.grid.methods[0]
        self.tested = any(analysis.record(self.control))
        self.counts = {each.runs for row in analysis.summaries.values() for each in row.values()}
        self.generators = list(self.grid.generators())

    def by_scenario(self) -> Table:
        """Return the table with the reactions, a row for each scenario, the standings and the scores."""
        names, best = list(self.labels.optimizers.values()), self.analysis.best
        rows = [
            self._row(
                self._heading(family), {each: self._cell(family, each, best) for each in self.grid.methods}
            )
            for family in self.grid.families
        ]
        parts = (list(self._reactions()), rows, list(self._standings()), self._scores())
        sections = [Section(each) for each in parts if each]
        caption = self._caption("", self.labels.shared, self.labels.names.shared_fields)
        return Table(caption, self.label, "Scenario", names, sections, " ".join(self._notes()))

    def by_factor(self, factor: Factor, stem: str) -> Table:
        """Return a row for each value of the factor, and a section for each sweep."""
        sweeps = factor.sweeps
        lines = [line for line in factor.line_names if any(line in sweep.lines for sweep in sweeps)]
        shown = {cell.method for sweep in sweeps for line in sweep.lines.values() for cell in line if cell}
        best, marked = self._best(shown), self.control in shown

        def section(heading: str, values: list[str], columns: Mapping[str, list[Cell | None]]) -> Section:
            rows = []
            for place, value in enumerate(values):
                cells = {name: cell for name, column in columns.items() if (cell := column[place])}
                rows.append(
                    Row(value, {name: self._cell(*cell, best, marked) for name, cell in cells.items()})
                )
            return Section(rows, heading)

        # One optimizer would give one long column, so its sweeps stand side by side instead.
        if len(lines) == 1 < len(sweeps) and all(sweep.values == sweeps[0].values for sweep in sweeps):
            columns = {sweep.held: sweep.lines[lines[0]] for sweep in sweeps}
            names = list(columns)
            sections = [section(factor.line_names[lines[0]], sweeps[0].values, columns)]
        else:
            names = [factor.line_names[line] for line in lines]
            in_caption = len(sweeps) == 1 and sweeps[0].repeats_shared
            sections = [
                section(
                    "" if in_caption else sweep.held,
                    sweep.values,
                    {factor.line_names[line]: cells for line, cells in sweep.lines.items()},
                )
                for sweep in sweeps
            ]
        caption = self._caption(f" against {factor.name}", factor.shared, factor.shared_fields)
        notes = f"The reactions and notes of Table~\\ref{{{self.label}}} apply."
        if len(shown) < len(self.grid.methods):
            notes += " Bold compares only the optimizers shown here."
        if self.tested and not marked:
            notes += (
                f" This table has no marks, because it does not show {escape(self.labels[self.control])}."
            )
        return Table(caption, f"{self.label}-by-{stem}", factor.name, names, sections, notes)

    def _caption(self, subject: str, settings: str, fields: Collection[str]) -> str:
        """Return a caption with the settings that all rows share. `fields` are those that they state."""
        subject = escape(f"{subject} ({settings})" if settings else subject)
        title = TITLES.get(self.analysis.indicator) or escape(self.analysis.title)
        unnamed = len(self.generators) == 1 and "generator" not in fields
        instances = f" on {self.generators[0]} instances" * unnamed
        runs = f"of {counted(min(self.counts), 'run')}" if len(self.counts) == 1 else "(number of runs)"
        return rf"{title}{subject}{instances}: mean $\pm$ standard error {runs}"

    def _heading(self, family: InstanceFamily) -> str:
        """Return the scenario's name, with its generator if the caption cannot name one for all."""
        name, generator = self.labels[family], family.scenario.generator
        stated = len(self.generators) == 1 or "generator" in self.labels.names.stated[family]
        return name if stated else f"{name} ({generator})"

    def _reactions(self) -> Iterator[Row]:
        """Yield a row with each optimizer's reaction, and one with its detection unless all are informed."""
        methods = self.grid.methods
        yield self._row("Reaction", {each: text_cell(visible(each.reaction)) for each in methods})
        if any(each.detection != INFORMED for each in methods):
            yield self._row("Detection", {each: text_cell(visible(each.detection)) for each in methods})

    def _row(self, heading: str, cells: Mapping[Method, str]) -> Row:
        return Row(heading, {self.labels[method]: text for method, text in cells.items()})

    def _best(self, shown: Collection[Method]) -> Best:
        return {
            family: best_of({method: row[method] for method in row if method in shown})
            for family, row in self.grid.table(self.analysis.indicator).items()
        }

    def _cell(self, family: InstanceFamily, method: Method, best: Best, marked: bool = True) -> str:
        if not (summary := self.analysis.summaries[family].get(method)):
            return NOT_KNOWN if method in self.grid.cells[family] else "--"
        cell = _formula(with_error(summary.mean, summary.standard_error), method in best[family])
        if len(self.counts) > 1:
            cell += f" ({summary.runs})"
        if self.tested and marked:
            mark = MARKS.get(self.analysis.verdict(family, method, self.control))
            cell += f"$^{{{mark}}}$" if mark else r"$^{\phantom{+}}$" * (method != self.control)
        return cell

    def _standings(self) -> Iterator[Row]:
        if self.tested:
            records = {each: record(self.analysis.record(each, self.control)) for each in self.grid.methods}
            cells = {method: text for method, text in records.items() if text != MISSING}
            yield self._row("Wins/ties/losses", cells | {self.control: "control"})
        if self.analysis.ranking.mean_ranks:
            yield self._row("Mean rank", ranks(self.analysis.ranking.mean_ranks))

    def _scores(self) -> list[Row]:
        return [
            self._row(heading, {method: _formula(text) for method, text in cells.items() if text != MISSING})
            for heading, cells in written_scores(self.grid, self.analysis).items()
        ]

    def _notes(self) -> Iterator[str]:
        """Yield the key to the table, and the caveats that its reader needs. The page has the methods."""
        grid, analysis, control = self.grid, self.analysis, self.control
        if any(analysis.best.values()):
            yield "Bold marks the lowest mean on shared seeds."
        if self.tested:
            family = "the tests against it" if analysis.control else "all pairs"
            yield (
                rf"$+$, $\approx$, $-$: significantly better than {escape(self.labels[control])}, no "
                f"significant difference, significantly worse (paired Wilcoxon test at {ALPHA}, Holm's "
                f"correction over {family} per scenario)."
            )
        pairs = (
            pair for row in analysis.pairs.values() for pair in row if control in (pair.first, pair.second)
        )
        if reasons := obstacles_to_tests(pairs):
            where = "Some means have no mark" if self.tested else "There is no test of significance"
            yield f"{where}: {'; '.join(reasons)}."
        if analysis.indicator not in DEFAULT:
            yield escape(grid.indicators[analysis.indicator].definition)
        if analysis.scoring.scores:
            yield "A score is the geometric mean of the means, with a bootstrap interval over seeds."
        alone = replace(self.selection, grid=grid.measuring([grid.indicators[analysis.indicator]]))
        yield from map(escape, unranked(self.labels, analysis) + self.labels.worded(paper_caveats(alone)))


def _slugs(names: Sequence[str]) -> list[str]:
    """Turn each name into a different part of a LaTeX label."""
    return distinct(("-".join(re.findall(r"[a-z\d]+", name.lower(), re.ASCII)) for name in names), "{}:{}")


def _formula(numbers: str, bold: bool = False) -> str:
    text = numbers.replace("±", r"\pm").replace("infinite", r"\infty")
    text = re.sub(r"e([+-]\d+)", lambda power: rf"\cdot 10^{{{int(power[1])}}}", text)
    return rf"$\mathbf{{{text}}}$" if bold else f"${text}$"
