"""Runs arranged by scenario, optimizer and seed, with nothing pooled that differs in a setting."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from gmpb_adapters.analysis.versions import dated, namesakes_of, successors
from gmpb_adapters.indicators import DEFAULT, Indicator
from gmpb_adapters.reference import ShippedRun
from gmpb_adapters.reference.format import ROUNDING
from gmpb_adapters.runs import Identity, InstanceFamily, Method, RunResult
from gmpb_adapters.storage.naming import Names
from gmpb_adapters.text import distinct, visible

Key = TypeVar("Key")
Scores = dict[str, dict[int, float]]
"""One indicator on one scenario, by the optimizer's name and the seed."""


@dataclass(frozen=True)
class Grid:
    """The runs of a comparison. Scenarios and optimizers go by short names that tell them apart.

    Attributes:
        scenarios: what each name stands for, in the order in which they are shown.
        optimizers: likewise.
        cells: the runs by scenario, optimizer and seed. An optimizer without runs there is absent.
        full_names: what tables of data and the names of files call each scenario, in the order of their rows.
        names: what `load_results` would call them.
        successors: the latest version of each method that has a later one.
        incomplete: runs left out because they did not use their whole budget.
        notes: sentences about how the runs were chosen, which a reader of the numbers must know.
        indicators: those that are compared, by their names.
    """

    scenarios: dict[str, InstanceFamily]
    optimizers: dict[str, Method]
    cells: dict[str, dict[str, dict[int, RunResult]]]
    full_names: dict[str, str]
    names: Names
    successors: dict[Method, Method]
    incomplete: int = 0
    notes: tuple[str, ...] = ()
    indicators: dict[str, Indicator] = field(default_factory=DEFAULT.copy)
    _tables: dict[str, dict[str, Scores]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def groups(self) -> Iterator[tuple[str, str, list[RunResult]]]:
        """Each scenario and optimizer that have runs, with those runs in the order of their seeds."""
        for scenario, row in self.cells.items():
            for optimizer, by_seed in row.items():
                yield scenario, optimizer, list(by_seed.values())

    def runs(self, optimizer: str | None = None) -> list[RunResult]:
        """All runs, or those of one optimizer."""
        if optimizer is None:
            return [run for _, _, runs in self.groups() for run in runs]
        return [run for row in self.cells.values() for run in row.get(optimizer, {}).values()]

    def seeds(self, scenario: str) -> set[int]:
        """The seeds that any optimizer has on the scenario."""
        return set().union(*self.cells[scenario].values())

    @property
    def shared(self) -> str:
        """What the names of the scenarios leave out, such as "f1, environments=5"."""
        return visible(self.names.shared)

    def measuring(self, indicators: Iterable[Indicator]) -> "Grid":
        """The same runs, to be compared by these indicators."""
        return replace(self, indicators={each.name: each for each in indicators})

    def scores(self, scenario: str, indicator: str) -> Scores:
        """One of `indicators`, or of the default pair, for each run on the scenario that has a value."""
        return self.table(indicator)[scenario]

    def table(self, indicator: str) -> dict[str, Scores]:
        """The `scores` on each scenario."""
        if indicator not in self._tables:
            chosen = (DEFAULT | self.indicators)[indicator]
            self._tables[indicator] = {name: _scores(row, chosen) for name, row in self.cells.items()}
        return self._tables[indicator]

    def generators(self) -> dict[str, list[str]]:
        """The scenarios of each generator."""
        found = defaultdict(list)
        for name, family in self.scenarios.items():
            found[family.scenario.generator].append(name)
        return dict(found)


def arrange(
    runs: Iterable[RunResult], methods: Sequence[Method] = (), families: Sequence[InstanceFamily] = ()
) -> Grid:
    """Sort different runs into a grid. The given methods and families come first, then the rest by name."""
    given = sorted(runs, key=lambda run: run.seed)
    finished = [run for run in given if run.complete]
    if not finished:
        raise ValueError("there is no finished run to read; make some with gmpb run")
    found: dict[InstanceFamily, dict[Method, dict[int, RunResult]]] = defaultdict(lambda: defaultdict(dict))
    last_started: dict[Method, str] = {}
    shipped: dict[Method, set[bool]] = defaultdict(set)
    namesakes: dict[Method, set[str]] = defaultdict(set)
    for run in finished:
        method, family, seed = Identity.of(run)
        found[family][method][seed] = run
        last_started[method] = max(run.started, last_started.get(method, ""))
        shipped[method].add(isinstance(run, ShippedRun))
        namesakes[method].update(namesakes_of(run))
    names = Names.of(finished, families)
    labels = _marked(dated(names.labels, last_started, namesakes), shipped)
    optimizers = _by_name(labels, _in_order(labels, methods))
    ordered = _in_order(names.scenarios, families)
    scenarios = _by_name(names.short, ordered)
    full_names = dict(zip(scenarios, _by_name(names.scenarios, ordered), strict=True))
    cells = {
        scenario: {name: found[family][key] for name, key in optimizers.items() if key in found[family]}
        for scenario, family in scenarios.items()
    }
    later = successors(names.given, last_started, namesakes)
    return Grid(scenarios, optimizers, cells, full_names, names, later, incomplete=len(given) - len(finished))


def in_reading_order(grid: Grid) -> Grid:
    """With the variants of each scenario side by side: the plain one, and then each sweep by its values."""
    places: dict[str, int] = {}
    keys = {}
    for name, (scenario, _) in grid.scenarios.items():
        place = places.setdefault(scenario.label or scenario.name, len(places))
        parts = re.split(r"(\d+\.?\d*)", name.removeprefix(scenario.name))
        keys[name] = place, [float(part) if index % 2 else part for index, part in enumerate(parts)]
    order = sorted(keys, key=keys.__getitem__)
    return replace(
        grid,
        scenarios={name: grid.scenarios[name] for name in order},
        cells={name: grid.cells[name] for name in order},
    )


def _scores(row: Mapping[str, Mapping[int, RunResult]], indicator: Indicator) -> Scores:
    """The archive's rounding breaks no tie, and what the archive cannot give exactly is left out."""
    own: dict[int, list[float]] = defaultdict(list)
    scores: Scores = {name: {} for name in row}
    for name, by_seed in row.items():
        for seed, run in by_seed.items():
            shipped = isinstance(run, ShippedRun)
            if (indicator.in_archive or not shipped) and not math.isnan(value := indicator.of(run)):
                scores[name][seed] = value
                own[seed] += [] if shipped else [value]
    for name, values in scores.items():
        for seed, value in values.items():
            if isinstance(row[name][seed], ShippedRun):
                equals = (exact for exact in own[seed] if math.isclose(exact, value, rel_tol=ROUNDING))
                values[seed] = next(equals, value)
    return {name: values for name, values in scores.items() if values}


def _marked(names: dict[Method, str], shipped: Mapping[Method, set[bool]]) -> dict[Method, str]:
    """Mark the shipped optimizers, if there are any others."""
    if all(map(all, shipped.values())):
        return names
    marks = {(True, True): " (shipped)", (True, False): " (partly shipped)", (False, False): ""}
    return {
        method: name + marks[any(shipped[method]), all(shipped[method])] for method, name in names.items()
    }


def _in_order(names: Mapping[Key, str], first: Sequence[Key]) -> list[Key]:
    """The keys of `names`, which carry the labels that count, and not their equals in `first`."""
    places = {key: place for place, key in enumerate(dict.fromkeys(first))}
    return sorted(names, key=lambda key: (places.get(key, math.inf), _natural(names[key]), names[key]))


def _by_name(names: Mapping[Key, str], keys: Sequence[Key]) -> dict[str, Key]:
    """Under names that differ also to the eye."""
    return dict(zip(distinct(visible(names[key]) for key in keys), keys, strict=True))


def _natural(name: str) -> list[str]:
    """A key that puts f2 before f10."""
    return [part.zfill(20) if part.isdecimal() else part.casefold() for part in re.split(r"(\d+)", name)]
