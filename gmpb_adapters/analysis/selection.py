"""Which runs are compared, and in what order."""

import contextlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from typing import TypeVar

from gmpb_adapters.analysis.grid import Grid, arrange
from gmpb_adapters.runs import Identity, InstanceFamily, Method, RunResult
from gmpb_adapters.storage.departures import title
from gmpb_adapters.studies.scenarios import read_scenarios, scenario_entries
from gmpb_adapters.studies.study import Study, jobs_of, names_of
from gmpb_adapters.text import counted, listed, named_seeds, visible
from gmpb_core.errors import unknown_name
from gmpb_core.options import join_options, split_options
from gmpb_core.scenario import Scenario

Key = TypeVar("Key")


def select(
    whole: Grid,
    optimizers: Sequence[object] | None = None,
    scenarios: Sequence[object] | None = None,
    study: Study | None = None,
    latest: bool = False,
    seeds: Set[int] | None = None,
) -> Grid:
    """The runs that meet every condition. Names are read as they stand in the whole grid."""
    grid = _of_study(whole, study, seeds) if study else whole
    if optimizers is not None:
        grid = _narrowed(
            grid, methods=[each for name in optimizers for each in find_methods(name, grid, whole)]
        )
    # Before the rest, or an old version would pass for the latest where the latest has not run.
    if latest:
        grid = _narrowed(
            grid, methods=[each for each in grid.optimizers.values() if each not in grid.successors]
        )
    named = {} if optimizers is None else grid.optimizers
    if scenarios is not None:
        families = [each for name in scenarios for each in find_families(name, grid, whole)]
        grid = _narrowed(grid, families=families)
    if seeds is not None:
        grid = _on_seeds(grid, seeds)
    notes = [] if study else list(_old_versions(grid, whole))
    if absent := [name for name, method in named.items() if method not in grid.names.labels]:
        chosen = " and ".join(["scenarios"] * (scenarios is not None) + ["seeds"] * (seeds is not None))
        notes.insert(0, f"The chosen {chosen} have no runs of {listed(absent)}.")
    return replace(grid, notes=(*grid.notes, *notes))


def find_methods(name: object, grid: Grid, whole: Grid) -> list[Method]:
    """The methods of the grid that a name stands for: as it is shown, as a label, or as an optimizer."""
    if not isinstance(name, str):
        raise TypeError(
            f"an optimizer is chosen by its label or its name, such as 'pymoo:DE', not by {name!r}"
        )
    methods = list(grid.optimizers.values())
    spellings: list[Mapping[Method, str | None]] = [
        *(_inverse(each.optimizers) for each in (grid, whole)),
        *(each.names.labels for each in (grid, whole)),
        grid.names.given,
        whole.names.optimizers,
        {method: method.optimizer for method in methods},
    ]
    if found := _matches(name, methods, spellings):
        return found
    raise unknown_name("optimizer in these results", name, grid.optimizers)


def find_control(name: str, grid: Grid, whole: Grid) -> str:
    """What the grid calls the one optimizer that has this name."""
    shown = _inverse(grid.optimizers)
    first, *others = (shown[method] for method in find_methods(name, grid, whole))
    if others:
        raise ValueError(
            f"the control must be one optimizer, but {name!r} stands for {listed([first, *others])}; "
            "name one of those, or keep only the latest version with --latest"
        )
    return first


def find_scenario(scenario: object, grid: Grid) -> str:
    """What the grid calls the one scenario that is meant. None stands for its only one."""
    if isinstance(scenario, str) and scenario in grid.scenarios:
        return scenario
    shown = _inverse(grid.scenarios)
    first, *others = (
        shown[each] for each in (shown if scenario is None else find_families(scenario, grid, grid))
    )
    if others:
        raise ValueError(f"name one scenario: {listed([first, *others])}")
    return first


