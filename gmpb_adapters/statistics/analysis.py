"""All numbers about one indicator: summaries, pairwise tests, ranks and scores."""

import itertools
from collections import Counter
from dataclasses import dataclass

from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.statistics.grid import Grid
from gmpb_adapters.statistics.pairwise import LOSS, TIE, UNDECIDED, WIN, Pair, compare_pairs, tally
from gmpb_adapters.statistics.ranking import Ranking, rank
from gmpb_adapters.statistics.scores import Scoring, score
from gmpb_adapters.statistics.summary import Summary, best_of, summarize


@dataclass(frozen=True)
class Analysis:
    """The statistics of one indicator. `summaries`, `best`, `pairs` and `verdicts` are keyed by scenario."""

    indicator: str
    title: str
    control: Method | None
    summaries: dict[InstanceFamily, dict[Method, Summary]]
    best: dict[InstanceFamily, set[Method]]
    pairs: dict[InstanceFamily, list[Pair]]
    verdicts: dict[InstanceFamily, dict[Method, dict[Method, str]]]
    ranking: Ranking
    scoring: Scoring

    @property
    def decided(self) -> bool:
        """Whether any pair has a verdict."""
        return any(pair.verdict != UNDECIDED for row in self.pairs.values() for pair in row)

    def verdict(self, scenario: InstanceFamily, optimizer: Method, opponent: Method) -> str:
        """Return how the optimizer fared against the opponent."""
        return self.verdicts[scenario].get(optimizer, {}).get(opponent, UNDECIDED)

    def record(self, optimizer: Method, opponent: Method | None = None) -> tuple[int, int, int]:
        """Count wins, ties and losses over all scenarios, against one opponent or against all."""
        counts: Counter[str] = Counter()
        for scenario, row in self.verdicts.items():
            opponents = [opponent] if opponent else row.get(optimizer, {})
            counts.update(self.verdict(scenario, optimizer, other) for other in opponents)
        return counts[WIN], counts[TIE], counts[LOSS]

    def best_on(self, optimizer: Method) -> list[InstanceFamily]:
        """Return the scenarios on which the optimizer has the lowest mean."""
        return [scenario for scenario, best in self.best.items() if optimizer in best]

    def beats_all_on(self, optimizer: Method) -> list[InstanceFamily]:
        """Return the scenarios where it has the lowest mean and is significantly better than all others."""
        return [
            scenario
            for scenario in self.best_on(optimizer)
            if all(
                self.verdict(scenario, optimizer, other) == WIN
                for other in self.summaries[scenario]
                if other != optimizer
            )
        ]


def analyze(grid: Grid, indicator: str, control: Method | None = None) -> Analysis:
    """Compare all pairs of optimizers, or only the `control` with each of the others."""
    if control is None:
        tested = list(itertools.combinations(grid.methods, 2))
    else:
        tested = [(control, other) for other in grid.methods if other != control]
    scores = grid.table(indicator)
    measured = {method for row in scores.values() for method in row}
    pairs = {scenario: compare_pairs(row, tested) for scenario, row in scores.items()}
    return Analysis(
        indicator=indicator,
        title=grid.indicators[indicator].title,
        control=control,
        summaries={
            scenario: {method: summarize(by_seed.values()) for method, by_seed in row.items()}
            for scenario, row in scores.items()
        },
        best={scenario: best_of(row) for scenario, row in scores.items()},
        pairs=pairs,
        verdicts={scenario: tally(row) for scenario, row in pairs.items()},
        ranking=rank(scores, [method for method in grid.methods if method in measured]),
        scoring=score(grid.scored(indicator), control),
    )
