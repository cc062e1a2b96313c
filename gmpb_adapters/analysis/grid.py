"""Runs arranged by scenario, optimizer and seed, with nothing pooled that differs in a setting."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

from gmpb_adapters.analysis.text import distinct, visible
from gmpb_adapters.runs import Identity, InstanceFamily, Method, RunResult
from gmpb_adapters.storage.naming import Names

INDICATORS = {"e_bbc": "E_BBC", "offline_error": "Offline error"}
"""The attributes of a result that are compared, with their titles. Lower is better."""

Key = TypeVar("Key")
Scores = dict[str, dict[int, float]]
"""One indicator on one scenario, by the optimizer's name and the seed."""


@dataclass(frozen=True)
class Grid:
    """The runs of a study. Scenarios and optimizers go by names that tell them apart.

    Attributes:
        scenarios: what each name stands for, in natural order.
        optimizers: likewise.
        cells: the runs by scenario, optimizer and seed. An optimizer without runs there is absent.
        incomplete: runs left out because they did not use their whole budget.
    """

    scenarios: dict[str, InstanceFamily]
    optimizers: dict[str, Method]
    cells: dict[str, dict[str, dict[int, RunResult]]]
    incomplete: int

    def groups(self) -> Iterator[tuple[str, str, list[RunResult]]]:
        """Each scenario and optimizer that have runs, with those runs in the order of their seeds."""
        for scenario, row in self.cells.items():
            for optimizer, by_seed in row.items():
                yield scenario, optimizer, list(by_seed.values())

    def runs(self, optimizer: str | None = None) -> list[RunResult]:
        """All runs, or those of one optimizer."""
        return [run for _, name, runs in self.groups() if optimizer in (None, name) for run in runs]

    def seeds(self, scenario: str) -> set[int]:
        """The seeds that any optimizer has on the scenario."""
        return set().union(*self.cells[scenario].values())

    def scores(self, scenario: str, indicator: str) -> Scores:
        """One of `INDICATORS` for every run on the scenario."""
        return {
            optimizer: {seed: getattr(run, indicator) for seed, run in by_seed.items()}
            for optimizer, by_seed in self.cells[scenario].items()
        }


def arrange(runs: Iterable[RunResult]) -> Grid:
    """Sort runs, as `load_runs` gives them, into a grid."""
    given = sorted(runs, key=lambda run: run.seed)
    finished = [run for run in given if run.complete]
    if not finished:
        raise ValueError("there is no finished run to read; make some with gmpb run")
    found: dict[InstanceFamily, dict[Method, dict[int, RunResult]]] = defaultdict(lambda: defaultdict(dict))
    for run in finished:
        method, problem, seed = Identity.of(run)
        found[problem][method][seed] = run
    names = Names.of(finished)
    optimizers, scenarios = _by_name(names.labels), _by_name(names.scenarios)
    cells = {
        scenario: {name: found[problem][key] for name, key in optimizers.items() if key in found[problem]}
        for scenario, problem in scenarios.items()
    }
    return Grid(scenarios, optimizers, cells, incomplete=len(given) - len(finished))


def _by_name(names: Mapping[Key, str]) -> dict[str, Key]:
    """In natural order, under names that differ also to the eye."""
    keys = sorted(names, key=lambda key: (_natural(names[key]), names[key]))
    return dict(zip(distinct(visible(names[key]) for key in keys), keys, strict=True))


def _natural(name: str) -> list[str]:
    """A key that puts f2 before f10."""
    return [part.zfill(20) if part.isdecimal() else part.casefold() for part in re.split(r"(\d+)", name)]
