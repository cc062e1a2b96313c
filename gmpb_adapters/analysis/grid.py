"""Runs arranged by scenario, optimizer and seed, with nothing pooled that differs in a setting."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from gmpb_adapters.analysis.versions import dated, successors
from gmpb_adapters.reference import ShippedRun
from gmpb_adapters.reference.format import ROUNDING
from gmpb_adapters.runs import Identity, InstanceFamily, Method, RunResult
from gmpb_adapters.storage.naming import Names
from gmpb_adapters.text import distinct, visible

INDICATORS = {"e_bbc": "E_BBC", "offline_error": "Offline error"}
"""The attributes of a result that are compared, with their titles. Lower is better."""

Key = TypeVar("Key")
Scores = dict[str, dict[int, float]]
"""One indicator on one scenario, by the optimizer's name and the seed."""


@dataclass(frozen=True)
class Grid:
    """The runs of a comparison. Scenarios and optimizers go by names that tell them apart.

    Attributes:
        scenarios: what each name stands for, in the order in which they are shown.
        optimizers: likewise.
        cells: the runs by scenario, optimizer and seed. An optimizer without runs there is absent.
        names: what `load_results` would call them.
        successors: the latest version of each method that has a later one.
        incomplete: runs left out because they did not use their whole budget.
        notes: sentences about how the runs were chosen, which a reader of the numbers must know.
    """

    scenarios: dict[str, InstanceFamily]
    optimizers: dict[str, Method]
    cells: dict[str, dict[str, dict[int, RunResult]]]
    names: Names
    successors: dict[Method, Method]
    incomplete: int = 0
    notes: tuple[str, ...] = ()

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

    def scores(self, scenario: str, indicator: str) -> Scores:
        """One of `INDICATORS` for every run on the scenario. The archive's rounding breaks no tie."""
        row = self.cells[scenario]

        def score(run: RunResult) -> float:
            value: float = getattr(run, indicator)
            if not isinstance(run, ShippedRun):
                return value
            rivals = (by_seed[run.seed] for by_seed in row.values() if run.seed in by_seed)
            exact = (getattr(rival, indicator) for rival in rivals if not isinstance(rival, ShippedRun))
            return next((other for other in exact if math.isclose(other, value, rel_tol=ROUNDING)), value)

        return {name: {seed: score(run) for seed, run in by_seed.items()} for name, by_seed in row.items()}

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
    for run in finished:
        method, family, seed = Identity.of(run)
        found[family][method][seed] = run
        last_started[method] = max(run.started, last_started.get(method, ""))
        shipped[method].add(isinstance(run, ShippedRun))
    names = Names.of(finished)
    optimizers = _by_name(_marked(dated(names.labels, last_started), shipped), methods)
    scenarios = _by_name(names.scenarios, families)
    cells = {
        scenario: {name: found[family][key] for name, key in optimizers.items() if key in found[family]}
        for scenario, family in scenarios.items()
    }
    later = successors(names.given, last_started)
    return Grid(scenarios, optimizers, cells, names, later, incomplete=len(given) - len(finished))


def _marked(names: dict[Method, str], shipped: Mapping[Method, set[bool]]) -> dict[Method, str]:
    """Mark the shipped optimizers, if there are any others."""
    if all(map(all, shipped.values())):
        return names
    marks = {(True, True): " (shipped)", (True, False): " (partly shipped)", (False, False): ""}
    return {
        method: name + marks[any(shipped[method]), all(shipped[method])] for method, name in names.items()
    }


def _by_name(names: Mapping[Key, str], first: Sequence[Key]) -> dict[str, Key]:
    """In order, under names that differ also to the eye."""
    natural = sorted(names, key=lambda key: (_natural(names[key]), names[key]))
    keys = [key for key in dict.fromkeys([*first, *natural]) if key in names]
    return dict(zip(distinct(visible(names[key]) for key in keys), keys, strict=True))


def _natural(name: str) -> list[str]:
    """A key that puts f2 before f10."""
    return [part.zfill(20) if part.isdecimal() else part.casefold() for part in re.split(r"(\d+)", name)]
