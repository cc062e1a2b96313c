"""The shipped runs that can be compared with a user's: those on the same landscapes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from gmpb_adapters.analysis.caveats import where
from gmpb_adapters.analysis.grid import Grid, arrange
from gmpb_adapters.analysis.summary import paired_means
from gmpb_adapters.reference import ShippedPart, ShippedRun, first_environments, quick_parts, shipped_parts
from gmpb_adapters.reference.format import read_part
from gmpb_adapters.reference.outdated import AWAITING_NEW_RUNS
from gmpb_adapters.reference.twins import TWINS, other_names
from gmpb_adapters.runs import Identity, InstanceFamily
from gmpb_adapters.storage.departures import assignments, differences
from gmpb_adapters.text import counted, listed, named_seeds
from gmpb_core.errors import unknown_name

ALL = "all"


class BestScores(NamedTuple):
    """The lowest mean E_BBC on a scenario, of the user's optimizers and of the shipped ones, on `seeds`."""

    scenario: str
    seeds: set[int]
    own: str
    own_score: float
    shipped: str
    shipped_score: float


def with_shipped(grid: Grid, optimizers: Sequence[object]) -> Grid:
    """Add these optimizers' shipped runs on the grid's scenarios and seeds. A user's own run is kept."""
    parts = _parts_of(optimizers)
    runs = {Identity.of(run): run for run in grid.runs()}
    shortened = defaultdict(list)
    for scenario, family in grid.scenarios.items():
        seeds, is_cut = grid.seeds(scenario), False
        for part in _usable(parts, family, seeds):
            for run in _read(part, family, seeds):
                if runs.setdefault(Identity.of(run), run) is run:
                    is_cut |= part.family != family
        if is_cut:
            shortened[family.scenario.environments].append(scenario)
    notes = [
        f"On {where(grid, scenarios)}, the shipped runs are cut to their first "
        f"{counted(count, 'environment')}, where they met the same landscapes as the shorter runs."
        for count, scenarios in shortened.items()
    ]
    notes += [
        f"The shipped runs of {twins.shipped} stand for {twins.other}, which asks for the same points."
        for twins in TWINS
        if any(_is_same(name, twins.other) for name in optimizers)
    ]
    if any(map(_is_all, optimizers)):
        notes += _gaps(grid, parts, "No shipped run")
    else:
        for name in dict.fromkeys(part.method.optimizer for part in parts):
            own = [part for part in parts if part.method.optimizer == name]
            notes += _gaps(grid, own, f"No shipped run of {name}")
    methods = [*grid.optimizers.values(), *(part.method for part in parts)]
    joined = arrange(runs.values(), methods, list(grid.scenarios.values()))
    return replace(joined, incomplete=grid.incomplete, notes=(*grid.notes, *notes))


def best_scores(grid: Grid) -> Iterator[BestScores]:
    """For each scenario with shipped runs, over the seeds that all optimizers on both sides have."""
    for scenario, family in grid.scenarios.items():
        own = grid.scores(scenario, "e_bbc")
        seeds = set.intersection(*map(set, own.values()))
        usable = _usable(shipped_parts(), family, seeds)
        seeds = seeds.intersection(*(part.seeds for part in usable))
        if not (usable and seeds):
            continue
        ours = paired_means({name: {seed: scores[seed] for seed in seeds} for name, scores in own.items()})
        theirs = paired_means(
            {
                part.method.optimizer + " (earlier revision)" * (part.method in AWAITING_NEW_RUNS): {
                    run.seed: run.e_bbc for run in _read(part, family, seeds)
                }
                for part in usable
            }
        )
        best, rival = (min(means.items(), key=lambda item: item[1]) for means in (ours, theirs))
        yield BestScores(scenario, seeds, *best, *rival)


def _is_all(name: object) -> bool:
    return _is_same(name, ALL)


def _is_same(typed: object, name: str) -> bool:
    return isinstance(typed, str) and typed.strip().lower() == name.lower()


