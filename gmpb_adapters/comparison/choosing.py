"""Narrowing a selection to the optimizers, scenarios, seeds or study that the user asks for."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

from gmpb_adapters.basics.text import listed, named_seeds
from gmpb_adapters.comparison.lookup import find_families, find_methods
from gmpb_adapters.comparison.selection import Selection, arrange
from gmpb_adapters.results.caveats import Caveat
from gmpb_adapters.results.identity import Identity, InstanceFamily, Method
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.studies.study import Study, jobs_of, names_of
from gmpb_core.basics.errors import BadValueError


def select(
    whole: Selection,
    optimizers: Sequence[object] | None = None,
    scenarios: Sequence[object] | None = None,
    study: Study | None = None,
    latest: bool = False,
    seeds: Set[int] | None = None,
) -> Selection:
    """Return the runs that meet every condition. Names are read as they stand among all the runs."""
    chosen = _of_study(whole, study, seeds) if study else whole
    if optimizers is not None:
        methods = [each for name in optimizers for each in find_methods(name, chosen.labels, whole.labels)]
        chosen = _narrowed(chosen, methods)
    # Before the rest, or an old version would pass for the latest where the latest has not run.
    if latest:
        chosen = _narrowed(chosen, [each for each in chosen.grid.methods if each not in chosen.successors])
    named = [] if optimizers is None else chosen.grid.methods
    if scenarios is not None:
        families = [each for name in scenarios for each in find_families(name, chosen.labels, whole.labels)]
        chosen = _narrowed(chosen, families=families)
    if seeds is not None:
        chosen = _on_seeds(chosen, seeds)
    if absent := [method for method in named if method not in chosen.grid.methods]:
        conditions = " and ".join(["scenarios"] * (scenarios is not None) + ["seeds"] * (seeds is not None))
        chosen = chosen.noting([Caveat.of("not_selected", *absent, chosen=conditions)])
    return chosen if study else chosen.noting(_old_versions(chosen, whole))


def _old_versions(chosen: Selection, whole: Selection) -> Iterator[Caveat]:
    """Name each old version that is shown without the latest, because it would be taken for it."""
    for method in chosen.grid.methods:
        if method in whole.successors and whole.successors[method] not in chosen.grid.methods:
            yield Caveat.of("latest_left_out", method)


def _narrowed(
    chosen: Selection,
    methods: Sequence[Method] | None = None,
    families: Sequence[InstanceFamily] | None = None,
    seeds: Set[int] | None = None,
) -> Selection:
    methods = chosen.grid.methods if methods is None else methods
    families = chosen.grid.families if families is None else families
    if not (methods and families):
        raise BadValueError(
            "the selection is empty; name an optimizer or a scenario, or pass None for all of them"
        )
    kept = {*methods, *families}
    runs = [
        run
        for family, method, cell in chosen.grid.groups()
        if method in kept and family in kept
        for run in cell
        if seeds is None or run.seed in seeds
    ]
    return chosen.rearranged(runs, methods, families)


def _on_seeds(chosen: Selection, seeds: Set[int]) -> Selection:
    present = {run.seed for run in chosen.grid.runs()}
    if present.isdisjoint(seeds):
        raise BadValueError(f"no run has {named_seeds(seeds)}; the runs have {named_seeds(present)}")
    notes = [Caveat.of("seeds_not_found", seeds=seeds - present)] if seeds - present else []
    return _narrowed(chosen, seeds=seeds).noting(notes)


def _of_study(whole: Selection, study: Study, chosen_seeds: Set[int] | None) -> Selection:
    """Return the study's runs in its order and under its labels, with a note on those that are not there."""
    names, stored = names_of(study), {Identity.of(run): run for run in whole.grid.runs()}
    runs: list[RunResult] = []
    gaps: dict[Method, dict[InstanceFamily, list[int]]] = defaultdict(lambda: defaultdict(list))
    for job in jobs_of(study):
        if run := stored.get(job.identity):
            runs.append(replace(run, label=job.optimizer.label or run.label))
        elif chosen_seeds is None or job.seed in chosen_seeds:
            gaps[job.identity.method][job.identity.family].append(job.seed)
    if not runs:
        raise BadValueError(
            f"the results hold no run of the study, which has {listed(list(names.labels.values()))} on "
            f"{listed(list(names.titles.values()))}; run the study first. A run made with other flags, or "
            "before an edit of your code, is not a run of the study"
        )
    notes = tuple(
        Caveat.of(
            "missing_from_study",
            method,
            count=sum(map(len, seeds.values())),
            places=[Caveat.of("seeds_on", family, seeds=seeds[family]) for family in seeds],
        )
        for method, seeds in gaps.items()
    )
    chosen = arrange(runs, list(names.labels), list(names.titles))
    labels = chosen.labels.with_absent([*names.labels.items(), *names.short.items()])
    return replace(chosen, labels=labels, notes=notes)
