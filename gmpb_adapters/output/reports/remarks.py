"""The sentences that the terminal, the page and the exports share."""

import json
import statistics
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from gmpb_adapters.archive import CREDIT
from gmpb_adapters.basics.text import counted, listed, visible
from gmpb_adapters.comparison.caveats import main_caveats
from gmpb_adapters.comparison.published import Placing
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.labels import Labels
from gmpb_adapters.output.reports.numbers import p_value
from gmpb_adapters.results.caveats import Caveat, worded
from gmpb_adapters.results.identity import InstanceFamily
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.shipped import ShippedRun
from gmpb_adapters.statistics import scores
from gmpb_adapters.statistics.analysis import Analysis
from gmpb_adapters.statistics.pairwise import Pair
from gmpb_adapters.statistics.parts import Split
from gmpb_adapters.statistics.significance import ALPHA
from gmpb_core.scenario.edolab_limits import MATLAB, PYTHON
from gmpb_core.scenario.scenario import NATIVE

INSTANCES = {
    NATIVE: (
        "The native generator makes this library's own instances. They follow the benchmark's definition, "
        "but they are not the instances of EDOLAB or of a competition."
    ),
    MATLAB: (
        f"With the generator {MATLAB}, seed r gives the instance of run r of MATLAB EDOLAB. "
        "These are not the instances of the official CEC 2025 runs."
    ),
    PYTHON: (
        f"With the generator {PYTHON}, a seed gives the instance that EDOLAB's Python version makes from it. "
        "These are not the instances of MATLAB EDOLAB."
    ),
}
"""What the instances of each generator are, as far as that has been verified."""

SCORES = scores.DEFINITION
PARTS = (
    "The wrong peak is the height lost by standing on a lower peak than the highest. "
    "Unrefined is the height still to climb on the peak where the best point stands."
)
MOST_NAMED_SCENARIOS = 15


def scope(selection: Selection) -> str:
    """Say what was compared, and on which instances."""
    grid = selection.grid
    runs, generators = grid.runs(), grid.generators()
    sentences = [
        f"The comparison has {counted(len(runs), 'run')} of {counted(len(grid.methods), 'optimizer')} "
        f"on {counted(len(grid.families), 'scenario')}."
    ]
    if shipped := sum(isinstance(run, ShippedRun) for run in runs):
        sentences.append(f"The library's archive of shipped runs supplies {shipped:,} of them.")
    for generator, families in generators.items():
        which = f" of {selection.labels.listed(families)}" if len(generators) > 1 else ""
        sentences.append(f"The instances{which} come from the {generator} generator.")
    return " ".join(sentences)


def short_scope(selection: Selection) -> str:
    """Say in one sentence what a score is, and on which instances the runs were made."""
    generators = " and ".join(selection.grid.generators())
    return f"A score is the geometric mean of the means on each scenario ({generators} instances)."


def main_notes(selection: Selection, analysis: Analysis) -> list[str]:
    """Return what must stand beside the verdict: why tests are missing, and the main caveats."""
    reasons = obstacles_to_tests(pair for row in analysis.pairs.values() for pair in row)
    untested = [
        f"There is no verdict in {counted(count, 'comparison')}: {why}." for why, count in reasons.items()
    ]
    return untested + selection.labels.worded(main_caveats(selection))


def winners(selection: Selection, analysis: Analysis) -> list[str]:
    """Say who has the lowest mean where, from the most scenarios to the fewest."""
    grid, labels = selection.grid, selection.labels
    indicator = grid.indicators[analysis.indicator].phrase
    sentences = []
    for method in sorted(grid.methods, key=lambda method: -len(analysis.best_on(method))):
        lowest, clear = analysis.best_on(method), analysis.beats_all_on(method)
        if not lowest:
            break
        there = "there" if clear == lowest else f"on {labels.listed(clear, MOST_NAMED_SCENARIOS)}"
        absent = any(len(analysis.summaries[family]) < len(grid.methods) for family in clear)
        proof = (
            f"It is significantly better than every other optimizer {'that has values ' * absent}{there}."
            if clear
            else "The tests do not show that it is better than every other optimizer there."
        )
        places = labels.where(lowest, MOST_NAMED_SCENARIOS)
        sentences.append(f"{labels[method]} has the lowest mean {indicator} on {places}. {proof}")
    return sentences


