"""Runs arranged by family of instances, method and seed, so that nothing is pooled that differs."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.shipped import ROUNDING, ShippedRun
from gmpb_adapters.statistics.indicators import DEFAULT, Indicator

Scores = dict[Method, dict[int, float]]
"""One indicator on one scenario, by method and seed."""
Values = dict[InstanceFamily, Scores]
"""One indicator on each scenario."""


@dataclass(frozen=True)
class Grid:
    """The runs of a comparison. It knows no names; `Labels` gives those.

    Attributes:
        methods: all that have runs, in the order in which they are compared.
        cells: the runs by family of instances, method and seed. A method without runs there is absent.
        indicators: those that are compared, by their names.
    """

    methods: list[Method]
    cells: dict[InstanceFamily, dict[Method, dict[int, RunResult]]]
    indicators: dict[str, Indicator] = field(default_factory=DEFAULT.copy)
    _tables: dict[str, Values] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def families(self) -> list[InstanceFamily]:
        """All that have runs, in their order."""
        return list(self.cells)

    def groups(self) -> Iterator[tuple[InstanceFamily, Method, list[RunResult]]]:
        """Yield each family and method that have runs, with those runs in the order of their seeds."""
        for family, row in self.cells.items():
            for method, by_seed in row.items():
                yield family, method, list(by_seed.values())

    def runs(self, method: Method | None = None) -> list[RunResult]:
        """Return all runs, or those of one method."""
        if method is None:
            return [run for _, _, runs in self.groups() for run in runs]
        return [run for row in self.cells.values() for run in row.get(method, {}).values()]

    def seeds(self, family: InstanceFamily) -> set[int]:
        """Return the seeds that any method has on the family."""
        return set().union(*self.cells[family].values())

    def measuring(self, indicators: Iterable[Indicator]) -> "Grid":
        """Return the same runs, to be compared by these indicators."""
        return replace(self, indicators={each.name: each for each in indicators})

    def scores(self, family: InstanceFamily, indicator: str) -> Scores:
        """Return one of `indicators`, or of the default pair, for each run on the family that has a value."""
        return self.table(indicator)[family]

    def table(self, indicator: str) -> Values:
        """Return the `scores` on each family."""
        if indicator not in self._tables:
            chosen = (DEFAULT | self.indicators)[indicator]
            self._tables[indicator] = {family: _scores(row, chosen) for family, row in self.cells.items()}
        return self._tables[indicator]

    def scored(self, indicator: str) -> Values:
        """Return the part of `table` that the scores cover, which no shipped run can change.

        It has the scenarios and seeds on which the user has run all of their own optimizers, and the methods
        that have a value on each of those. If all runs are shipped, they count as the user's.
        """
        table = self.table(indicator)
        own = {family: self._own_seeds(family, row) for family, row in table.items()}
        if not any(own.values()):
            own = {family: {method: set(row[method]) for method in row} for family, row in table.items()}
        count = len({method for row in own.values() for method in row})
        shared = {
            family: set.intersection(*row.values()) for family, row in own.items() if len(row) == count > 0
        }
        seeds = {family: found for family, found in shared.items() if found}
        covering = [
            method
            for method in self.methods
            if all(seeds[family].issubset(table[family].get(method, ())) for family in seeds)
        ]
        return {
            family: {method: {seed: table[family][method][seed] for seed in found} for method in covering}
            for family, found in seeds.items()
        }

    def is_shipped(self, method: Method) -> bool:
        """Whether all of the method's runs come from the archive."""
        return all(isinstance(run, ShippedRun) for run in self.runs(method))

    def has_shipped(self, method: Method) -> bool:
        """Whether any of the method's runs comes from the archive."""
        return any(isinstance(run, ShippedRun) for run in self.runs(method))

    def _own_seeds(self, family: InstanceFamily, scores: Scores) -> dict[Method, set[int]]:
        """Return the seeds of each method's values that come from the user's own runs, if it has any."""
        runs = self.cells[family]
        found = {
            method: {seed for seed in by_seed if not isinstance(runs[method][seed], ShippedRun)}
            for method, by_seed in scores.items()
        }
        return {method: seeds for method, seeds in found.items() if seeds}

    def generators(self) -> dict[str, list[InstanceFamily]]:
        """Return the families of each generator."""
        found = defaultdict(list)
        for family in self.cells:
            found[family.scenario.generator].append(family)
        return dict(found)


def _scores(row: Mapping[Method, Mapping[int, RunResult]], indicator: Indicator) -> Scores:
    """Measure the runs, but for shipped ones where the archive cannot give the indicator exactly.

    A shipped value that equals a user's within the archive's rounding takes that value, so that it ties.
    """
    own: dict[int, list[float]] = defaultdict(list)
    scores: Scores = {method: {} for method in row}
    for method, by_seed in row.items():
        for seed, run in by_seed.items():
            shipped = isinstance(run, ShippedRun)
            if (indicator.in_archive or not shipped) and not math.isnan(value := indicator.of(run)):
                scores[method][seed] = value
                own[seed] += [] if shipped else [value]
    for method, values in scores.items():
        for seed, value in values.items():
            if isinstance(row[method][seed], ShippedRun):
                equals = (exact for exact in own[seed] if math.isclose(exact, value, rel_tol=ROUNDING))
                values[seed] = next(equals, value)
    return {method: values for method, values in scores.items() if values}
