"""Where an optimizer's mean stands among the published means on the same instances."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from gmpb_adapters.archive import PublishedMean, published_means
from gmpb_adapters.archive.published import GENERATOR, SEEDS
from gmpb_adapters.labels.departures import departures
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.statistics.grid import Grid
from gmpb_adapters.statistics.summary import Summary, summarize


class Placing(NamedTuple):
    """An optimizer's E_BBC over the published seeds, and the published means from the lowest up."""

    family: InstanceFamily
    method: Method
    summary: Summary
    published: list[PublishedMean]

    @property
    def place(self) -> int:
        """1 if no published mean is lower."""
        return 1 + sum(other.e_bbc < self.summary.mean for other in self.published)


def placings(grid: Grid) -> Iterator[Placing]:
    """Yield a placing for each optimizer that has run all of the published instances of a scenario."""
    published = defaultdict(list)
    for mean in published_means():
        published[mean.scenario].append(mean)
    for family in grid.families:
        scenario = family.scenario
        if scenario.generator != GENERATOR or scenario.name not in published or departures(scenario):
            continue
        for method, errors in grid.scores(family, "e_bbc").items():
            if errors.keys() >= set(SEEDS):
                yield Placing(
                    family, method, summarize([errors[seed] for seed in SEEDS]), published[scenario.name]
                )
