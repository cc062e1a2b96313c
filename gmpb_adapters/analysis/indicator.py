"""Everything that is said of one indicator: summaries, pairwise tests and ranks."""

import itertools
from collections import Counter
from dataclasses import dataclass

from gmpb_adapters.analysis.grid import INDICATORS, Grid
from gmpb_adapters.analysis.pairwise import ALPHA, LOSS, TIE, UNDECIDED, WIN, Comparison, compare, tally
from gmpb_adapters.analysis.ranking import Ranking, rank
from gmpb_adapters.analysis.summary import Summary, best_of, summarize
from gmpb_adapters.analysis.text import MISSING, counted, listed, p_value
from gmpb_core.errors import unknown_name


@dataclass(frozen=True)
class Analysis:
    """The first three tables are by scenario; `verdicts` is by pair of optimizers, over all scenarios."""

    indicator: str
    control: str | None
    summaries: dict[str, dict[str, Summary]]
    best: dict[str, set[str]]
    comparisons: dict[str, list[Comparison]]
    verdicts: dict[tuple[str, str], Counter[str]]
    ranking: Ranking

    @property
    def title(self) -> str:
        """The name of the indicator."""
        return INDICATORS[self.indicator]

    @property
    def decided(self) -> bool:
        """Whether any comparison has a verdict."""
        return any(set(counts) - {UNDECIDED} for counts in self.verdicts.values())

    def record(self, optimizer: str, opponent: str | None = None) -> str:
        """Wins/ties/losses against one opponent, or against all."""
        total: Counter[str] = Counter()
        for (first, second), counts in self.verdicts.items():
            if first == optimizer and opponent in (None, second):
                total += counts
        record = [total[verdict] for verdict in (WIN, TIE, LOSS)]
        return "/".join(map(str, record)) if any(record) else MISSING

    def pairwise_remarks(self) -> list[str]:
        """Which pairs were compared, which comparisons have no verdict, and why."""
        reasons = Counter(comparison.reason for row in self.comparisons.values() for comparison in row)
        if not reasons:
            return ["No Wilcoxon test: there is only one optimizer."]
        scope = [f"Only {self.control} is compared with each other optimizer."] if self.control else []
        return scope + [
            f"No verdict in {count:,} of {counted(reasons.total(), 'comparison')}: {reason}."
            for reason, count in reasons.items()
            if reason
        ]

    def ranking_remarks(self) -> list[str]:
        """The outcome of Friedman's test, or why there is none."""
        ranking, test = self.ranking, self.ranking.test
        if test is None:
            remarks = [f"No Friedman test: {ranking.reason}."]
        else:
            outcome = f"The critical difference is {test.critical_difference:.2f}"
            remarks = [
                f"Friedman test over {counted(len(ranking.scenarios), 'scenario')}: "
                f"chi-square = {test.statistic:.2f}, p = {p_value(test.p)}. "
                f"{outcome if test.p < ALPHA else 'The ranks do not differ significantly'}."
            ]
        if ranking.left_out and ranking.scenarios:
            remarks.append(
                f"Not ranked, for want of a seed that all optimizers have: {listed(ranking.left_out)}."
            )
        return remarks


def analyze(grid: Grid, indicator: str, control: str | None = None) -> Analysis:
    """Compare all pairs of optimizers, or only the one named `control` with each of the others."""
    pairs = _pairs(list(grid.optimizers), control)
    scores = {scenario: grid.scores(scenario, indicator) for scenario in grid.scenarios}
    comparisons = {scenario: compare(row, pairs) for scenario, row in scores.items()}
    return Analysis(
        indicator=indicator,
        control=control,
        summaries={
            scenario: {name: summarize(by_seed.values()) for name, by_seed in row.items()}
            for scenario, row in scores.items()
        },
        best={scenario: best_of(row) for scenario, row in scores.items()},
        comparisons=comparisons,
        verdicts=tally(itertools.chain.from_iterable(comparisons.values())),
        ranking=rank(scores, list(grid.optimizers)),
    )


def _pairs(optimizers: list[str], control: str | None) -> list[tuple[str, str]]:
    if control is None:
        return list(itertools.combinations(optimizers, 2))
    if control not in optimizers:
        raise unknown_name("control optimizer", control, optimizers)
    return [(control, other) for other in optimizers if other != control]
