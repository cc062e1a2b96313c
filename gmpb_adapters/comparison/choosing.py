"""Narrowing a selection to the optimizers, scenarios, seeds or study that the user asks for."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from typing import NamedTuple

from gmpb_adapters.basics.text import listed, named_seeds
from gmpb_adapters.comparison.lookup import find_families, find_methods, matching_methods
from gmpb_adapters.comparison.selection import Selection, arrange
from gmpb_adapters.comparison.shipped import with_shipped
from gmpb_adapters.labels.labels import SHIPPED
from gmpb_adapters.results.caveats import Caveat
from gmpb_adapters.results.identity import Identity, InstanceFamily, Method
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.studies.study import Study, jobs_of, names_of
from gmpb_core.basics.errors import BadValueError


class Choice(NamedTuple):
    """What the user has asked to compare. None keeps everything."""

    optimizers: Sequence[object] | None = None
    scenarios: Sequence[object] | None = None
    study: Study | None = None
    latest: bool = False
    seeds: Set[int] | None = None
    reference: Sequence[object] = ()


def select(whole: Selection, choice: Choice) -> Selection:
    """Return the runs that meet every condition, with the shipped ones that are asked for.

    The optimizers have the order of `choice.optimizers`. If those include a shipped one, no other is added.
    """
    base = _of_study(whole, choice.study, choice.seeds) if choice.study else whole
    if choice.optimizers is None:
        return _with_reference(_own(base, whole, None, choice), choice)
    offered = _with_reference(base, choice)
    named = [each for name in choice.optimizers for each in _methods(name, base, whole, offered)]
    own = [method for method in named if method in base.grid.methods]
    if own == named:
        return _with_reference(_own(base, whole, own, choice), choice)
    # Shipped optimizers that stand alone are shown on the scenarios and seeds of all the user's runs.
    chosen = _with_reference(_own(base, whole, own or None, choice), choice)
    kept = _narrowed(chosen, named)
    kept = kept.labelled(kept.labels.renamed(chosen.labels.optimizers))
    absent = [method for method in named if method not in (*own, *kept.grid.methods)]
    labels = kept.labels.with_absent((method, offered.labels[method]) for method in absent)
    return kept.labelled(labels).noting(_not_selected(absent, choice))


def _methods(name: object, base: Selection, whole: Selection, offered: Selection) -> list[Method]:
    """Return the methods that a name stands for. A name as it is shown wins, and then the user's own runs."""
    shown = [method for method, text in offered.labels.optimizers.items() if text == name]
    shipped = [
        method
        for method in offered.grid.methods
        if name == method.optimizer + SHIPPED and offered.grid.is_shipped(method)
    ]
    own = matching_methods(name, base.labels, whole.labels)
    return shown or own or shipped or find_methods(name, offered.labels)


def _with_reference(chosen: Selection, choice: Choice) -> Selection:
    return with_shipped(chosen, choice.reference) if choice.reference else chosen


def _own(base: Selection, whole: Selection, methods: Sequence[Method] | None, choice: Choice) -> Selection:
    """Narrow the user's own runs to these methods, and to the chosen versions, scenarios and seeds."""
    chosen = base if methods is None else _narrowed(base, methods)
    # This comes first, or an old version would pass for the latest where the latest has not run.
    if choice.latest:
        chosen = _narrowed(chosen, [each for each in chosen.grid.methods if each not in chosen.successors])
    named = [] if methods is None else chosen.grid.methods
    if choice.scenarios is not None:
        labels = chosen.labels, whole.labels
        families = [each for name in choice.scenarios for each in find_families(name, *labels)]
        chosen = _narrowed(chosen, families=families)
    if choice.seeds is not None:
        chosen = _on_seeds(chosen, choice.seeds)
    chosen = chosen.noting(_not_selected([each for each in named if each not in chosen.grid.methods], choice))
    return chosen if choice.study else chosen.noting(_old_versions(chosen, whole))


def _not_selected(absent: Sequence[Method], choice: Choice) -> list[Caveat]:
    """Name the optimizers that were asked for, but have no runs on the chosen scenarios and seeds."""
    conditions = [name for name in ("scenarios", "seeds") if getattr(choice, name) is not None]
    return (
        [Caveat.of("not_selected", *absent, chosen=" and ".join(conditions) or "instances")] if absent else []
    )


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
            runs.append(job.optimizer.labelled(run))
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
