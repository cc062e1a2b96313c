"""The summary that `gmpb report` prints."""

from collections.abc import Iterator, Mapping, Sequence

from gmpb_adapters.analysis.caveats import all_caveats
from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.analysis.indicator import Analysis
from gmpb_adapters.analysis.parts import Parts, parts
from gmpb_adapters.analysis.published import Placing, placings
from gmpb_adapters.analysis.summary import BEST_RULE
from gmpb_adapters.reports import remarks
from gmpb_adapters.reports.console import Block, Table
from gmpb_adapters.reports.numbers import MISSING, number, ranks, record, with_error
from gmpb_adapters.reports.scores import written_scores


def summary_blocks(grid: Grid, analyses: Sequence[Analysis]) -> Iterator[Block]:
    """The scores, the errors, who won and why, and the caveats. What indicators share is said once."""
    yield from (remarks.scope(grid), "")
    if scored := [analysis for analysis in analyses if analysis.scoring.scores]:
        yield from (_scores(grid, analysis) for analysis in scored)
        yield from (remarks.SCORES, "")
    said = [remarks.pairwise_remarks(each) + remarks.ranking_remarks(each) for each in analyses]
    common = [remark for remark in said[0] if all(remark in others for others in said)]
    for analysis, sentences in zip(analyses, said, strict=True):
        yield _errors(analysis)
        if analysis.decided or analysis.ranking.mean_ranks:
            yield _standings(grid, analysis)
        if own := remarks.winners(grid, analysis) + [remark for remark in sentences if remark not in common]:
            yield from (*own, "")
    if any((split := parts(grid)).values()):
        yield _parts(split)
        yield from (remarks.PARTS, *remarks.larger_parts(grid, split), "")
    if placed := list(placings(grid)):
        yield from (_published(placed), remarks.published_remark(placed), "")
    if any(best for analysis in analyses for best in analysis.best.values()):
        yield f"* marks {BEST_RULE}."
    if len(grid.optimizers) > 1:
        yield from common
    yield from (f"Note: {caveat}" for caveat in all_caveats(grid))


def _scores(grid: Grid, analysis: Analysis) -> Table:
    columns = written_scores(grid, analysis)
    rows = [(name, *(cells[name] for cells in columns.values())) for name in analysis.scoring.scores]
    headings = [heading.lower() for heading in columns]
    return Table(f"{analysis.title}: scores (lower is better)", ["optimizer"], headings, rows)


def _errors(analysis: Analysis) -> Table:
    rows = [
        (
            *(scenario, name, str(summary.runs), with_error(summary.mean, summary.standard_error)),
            *(number(summary.median), "*" * (name in analysis.best[scenario])),
        )
        for scenario, row in analysis.summaries.items()
        for name, summary in row.items()
    ]
    words, figures = ("scenario", "optimizer"), ("runs", "mean ± s.e.", "median", "")
    return Table(f"{analysis.title} (lower is better)", words, figures, rows, once=(*words, "runs"))


def _standings(grid: Grid, analysis: Analysis) -> Table:
    mean_ranks = ranks(analysis.ranking.mean_ranks)
    figures = ["mean rank", *(["wins/ties/losses"] if analysis.decided else [])]
    rows = [
        (name, mean_ranks.get(name, MISSING), record(analysis.record(name)))[: 1 + len(figures)]
        for name in dict.fromkeys([*mean_ranks, *grid.optimizers])
    ]
    return Table(f"{analysis.title}: standings", ["optimizer"], figures, rows)


def _parts(split: Mapping[str, Mapping[str, Parts]]) -> Table:
    rows = [
        (scenario, name, str(each.runs), *map(number, (each.error, each.wrong_peak, each.unrefined)))
        for scenario, row in split.items()
        for name, each in row.items()
    ]
    words, figures = ("scenario", "optimizer"), ("runs", "E_BBC", "wrong peak", "unrefined")
    return Table("The two parts of E_BBC", words, figures, rows, once=(*words, "runs"))


def _published(placed: Sequence[Placing]) -> Table:
    rows = [
        (
            *(each.scenario, each.optimizer, each.published[0].algorithm, f"{each.published[0].e_bbc:g}"),
            *(number(each.summary.mean), f"{each.place} of {len(each.published) + 1}"),
        )
        for each in placed
    ]
    words, figures = ("scenario", "optimizer", "best published"), ("its E_BBC", "E_BBC here", "place")
    return Table("Among the published results", words, figures, rows, once=("scenario", "optimizer"))
