"""The summary that `gmpb report` prints, in its short form and in full."""

from collections.abc import Iterator, Sequence

from gmpb_adapters.basics.text import counted
from gmpb_adapters.comparison.caveats import all_caveats
from gmpb_adapters.comparison.published import Placing, placings
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.labels import Labels
from gmpb_adapters.output.reports import remarks
from gmpb_adapters.output.reports.console import GAP, Block, Table
from gmpb_adapters.output.reports.numbers import (
    MISSING,
    NO_RUNS,
    NOT_KNOWN,
    number,
    ranks,
    record,
    with_error,
)
from gmpb_adapters.output.reports.scores import INTERVAL, RATIOS, written_scores
from gmpb_adapters.output.reports.verdict import verdict
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.statistics.analysis import Analysis
from gmpb_adapters.statistics.parts import Split, parts
from gmpb_adapters.statistics.summary import BEST_RULE, summarize

LINE = 80
LEAST_COLUMNS = 3
"""The table of means is cut into pieces that fit a `LINE`, each with at least this many scenarios."""
MORE = "For all tables and notes, pass --full (in Python, to_text(full=True))."
SHORT_HEADINGS = {INTERVAL: INTERVAL} | dict.fromkeys(RATIOS.values(), "ratio")


def short_blocks(selection: Selection, analyses: Sequence[Analysis]) -> Iterator[Block]:
    """Yield the verdict, the scores, the means of the first indicator, and the main caveats."""
    first = analyses[0]
    yield from (verdict(selection, analyses), "")
    if any(analysis.scoring.scores for analysis in analyses):
        yield _all_scores(selection, analyses)
    yield from _means(selection, first)
    if first.scoring.scores:
        yield remarks.short_scope(selection)
    yield from (f"Note: {note}" for note in remarks.main_notes(selection, first))
    yield MORE


def full_blocks(selection: Selection, analyses: Sequence[Analysis]) -> Iterator[Block]:
    """Yield the verdict, more tables and every caveat. A remark on all indicators is made only once."""
    grid, labels = selection.grid, selection.labels
    yield from (verdict(selection, analyses), remarks.scope(selection), "")
    if scored := [analysis for analysis in analyses if analysis.scoring.scores]:
        yield from (_scores(selection, analysis) for analysis in scored)
        yield from (remarks.SCORES, "")
    said = [
        remarks.pairwise_remarks(labels, each) + remarks.ranking_remarks(labels, each) for each in analyses
    ]
    common = [remark for remark in said[0] if all(remark in others for others in said)]
    for analysis, sentences in zip(analyses, said, strict=True):
        yield _errors(labels, analysis)
        if analysis.decided or analysis.ranking.mean_ranks:
            yield _standings(labels, analysis)
        own = [remark for remark in sentences if remark not in common]
        if own := remarks.winners(selection, analysis) + own:
            yield from (*own, "")
    if any((split := parts(grid)).values()):
        yield _parts(selection, split)
        yield from (remarks.PARTS, *remarks.larger_parts(labels, split), "")
    if placed := list(placings(grid)):
        yield from (_published(labels, placed), remarks.published_remark(placed), "")
    if any(best for analysis in analyses for best in analysis.best.values()):
        yield f"* marks {BEST_RULE}."
    if len(grid.methods) > 1:
        yield from common
    yield from (f"Note: {caveat}" for caveat in labels.worded(all_caveats(selection)))


def _all_scores(selection: Selection, analyses: Sequence[Analysis]) -> Table:
    """Return one table with the scores of all indicators, and the interval and ratio of the first."""
    scored = [analysis for analysis in analyses if analysis.scoring.scores]
    first, columns = scored[0], {}
    for analysis in scored:
        columns[analysis.title] = {key: number(each.score) for key, each in analysis.scoring.scores.items()}
        if analysis is first:
            written = written_scores(selection.grid, first)
            columns |= {
                short: written[heading] for heading, short in SHORT_HEADINGS.items() if heading in written
            }
    methods = dict.fromkeys(method for analysis in scored for method in analysis.scoring.scores)
    rows = [
        (selection.labels[method], *(cells.get(method, MISSING) for cells in columns.values()))
        for method in methods
    ]
    return Table("Scores (lower is better)", ["optimizer"], list(columns), rows)


