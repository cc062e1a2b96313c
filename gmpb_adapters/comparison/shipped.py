"""The shipped runs that can be compared with a user's: those on the same landscapes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gmpb_adapters.archive import ShippedPart, first_environments, quick_parts, shipped_parts
from gmpb_adapters.archive.format import read_part
from gmpb_adapters.archive.twins import TWINS, other_names
from gmpb_adapters.comparison.leaderboard import shipped_order
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.departures import differences, spelled
from gmpb_adapters.results.caveats import Caveat
from gmpb_adapters.results.identity import Identity, InstanceFamily, Method
from gmpb_adapters.results.shipped import ShippedRun
from gmpb_adapters.statistics.grid import Grid
from gmpb_adapters.statistics.summary import paired_means
from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name

ALL, BEST = "all", "best"


class BestScores(NamedTuple):
    """The lowest mean E_BBC on a scenario, of the user's optimizers and of the shipped ones, on `seeds`."""

    family: InstanceFamily
    seeds: set[int]
    own: Method
    own_score: float
    shipped: Method
    shipped_score: float


def with_shipped(selection: Selection, optimizers: Sequence[object]) -> Selection:
    """Add these optimizers' shipped runs on the selection's scenarios and seeds. A user's own run is kept."""
    grid, names, notes = selection.grid, list[object](), list[Caveat]()
    for name in optimizers:
        if _is_same(name, BEST):
            leaders, notes = _leaders(grid)
            names += leaders
        else:
            names.append(name)
    parts = _parts_of(names)
    runs = {Identity.of(run): run for run in grid.runs()}
    shortened = defaultdict(list)
    for family in grid.families:
        seeds, is_cut = grid.seeds(family), False
        for part in _usable(parts, family, seeds):
            for run in _read(part, family, seeds):
                if runs.setdefault(Identity.of(run), run) is run:
                    is_cut |= part.family != family
        if is_cut:
            shortened[family.scenario.environments].append(family)
    notes += [Caveat.of("shipped_cut", *families, count=count) for count, families in shortened.items()]
    notes += [
        Caveat.of("twin", shipped=twins.shipped, other=twins.other)
        for twins in TWINS
        if any(_is_same(name, twins.other) for name in optimizers)
    ]
    if any(map(_is_all, optimizers)):
        notes += [Caveat.of("nothing_shipped", *where, reason=why) for why, where in _gaps(grid, parts)]
    else:
        notes += _not_shipped(grid, parts)
    methods = [*grid.methods, *(part.method for part in parts)]
    return selection.rearranged(runs.values(), methods, grid.families).noting(notes)


def best_scores(grid: Grid) -> Iterator[BestScores]:
    """Yield the best on each scenario with shipped runs, over the seeds that all on both sides have."""
    for family in grid.families:
        own = grid.scores(family, "e_bbc")
        seeds = set.intersection(*map(set, own.values()))
        usable = _usable(shipped_parts(), family, seeds)
        seeds = seeds.intersection(*(part.seeds for part in usable))
        if not (usable and seeds):
            continue
        ours = paired_means({method: {seed: row[seed] for seed in seeds} for method, row in own.items()})
        theirs = paired_means(
            {part.method: {run.seed: run.e_bbc for run in _read(part, family, seeds)} for part in usable}
        )
        best, rival = (min(means.items(), key=lambda item: item[1]) for means in (ours, theirs))
        yield BestScores(family, seeds, *best, *rival)


def _leaders(grid: Grid) -> tuple[list[str], list[Caveat]]:
    """Return the leader of each kind on the leaderboard, and a caveat for each that had to be replaced.

    A leader without runs on any of the grid's instances gives way to the next of its kind that has some.
    """
    parts, kinds = (*shipped_parts(), *quick_parts()), defaultdict(list)
    for method in shipped_order():
        kinds[method.optimizer.partition(":")[0]].append(method.optimizer)
    present = {
        part.method.optimizer
        for family in grid.families
        for part in _usable(parts, family, grid.seeds(family))
    }
    chosen = {names[0]: next(filter(present.__contains__, names), names[0]) for names in kinds.values()}
    notes = [
        Caveat.of("stand_in", name=name, leader=leader) for leader, name in chosen.items() if name != leader
    ]
    return list(chosen.values()), notes