def larger_parts(labels: Labels, split: Split) -> list[str]:
    """Say for each optimizer which of the two parts of its E_BBC is the larger, and where."""
    sentences = []
    for method, name in labels.optimizers.items():
        shares: dict[str | None, dict[InstanceFamily, float]] = defaultdict(dict)
        for family, row in split.items():
            if each := row.get(method):
                smaller, larger = sorted((each.wrong_peak, each.unrefined))
                cause = "the wrong peak" if each.wrong_peak > each.unrefined else "an unrefined peak"
                if larger > smaller:
                    shares[cause][family] = 1 / (1 + smaller / larger)
                else:
                    shares[None][family] = 0.5
        clauses = [
            f"more to {cause} on {labels.where(list(found))} ({_percentages(found.values())} of its E_BBC)"
            if cause
            else f"the same to both parts on {labels.where(list(found))}"
            for cause, found in sorted(shares.items(), key=lambda item: -len(item[1]))
        ]
        if clauses:
            sentences.append(f"{name} loses {', and '.join(clauses)}.")
    return sentences


def _percentages(shares: Collection[float]) -> str:
    return " to ".join(dict.fromkeys(f"{share:.0%}" for share in (min(shares), max(shares))))


def pairwise_remarks(labels: Labels, analysis: Analysis) -> list[str]:
    """Say which pairs were compared, which of them have no verdict, and why."""
    pairs = [pair for row in analysis.pairs.values() for pair in row]
    if not pairs:
        return ["There is no Wilcoxon test, because there is only one optimizer."]
    control = analysis.control
    tested = [f"Only {labels[control]} is compared with each other optimizer."] if control else []
    return tested + [
        f"There is no verdict in {count:,} of {counted(len(pairs), 'comparison')}: {reason}."
        for reason, count in reasons_of(pairs).items()
    ]


def obstacles_to_tests(pairs: Iterable[Pair]) -> dict[str, int]:
    """Return `reasons_of` those pairs that have values on both sides. A table shows where one has none."""
    return reasons_of(pair for pair in pairs if pair.reason and pair.reason.kind != "no_values")


def reasons_of(pairs: Iterable[Pair]) -> dict[str, int]:
    """Count the pairs without a verdict by their reason. Reasons that differ only in numbers are merged."""
    by_kind = defaultdict(list)
    for reason in (pair.reason for pair in pairs if pair.reason):
        by_kind[reason.kind].append(reason)
    return {worded(_merged(group)): len(group) for group in by_kind.values()}


def _merged(reasons: Sequence[Caveat]) -> Caveat:
    """Return one reason for all of these. A number that differs becomes a range, and such a clause is cut."""
    values: dict[str, Any] = {}
    for field, first in reasons[0].values.items():
        found = [reason.values[field] for reason in reasons]
        if all(each == first for each in found):
            values[field] = first
        else:
            values[field] = range(min(found), max(found) + 1) if isinstance(first, int) else None
    return reasons[0]._replace(values=values)


def ranking_remarks(labels: Labels, analysis: Analysis) -> list[str]:
    """Give the outcome of Friedman's test, or say why there is none."""
    ranking, test = analysis.ranking, analysis.ranking.test
    remarks = [f"There is no Friedman test: {worded(ranking.reason)}."] if ranking.reason else []
    if test:
        outcome = f"The critical difference is {test.critical_difference:.2f}"
        remarks = [
            f"Friedman's test over {counted(len(ranking.scenarios), 'scenario')} gives "
            f"chi-square = {test.statistic:.2f}, p = {p_value(test.p)}. "
            f"{outcome if test.p < ALPHA else 'The ranks do not differ significantly'}."
        ]
    return remarks + unranked(labels, analysis)


def unranked(labels: Labels, analysis: Analysis) -> list[str]:
    """Name the scenarios that the mean ranks do not cover."""
    ranking = analysis.ranking
    if not (ranking.left_out and ranking.scenarios):
        return []
    left_out = labels.listed(ranking.left_out)
    return [f"The ranks leave out {left_out}, where no seed has a run of every optimizer."]


def details_of(runs: list[RunResult]) -> dict[str, str]:
    """Return the optimizer's own facts about its runs, each in a few words."""
    values = defaultdict(list)
    for run in runs:
        for key, value in run.details.items():
            values[visible(key)].append(value)
    return {key: visible(_in_brief(found)) for key, found in sorted(values.items())}


def _in_brief(values: list[Any]) -> str:
    if all(type(value) in (int, float) for value in values) and min(values) != max(values):
        return f"mean {statistics.fmean(values):,.6g} ({min(values):,.6g} to {max(values):,.6g})"
    texts = sorted({value if isinstance(value, str) else json.dumps(value) for value in values})
    return listed(texts) if sum(map(len, texts)) <= 200 else "see the result files"


def published_remark(placings: Sequence[Placing]) -> str:
    """Explain a place among the published means, and credit their source."""
    return (
        f"Each mean E_BBC over seeds 1 to 31 is placed among the means of {len(placings[0].published)} "
        "published algorithms on the same instances. Place 1 means that none of those is lower. "
        f"A place is not a test of significance. {CREDIT}"
    )
