"""The summary that `gmpb report` prints."""

from collections.abc import Iterator, Sequence

from gmpb_adapters.comparison.caveats import all_caveats
from gmpb_adapters.comparison.published import Placing, placings
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.labels import Labels
from gmpb_adapters.output.reports import remarks
from gmpb_adapters.output.reports.console import Block, Table
from gmpb_adapters.output.reports.numbers import MISSING, number, ranks, record, with_error
from gmpb_adapters.output.reports.scores import written_scores
from gmpb_adapters.statistics.analysis import Analysis
from gmpb_adapters.statistics.parts import Split, parts
from gmpb_adapters.statistics.summary import BEST_RULE


def summary_blocks(selection: Selection, analyses: Sequence[Analysis]) -> Iterator[Block]:
    """The scores, the errors, who won and why, and the caveats. What indicators share is said once."""
    grid, labels = selection.grid, selection.labels
    yield from (remarks.scope(selection), "")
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
        yield _parts(labels, split)
        yield from (remarks.PARTS, *remarks.larger_parts(labels, split), "")
    if placed := list(placings(grid)):
        yield from (_published(labels, placed), remarks.published_remark(placed), "")
    if any(best for analysis in analyses for best in analysis.best.values()):
        yield f"* marks {BEST_RULE}."
    if len(grid.methods) > 1:
        yield from common
    yield from (f"Note: {caveat}" for caveat in labels.worded(all_caveats(selection)))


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
            *(
                labels[family],
                labels[method],
                str(summary.runs),
                with_error(summary.mean, summary.standard_error),
            ),
            *(number(summary.median), "*" * (method in analysis.best[family])),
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


def _parts(labels: Labels, split: Split) -> Table:
    rows = [
        (
            labels[family],
            labels[method],
            str(each.runs),
            *map(number, (each.error, each.wrong_peak, each.unrefined)),
        )
        for family, row in split.items()
        for method, each in row.items()
    ]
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