def _not_shipped(grid: Grid, parts: list[ShippedPart]) -> list[Caveat]:
    """Say where and why each optimizer of the parts has no runs. Those with the same gap share a caveat."""
    gaps: list[tuple[Caveat, list[InstanceFamily]]] = []
    names = defaultdict(list)
    for name in dict.fromkeys(part.method.optimizer for part in parts):
        for gap in _gaps(grid, [part for part in parts if part.method.optimizer == name]):
            if gap not in gaps:
                gaps.append(gap)
            names[gaps.index(gap)].append(name)
    return [
        Caveat.of("not_shipped", *where, name=names[place], reason=why)
        for place, (why, where) in enumerate(gaps)
    ]


def _is_all(name: object) -> bool:
    return _is_same(name, ALL)


def _is_same(typed: object, name: str) -> bool:
    return isinstance(typed, str) and typed.strip().lower() == name.lower()


def _parts_of(optimizers: Sequence[object]) -> list[ShippedPart]:
    parts: list[ShippedPart] = []
    for name in optimizers:
        if not isinstance(name, str):
            raise BadTypeError(
                f"reference takes names such as 'baseline:cooperative-pso', 'best' or 'all', not {name!r}"
            )
        # The quick runs come last, so they serve only where no full-length run does.
        own = _named((*shipped_parts(), *quick_parts()), name)
        if not (own or _is_all(name)):
            known = [ALL, BEST, *(part.method.optimizer for part in (*shipped_parts(), *quick_parts()))]
            error = unknown_name("shipped optimizer", name, known + [twins.other for twins in TWINS])
            raise BadValueError(f"{error} (gmpb list reference shows the archive)")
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


def _mismatches(part: ShippedPart, family: InstanceFamily) -> dict[str, Caveat]:
    """Return each setting that keeps the part's runs from beginning with the family's landscapes."""
    ours, theirs = differences(family.scenario, part.scenario), differences(part.scenario, family.scenario)
    if family.scenario.environments < part.scenario.environments:
        del ours["environments"], theirs["environments"]
    if family.generator_version != part.family.generator_version:
        ours["generator_version"], theirs["generator_version"] = family[1], part.family[1]
    return {
        field: Caveat.of(
            "other_setting", field=field, ours=spelled(own, field), theirs=spelled(theirs[field], field)
        )
        for field, own in ours.items()
    }


def _gaps(grid: Grid, parts: list[ShippedPart]) -> Iterator[tuple[Caveat, list[InstanceFamily]]]:
    """Yield each reason why none of the parts can be compared, with the families where it holds."""
    absent, other_seeds, differing = [], defaultdict(list), {}
    for family in grid.families:
        if _usable(parts, family, grid.seeds(family)):
            continue
        namesakes = [part for part in parts if part.scenario.name == family.scenario.name]
        nearest = min(namesakes, key=lambda part: len(_mismatches(part, family)), default=None)
        if nearest is None:
            absent.append(family)
        elif mismatches := _mismatches(nearest, family):
            differing[family] = mismatches
        else:
            other_seeds[nearest.seeds].append(family)
    if absent:
        yield Caveat.of("archive_lacks_scenario"), absent
    for seeds, families in other_seeds.items():
        yield Caveat.of("archive_lacks_seeds", seeds=seeds), families
    if differing:
        yield _other_settings(list(differing.values())), list(differing)


def _other_settings(mismatches: list[dict[str, Caveat]]) -> Caveat:
    """Give the values that differ if they are the same on each scenario, and else only the fields."""
    first, *others = mismatches
    if all(each == first for each in others):
        return Caveat.of("other_settings", settings=list(first.values()))
    return Caveat.of("other_fields", fields=list(dict.fromkeys(key for each in mismatches for key in each)))
