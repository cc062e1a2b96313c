"""The verdict with which every report opens: who has the best score, and what the tests say of that."""

from collections.abc import Sequence

from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.labels import Labels
from gmpb_adapters.output.reports.numbers import number
from gmpb_adapters.results.identity import Method
from gmpb_adapters.statistics.analysis import Analysis
from gmpb_adapters.statistics.pairwise import UNDECIDED, WIN


def verdict(selection: Selection, analyses: Sequence[Analysis]) -> str:
    """Return the verdict by the first indicator. Another is mentioned if its best optimizer differs."""
    labels, (first, *others) = selection.labels, analyses
    phrases = {name: indicator.phrase for name, indicator in selection.grid.indicators.items()}
    opening, leaders, scores = f"By {phrases[first.indicator]}", _leaders(first), first.scoring.scores
    if not leaders:
        return f"{opening}, there are no scores, and so there is no overall verdict."
    best, score = labels.listed(leaders), number(scores[leaders[0]].score)
    if len(scores) == 1:
        sentences = [f"{opening}, {best} scores {score}."]
    elif len(leaders) > 1:
        sentences = [f"{opening}, {best} share the best score, {score}."]
    else:
        sentences = [f"{opening}, {best} has the best score, {score}, {_proof(labels, first, leaders[0])}."]
    own = (method for method in scores if not selection.grid.is_shipped(method))
    if (ours := first.control or next(own, None)) and ours in scores and ours not in leaders:
        place = 1 + sum(each.score < scores[ours].score for each in scores.values())
        among = (
            f"{len(scores)}"
            if len(scores) == len(labels.optimizers)
            else f"the {len(scores)} that are scored"
        )
        sentences.append(f"{labels[ours]} has place {place} of {among}, with {number(scores[ours].score)}.")
    for analysis in others:
        # A leader that has no score by this indicator was not beaten on it.
        if set(leaders) <= set(analysis.scoring.scores) and (found := _leaders(analysis))[0] not in leaders:
            sentences.append(f"By {phrases[analysis.indicator]}, the best is {labels.listed(found)}.")
    return " ".join(sentences)


def _leaders(analysis: Analysis) -> list[Method]:
    """Return the optimizers with the lowest score."""
    scores = analysis.scoring.scores
    lowest = min((each.score for each in scores.values()), default=None)
    return [method for method, each in scores.items() if each.score == lowest]


def _proof(labels: Labels, analysis: Analysis, leader: Method) -> str:
    """Return a clause on where the leader is significantly better than those that it was tested against."""
    pairs = (pair for row in analysis.pairs.values() for pair in row if leader in (pair.first, pair.second))
    if all(pair.verdict == UNDECIDED for pair in pairs):
        return "but no test can confirm that"
    if analysis.control and analysis.control != leader:
        rivals = labels[analysis.control]
        clear = [each for each in analysis.pairs if analysis.verdict(each, leader, analysis.control) == WIN]
    else:
        clear = analysis.beats_all_on(leader)
        absent = any(len(analysis.summaries[family]) < len(labels.optimizers) for family in clear)
        rivals = f"every other optimizer{' that has values' * absent}"
    if not clear:
        return f"but on no scenario is it significantly better than {rivals}"
    return f"and is significantly better than {rivals} on {labels.where(clear)}"
