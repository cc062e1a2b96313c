"""The sentences that the terminal, the page and the exports share."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from gmpb_adapters.analysis import scores
from gmpb_adapters.analysis.caveats import where
from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.analysis.indicator import Analysis
from gmpb_adapters.analysis.pairwise import Pair
from gmpb_adapters.analysis.parts import Parts
from gmpb_adapters.analysis.published import Placing
from gmpb_adapters.reference import CREDIT, ShippedRun
from gmpb_adapters.reports.numbers import p_value
from gmpb_adapters.significance import ALPHA
from gmpb_adapters.text import counted, listed
from gmpb_core.edolab.limits import MATLAB, PYTHON
from gmpb_core.scenario import NATIVE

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
SEEDS = re.compile(r"(\d+) seeds?")
MOST_NAMED_SCENARIOS = 15


def scope(grid: Grid) -> str:
    """What was compared, and on which instances."""
    runs, generators = grid.runs(), grid.generators()
    sentences = [
        f"The comparison has {counted(len(runs), 'run')} of {counted(len(grid.optimizers), 'optimizer')} "
        f"on {counted(len(grid.scenarios), 'scenario')}."
    ]
    if shipped := sum(isinstance(run, ShippedRun) for run in runs):
        sentences.append(f"The library's archive of shipped runs supplies {shipped:,} of them.")
    for generator, scenarios in generators.items():
        which = f" of {listed(scenarios)}" if len(generators) > 1 else ""
        sentences.append(f"The instances{which} come from the {generator} generator.")
    return " ".join(sentences)


def winners(grid: Grid, analysis: Analysis) -> list[str]:
    """Who has the lowest mean where, from the most scenarios to the fewest."""
    indicator = grid.indicators[analysis.indicator].phrase
    sentences = []
    for name in sorted(grid.optimizers, key=lambda name: -len(analysis.best_on(name))):
        lowest, clear = analysis.best_on(name), analysis.beats_all_on(name)
        if not lowest:
            break
        there = "there" if clear == lowest else f"on {listed(clear, MOST_NAMED_SCENARIOS)}"
        absent = any(len(analysis.summaries[scenario]) < len(grid.optimizers) for scenario in clear)
        proof = (
            f"It is significantly better than every other optimizer {'that has values ' * absent}{there}."
            if clear
            else "The tests do not show that it is better than every other optimizer there."
        )
        places = where(grid, lowest, MOST_NAMED_SCENARIOS)
        sentences.append(f"{name} has the lowest mean {indicator} on {places}. {proof}")
    return sentences


def larger_parts(grid: Grid, parts: Mapping[str, Mapping[str, Parts]]) -> list[str]:
    """A sentence for each optimizer, on which of the two parts of its E_BBC is the larger, and where."""
    sentences = []
    for name in grid.optimizers:
        shares: dict[str, dict[str, float]] = defaultdict(dict)
        for scenario, row in parts.items():
            if each := row.get(name):
                smaller, larger = sorted((each.wrong_peak, each.unrefined))
                cause = "the wrong peak" if each.wrong_peak > each.unrefined else "an unrefined peak"
                verdict = f"more to {cause}" if larger > smaller else "the same to both parts"
                shares[verdict][scenario] = 1 / (1 + smaller / larger) if larger > smaller else 0.5
        clauses = [
            f"{verdict} on {where(grid, list(found))}"
            + (f" ({_percentages(found.values())} of its E_BBC)" if verdict.startswith("more") else "")
            for verdict, found in sorted(shares.items(), key=lambda item: -len(item[1]))
        ]
        if clauses:
            sentences.append(f"{name} loses {', and '.join(clauses)}.")
    return sentences


def _percentages(shares: Collection[float]) -> str:
    return " to ".join(dict.fromkeys(f"{share:.0%}" for share in (min(shares), max(shares))))


def pairwise_remarks(analysis: Analysis) -> list[str]:
    """Which pairs were compared, which of them have no verdict, and why."""
    pairs = [pair for row in analysis.pairs.values() for pair in row]
    if not pairs:
        return ["There is no Wilcoxon test, because there is only one optimizer."]
    tested = [f"Only {analysis.control} is compared with each other optimizer."] if analysis.control else []
    return tested + [
        f"There is no verdict in {count:,} of {counted(len(pairs), 'comparison')}: {reason}."
        for reason, count in reasons_of(pairs).items()
    ]


def reasons_of(pairs: Iterable[Pair]) -> dict[str, int]:
    """How many pairs have no verdict for each reason. Those that differ only in a count of seeds are one."""
    alike = defaultdict(list)
    for pair in pairs:
        if pair.reason:
            alike[SEEDS.sub("{}", pair.reason, 1)].append(pair.reason)
    merged = {}
    for pattern, reasons in alike.items():
        counts = sorted({int(found[1]) for reason in reasons if (found := SEEDS.search(reason))})
        merged[pattern.format(f"{counts[0]} to {counts[-1]} seeds") if counts[1:] else reasons[0]] = len(
            reasons
        )
    return merged


def ranking_remarks(analysis: Analysis) -> list[str]:
    """The outcome of Friedman's test, or why there is none."""
    ranking, test = analysis.ranking, analysis.ranking.test
    if test is None:
        remarks = [f"There is no Friedman test: {ranking.reason}."]
    else:
        outcome = f"The critical difference is {test.critical_difference:.2f}"
        remarks = [
            f"Friedman's test over {counted(len(ranking.scenarios), 'scenario')} gives "
            f"chi-square = {test.statistic:.2f}, p = {p_value(test.p)}. "
            f"{outcome if test.p < ALPHA else 'The ranks do not differ significantly'}."
        ]
    return remarks + unranked(analysis)


def unranked(analysis: Analysis) -> list[str]:
    """The scenarios that the mean ranks do not cover."""
    ranking = analysis.ranking
    if not (ranking.left_out and ranking.scenarios):
        return []
    return [f"The ranks leave out {listed(ranking.left_out)}, where no seed has a run of every optimizer."]


def published_remark(placings: Sequence[Placing]) -> str:
    """How to read a place among the published means, and whose they are."""
    return (
        f"Each mean E_BBC over seeds 1 to 31 is placed among the means of {len(placings[0].published)} "
        "published algorithms on the same instances. Place 1 means that none of those is lower. "
        f"A place is not a test of significance. {CREDIT}"
    )