def find_families(scenario: object, grid: Grid, whole: Grid) -> list[InstanceFamily]:
    """The families of the grid that a `Scenario`, a name, or text such as "f1-f5" stands for."""
    families = list(grid.scenarios.values())
    if isinstance(scenario, Scenario):
        if found := [family for family in families if family.scenario == scenario]:
            return found
        raise unknown_name("scenario in these results", title(scenario), grid.names.titles.values())
    if not isinstance(scenario, str):
        raise TypeError(f"a scenario is chosen by a name such as 'f1' or by a Scenario, not by {scenario!r}")
    spellings: list[Mapping[InstanceFamily, str | None]] = [
        *({each.scenarios[name]: full for name, full in each.full_names.items()} for each in (grid, whole)),
        whole.names.titles,
        {family: family.scenario.name for family in families},
        *(_inverse(each.scenarios) for each in (whole, grid)),
        {family: family.scenario.label for family in families},
    ]
    if found := _matches(scenario, families, spellings):
        return found
    several = []
    with contextlib.suppress(ValueError):  # It is no list of standard names, which the error below covers.
        several = [each.name for each in read_scenarios(scenario_entries(scenario, {}), {})]
    if len(several) < 2:
        raise unknown_name("scenario in these results", scenario, grid.scenarios)
    return [family for name in several for family in find_families(name, grid, whole)]


def _matches(name: str, keys: list[Key], spellings: Iterable[Mapping[Key, str | None]]) -> list[Key]:
    """The keys that have this name in the first spelling in which any has it. An exact match comes first."""
    for form in (visible, _loosely):
        wanted = form(name)
        for spelling in spellings:
            if found := [key for key in keys if (text := spelling.get(key)) and form(text) == wanted]:
                return found
    return []


def _loosely(name: str) -> str:
    """A name without regard to letter case, or to the order and spacing of its options."""
    with contextlib.suppress(ValueError):  # A label may hold any brackets.
        name = join_options(*split_options(name))
    return visible(name).casefold()


def _inverse(by_name: Mapping[str, Key]) -> dict[Key, str]:
    return {key: name for name, key in by_name.items()}


def _old_versions(grid: Grid, whole: Grid) -> Iterator[str]:
    """An old version that is shown without the latest would be taken for it."""
    for name, method in grid.optimizers.items():
        if method in whole.successors and whole.successors[method] not in grid.names.labels:
            yield f"{name} is an older version; the selection leaves out the latest."


def _narrowed(
    grid: Grid,
    methods: Sequence[Method] | None = None,
    families: Sequence[InstanceFamily] | None = None,
    seeds: Set[int] | None = None,
) -> Grid:
    methods = list(grid.optimizers.values()) if methods is None else methods
    families = list(grid.scenarios.values()) if families is None else families
    if not (methods and families):
        raise ValueError(
            "the selection is empty; name an optimizer or a scenario, or pass None for all of them"
        )
    kept = {*methods, *families}
    runs = [
        run
        for scenario, optimizer, cell in grid.groups()
        if grid.optimizers[optimizer] in kept and grid.scenarios[scenario] in kept
        for run in cell
        if seeds is None or run.seed in seeds
    ]
    return replace(arrange(runs, methods, families), incomplete=grid.incomplete, notes=grid.notes)


def _on_seeds(grid: Grid, seeds: Set[int]) -> Grid:
    present = {run.seed for run in grid.runs()}
    if present.isdisjoint(seeds):
        raise ValueError(f"no run has {named_seeds(seeds)}; the runs have {named_seeds(present)}")
    notes = [f"No run has the chosen {named_seeds(seeds - present)}."] if seeds - present else []
    return replace(_narrowed(grid, seeds=seeds), notes=(*grid.notes, *notes))


def _of_study(grid: Grid, study: Study, chosen_seeds: Set[int] | None) -> Grid:
    """The study's runs in its order and under its labels, with a note on those that are not there."""
    names, stored = names_of(study), {Identity.of(run): run for run in grid.runs()}
    runs: list[RunResult] = []
    gaps: dict[Method, dict[InstanceFamily, list[int]]] = defaultdict(lambda: defaultdict(list))
    for job in jobs_of(study):
        if run := stored.get(job.identity):
            runs.append(replace(run, label=job.optimizer.label or run.label))
        elif chosen_seeds is None or job.seed in chosen_seeds:
            gaps[job.identity.method][job.identity.family].append(job.seed)
    if not runs:
        raise ValueError(
            f"the results hold no run of the study, which has {listed(list(names.labels.values()))} on "
            f"{listed(list(names.titles.values()))}; run the study first. A run made with other flags, or "
            "before an edit of your code, is not a run of the study"
        )
    notes = []
    for method, seeds in gaps.items():
        count = counted(sum(map(len, seeds.values())), "run")
        places = listed([f"{names.short[family]}, {named_seeds(seeds[family])}" for family in seeds])
        notes.append(
            visible(f"The results lack {count} that the study asks of {names.labels[method]}: {places}.")
        )
    return replace(arrange(runs, list(names.labels), list(names.titles)), notes=tuple(notes))