def _parts_of(optimizers: Sequence[object]) -> list[ShippedPart]:
    parts: list[ShippedPart] = []
    for name in optimizers:
        if not isinstance(name, str):
            raise TypeError(
                f"reference takes names such as 'baseline:cooperative-pso', or 'all', not {name!r}"
            )
        # The quick runs come last, so they serve only where no full-length run does.
        own = _named((*shipped_parts(), *quick_parts()), name)
        if not (own or _is_all(name)):
            known = [ALL, *(part.method.optimizer for part in (*shipped_parts(), *quick_parts()))]
            error = unknown_name("shipped optimizer", name, known + [twins.other for twins in TWINS])
            raise ValueError(f"{error} (gmpb list reference shows the archive)")
        parts += own or shipped_parts()
    return list(dict.fromkeys(parts))


def _named(parts: Iterable[ShippedPart], name: str) -> list[ShippedPart]:
    return [
        part
        for part in parts
        if any(_is_same(name, each) for each in (part.method.optimizer, *other_names(part.method)))
    ]


def _usable(parts: Iterable[ShippedPart], family: InstanceFamily, seeds: set[int]) -> list[ShippedPart]:
    """Return the parts that begin with these instances.

    An optimizer has one revision among them: the one with the most of the seeds, and of those the latest.
    """
    fitting = [
        part
        for part in parts
        if part.scenario.name == family.scenario.name
        and not _mismatches(part, family)
        and not seeds.isdisjoint(part.seeds)
    ]
    best_last = sorted(fitting, key=lambda part: (len(seeds.intersection(part.seeds)), part.method.revision))
    chosen = {part.method.optimizer: part.method for part in best_last}
    return [part for part in fitting if part.method in chosen.values()]


def _read(part: ShippedPart, family: InstanceFamily, seeds: set[int]) -> list[ShippedRun]:
    return [
        first_environments(run, family.scenario.environments) for run in read_part(part) if run.seed in seeds
    ]


def _mismatches(part: ShippedPart, family: InstanceFamily) -> dict[str, str]:
    """In words, each setting that keeps the part's runs from beginning with the family's landscapes."""
    ours, theirs = differences(family.scenario, part.scenario), differences(part.scenario, family.scenario)
    if family.scenario.environments < part.scenario.environments:
        del ours["environments"], theirs["environments"]
    if family.generator_version != part.family.generator_version:
        ours["generator_version"], theirs["generator_version"] = family[1], part.family[1]
    return {
        field: f"{own} here and {other.partition('=')[2]} in the archive"
        for field, own, other in zip(ours, assignments(ours), assignments(theirs), strict=True)
    }


def _gaps(grid: Grid, parts: list[ShippedPart], subject: str) -> list[str]:
    """Where none of the parts can be compared, and why. All that differ in a setting share one sentence."""
    reasons, differing = defaultdict(list), {}
    for scenario, family in grid.scenarios.items():
        if _usable(parts, family, grid.seeds(scenario)):
            continue
        namesakes = [part for part in parts if part.scenario.name == family.scenario.name]
        nearest = min(namesakes, key=lambda part: len(_mismatches(part, family)), default=None)
        if nearest is None:
            reasons["the archive has none"].append(scenario)
        elif mismatches := _mismatches(nearest, family):
            differing[scenario] = mismatches
        else:
            reasons[f"the archive has only {named_seeds(nearest.seeds)}"].append(scenario)
    if len(wordings := {listed(list(each.values())) for each in differing.values()}) == 1:
        reasons[f"the settings differ: {wordings.pop()}"] = list(differing)
    elif differing:
        fields = dict.fromkeys(field for each in differing.values() for field in each)
        reasons[f"the settings differ from the archive's in {listed(list(fields))}"] = list(differing)
    return [
        f"{subject} is compared on {where(grid, names, everywhere='any scenario')}, because {why}."
        for why, names in reasons.items()
    ]