def _means(selection: Selection, analysis: Analysis) -> Iterator[Table]:
    """Yield the table of each optimizer's mean on each scenario, in as many pieces as its width needs."""
    grid, labels = selection.grid, selection.labels
    counts = sorted({each.runs for row in analysis.summaries.values() for each in row.values()})
    if not counts:
        return
    runs = f"{counts[0]} to " * (len(counts) > 1) + counted(counts[-1], "run")
    key = "; * marks the lowest on shared seeds" * any(analysis.best.values())
    title = f"{analysis.title}: mean ± s.e. of {runs}{key}"
    names = list(labels.optimizers.values())
    pieces: list[list[list[str]]] = [[]]
    for family in grid.families:
        column = [labels[family], *(_mean(selection, analysis, family, method) for method in grid.methods)]
        width = sum(max(map(len, each)) + GAP for each in (names, *pieces[-1], column)) - GAP
        if width > LINE and len(pieces[-1]) >= LEAST_COLUMNS:
            pieces.append([])
        pieces[-1].append(column)
    for piece in pieces:
        headings, *rows = zip(["optimizer", *names], *piece, strict=True)
        yield Table(title if piece is pieces[0] else "(continued)", headings[:1], headings[1:], rows)


def _mean(selection: Selection, analysis: Analysis, family: InstanceFamily, method: Method) -> str:
    if summary := analysis.summaries[family].get(method):
        return "*" * (method in analysis.best[family]) + with_error(summary.mean, summary.standard_error)
    return NOT_KNOWN if method in selection.grid.cells[family] else NO_RUNS


def _scores(selection: Selection, analysis: Analysis) -> Table:
    columns, labels = written_scores(selection.grid, analysis), selection.labels
    rows = [
        (labels[method], *(cells[method] for cells in columns.values())) for method in analysis.scoring.scores
    ]
    headings = [heading.lower() for heading in columns]
    return Table(f"{analysis.title}: scores (lower is better)", ["optimizer"], headings, rows)


def _errors(labels: Labels, analysis: Analysis) -> Table:
    rows = [
        (
            labels[family],
            labels[method],
            str(summary.runs),
            with_error(summary.mean, summary.standard_error),
            number(summary.median),
            "*" * (method in analysis.best[family]),
        )
        for family, row in analysis.summaries.items()
        for method, summary in row.items()
    ]
    words, figures = ("scenario", "optimizer"), ("runs", "mean ± s.e.", "median", "")
    return Table(f"{analysis.title} (lower is better)", words, figures, rows, once=(*words, "runs"))


def _standings(labels: Labels, analysis: Analysis) -> Table:
    mean_ranks = ranks(analysis.ranking.mean_ranks)
    figures = ["mean rank", *(["wins/ties/losses"] if analysis.decided else [])]
    rows = [
        (labels[method], mean_ranks.get(method, MISSING), record(analysis.record(method)))[: 1 + len(figures)]
        for method in dict.fromkeys([*mean_ranks, *labels.optimizers])
    ]
    return Table(f"{analysis.title}: standings", ["optimizer"], figures, rows)


def _parts(selection: Selection, split: Split) -> Table:
    labels, rows = selection.labels, []
    for family, method, runs in selection.grid.groups():
        if each := split[family].get(method):
            cells = [str(each.runs), *map(number, (each.error, each.wrong_peak, each.unrefined))]
        else:
            error = summarize([run.e_bbc for run in runs]).mean
            cells = [str(len(runs)), number(error), NOT_KNOWN, NOT_KNOWN]
        rows.append((labels[family], labels[method], *cells))
    words, figures = ("scenario", "optimizer"), ("runs", "E_BBC", "wrong peak", "unrefined")
    return Table("The two parts of E_BBC", words, figures, rows, once=(*words, "runs"))


def _published(labels: Labels, placed: Sequence[Placing]) -> Table:
    rows = [
        (
            *(labels[each.family], labels[each.method]),
            *(each.published[0].algorithm, f"{each.published[0].e_bbc:g}"),
            *(number(each.summary.mean), f"{each.place} of {len(each.published) + 1}"),
        )
        for each in placed
    ]
    words, figures = ("scenario", "optimizer", "best published"), ("its E_BBC", "E_BBC here", "place")
    return Table("Among the published results", words, figures, rows, once=("scenario", "optimizer"))
