"""What a report calls each method and each family of instances, and in what order it shows them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from gmpb_adapters.basics.text import LONGEST_LIST, distinct, listed, visible
from gmpb_adapters.labels.naming import Names
from gmpb_adapters.labels.optimizer_versions import dates_of_versions
from gmpb_adapters.labels.varied import VariedLabel
from gmpb_adapters.results.caveats import Caveat, Subject, worded
from gmpb_adapters.results.identity import Identity, InstanceFamily, Method
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.shipped import ShippedRun

Key = TypeVar("Key")
SHIPPED, PARTLY_SHIPPED = " (shipped)", " (partly shipped)"


@dataclass(frozen=True)
class Labels:
    """Short, printable names, no two of which look the same. `labels[key]` names a method or a family.

    Attributes:
        optimizers: the name of each method, in the order in which they are shown.
        scenarios: the same for each family of instances.
        full_names: what tables of data and the names of files call each family, in the order of their rows.
        names: what `load_results` would call them.
        varied: the parts of each label that the runs have stored.
        absent: the names of methods and families that have no runs here, but occur in a caveat.
    """

    optimizers: dict[Method, str]
    scenarios: dict[InstanceFamily, str]
    full_names: dict[InstanceFamily, str]
    names: Names
    varied: dict[Method, VariedLabel]
    absent: dict[Subject, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        runs: Sequence[RunResult],
        methods: Sequence[Method] = (),
        families: Sequence[InstanceFamily] = (),
    ) -> "Labels":
        """Name the runs' methods and families. The given ones come first, and the rest follow by name."""
        names = Names.of(runs, families)
        optimizers = _marked(names.dated(dates_of_versions(runs)), runs)
        ordered = _in_order(names.scenarios, families)
        labelled = sorted((run for run in runs if run.label), key=lambda run: run.started)
        return cls(
            optimizers=_printable(optimizers, _in_order(optimizers, methods)),
            scenarios=_printable(names.short, ordered),
            full_names=_printable(names.scenarios, ordered),
            names=names,
            varied={Identity.of(run).method: VariedLabel.of_run(run) for run in labelled},
        )

    def __getitem__(self, key: Subject) -> str:
        return self.optimizers[key] if isinstance(key, Method) else self.scenarios[key]

    @property
    def shared(self) -> str:
        """What the names of the scenarios leave out, such as "f1, environments=5"."""
        return visible(self.names.shared)

    def listed(self, keys: Iterable[Subject], most: int = LONGEST_LIST) -> str:
        """Return these methods or families as a list for a sentence."""
        return listed([self[key] for key in keys], most)

    def where(self, families: Sequence[InstanceFamily], most: int = LONGEST_LIST) -> str:
        """Return these families as a list for a sentence, or else "all scenarios"."""
        return "all scenarios" if len(families) == len(self.scenarios) > 1 else self.listed(families, most)

    def worded(self, caveats: Iterable[Caveat]) -> list[str]:
        """Return each caveat as a sentence."""
        names = dict([*self.absent.items(), *self.optimizers.items(), *self.scenarios.items()])
        return [worded(caveat, names, self.scenarios) for caveat in caveats]

    def of_lines(self, lines: Mapping[Method, Sequence[Method]], option: str) -> dict[Method, str]:
        """Name each line, which is a set of methods that differ only in the option."""
        shared = {}
        for line, methods in lines.items():
            label, *others = {
                each.without(option) if each else None for each in map(self.varied.get, methods)
            }
            shared[line] = None if others else label
        return _printable(Names(shared, ()).labels, list(lines))

    def renamed(self, names: Mapping[Method, str]) -> "Labels":
        """Return the labels with these names in place of the usual ones."""
        return replace(self, optimizers={key: names.get(key, name) for key, name in self.optimizers.items()})

    def with_absent(self, names: Iterable[tuple[Subject, str]]) -> "Labels":
        """Return the labels with these further names for caveats."""
        return replace(self, absent=self.absent | {key: visible(name) for key, name in names})

    def in_reading_order(self) -> "Labels":
        """Put each scenario's variants side by side: the plain one, and then each sweep by its values."""
        places: dict[str, int] = {}
        keys = {}
        for family, name in self.scenarios.items():
            scenario = family.scenario
            place = places.setdefault(scenario.label or scenario.name, len(places))
            parts = re.split(r"(\d+\.?\d*)", name.removeprefix(scenario.name))
            keys[family] = place, [float(part) if index % 2 else part for index, part in enumerate(parts)]
        order = sorted(keys, key=keys.__getitem__)
        return replace(self, scenarios={family: self.scenarios[family] for family in order})


def _marked(names: dict[Method, str], runs: Iterable[RunResult]) -> dict[Method, str]:
    """Mark the shipped optimizers, if there are any others."""
    shipped: dict[Method, set[bool]] = defaultdict(set)
    for run in runs:
        shipped[Identity.of(run).method].add(isinstance(run, ShippedRun))
    if all(map(all, shipped.values())):
        return names
    marks = {(True, True): SHIPPED, (True, False): PARTLY_SHIPPED, (False, False): ""}
    return {
        method: name + marks[any(shipped[method]), all(shipped[method])] for method, name in names.items()
    }


def _in_order(names: Mapping[Key, str], first: Sequence[Key]) -> list[Key]:
    """Sort the keys of `names`: those that are in `first` in that order, and then the others by name."""
    places = {key: place for place, key in enumerate(dict.fromkeys(first))}
    return sorted(names, key=lambda key: (places.get(key, math.inf), _natural(names[key]), names[key]))


def _printable(names: Mapping[Key, str], keys: Sequence[Key]) -> dict[Key, str]:
    """Map each key to a printable name, and number duplicates."""
    return dict(zip(keys, distinct(visible(names[key]) for key in keys), strict=True))


def _natural(name: str) -> list[str]:
    """Return a key that puts f2 before f10."""
    return [part.zfill(20) if part.isdecimal() else part.casefold() for part in re.split(r"(\d+)", name)]
