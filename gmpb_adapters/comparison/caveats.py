"""Finding what a reader must know before citing the numbers of a selection."""

from collections import defaultdict
from collections.abc import Iterator

from gmpb_adapters.comparison.flags import flagged, flags_of, is_outdated
from gmpb_adapters.comparison.score_caveats import indicator_caveats, score_caveats
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.labels.short_names import ShortNames
from gmpb_adapters.results.caveats import Caveat
from gmpb_adapters.results.identity import Method
from gmpb_adapters.results.pooling import input_caveats, mixed_versions
from gmpb_adapters.results.shipped import users_own
from gmpb_adapters.results.versions import PROCESSOR
from gmpb_adapters.statistics.grid import Grid
from gmpb_adapters.statistics.indicators import PARTS
from gmpb_core.generation.streams import GENERATOR_VERSION

STANDARD_SEEDS = 31
MOST_ALIKE = 2
"""If more optimizers have the same flag, they share one sentence."""
BACKGROUND = {"shipped_cut", "twin", "mixed_processors", "unknown_processors", "several_settings"}
"""The kinds that change the meaning of no error or score. Any other kind is shown wherever those are."""
FOR_THE_AUTHOR = {
    *("settings", "seed_count", "missing_runs", "missing_from_study", "not_selected", "seeds_not_found"),
    *("nothing_shipped", "not_shipped", "stand_in", "library_versions", "older_versions"),
}
"""The kinds that a paper's table leaves out, because it shows the fact itself or only its author needs it."""


def all_caveats(selection: Selection) -> list[Caveat]:
    """Return the departures, the warnings, and the advice on selecting."""
    return [
        *protocol_departures(selection),
        *cost_caveats(selection.grid),
        *warnings_about(selection),
        *selection_advice(selection),
    ]


def main_caveats(selection: Selection) -> list[Caveat]:
    """Return the caveats that change the meaning of the errors and scores."""
    grid = selection.grid

    def matters(caveat: Caveat) -> bool:
        if caveat.kind == "no_parts":
            return bool(grid.indicators.keys() & PARTS)
        if caveat.kind == "missing_runs":  # One caveat names all the rivals that have no score.
            return not all(map(grid.is_shipped, set(grid.methods).intersection(caveat.subjects)))
        return caveat.kind not in BACKGROUND

    return list(filter(matters, all_caveats(selection)))


def paper_caveats(selection: Selection) -> list[Caveat]:
    """Return the caveats that the reader of a paper's table needs beside its caption and its cells."""
    grid = selection.grid
    return [
        *ShortNames([family.scenario for family in grid.families]).meanings(grid.families),
        *cost_caveats(grid),
        *(caveat for caveat in main_caveats(selection) if caveat.kind not in FOR_THE_AUTHOR),
    ]


def protocol_departures(selection: Selection) -> list[Caveat]:
    """Return where the study departs from unchanged named scenarios with 31 seeds each."""
    grid, counts = selection.grid, defaultdict(list)
    for family in grid.families:
        counts[len(grid.seeds(family))].append(family)
    return [
        *ShortNames([family.scenario for family in grid.families]).caveats(grid.families),
        *(
            Caveat.of("seed_count", *families, count=count, standard=STANDARD_SEEDS)
            for count, families in counts.items()
            if count != STANDARD_SEEDS
        ),
    ]


def cost_caveats(grid: Grid) -> list[Caveat]:
    """Return why the costs may not be comparable."""
    own = [users_own(grid.runs(method)) for method in grid.methods]
    processors = {run.versions.get(PROCESSOR) for runs in own for run in runs}
    if len(processors) > 1:
        names = sorted(each or "an unknown processor" for each in processors)
        return [Caveat.of("mixed_processors", names=names)]
    if processors == {None} and sum(map(bool, own)) > 1:
        return [Caveat.of("unknown_processors")]
    return []


def warnings_about(selection: Selection) -> list[Caveat]:
    """Return what is missing, left out or unusual in the runs."""
    grid = selection.grid
    left_out = [Caveat.of("incomplete", count=selection.incomplete)] if selection.incomplete else []
    return [
        *(*_flagged(grid), *_outdated(grid), *_missing(grid), *indicator_caveats(grid), *score_caveats(grid)),
        *(*selection.notes, *left_out, *_mixed(grid)),
    ]


def selection_advice(selection: Selection) -> list[Caveat]:
    """Return how to leave out what looks like old versions and pilots. It is not meant for a paper."""
    older, variants = defaultdict(list), defaultdict(set)
    for method in selection.grid.methods:
        if method in selection.successors and not selection.grid.is_shipped(method):
            older[selection.successors[method]].append(method)
    for scenario, version in selection.grid.families:
        if not scenario.label:  # A pilot is shorter. Other settings were varied on purpose.
            variants[scenario.name].add((scenario.environments, version))
    advice = [Caveat.of("older_versions", *methods, latest=latest) for latest, methods in older.items()]
    if several := [name for name, lengths in variants.items() if len(lengths) > 1]:
        advice.append(Caveat.of("several_settings", names=several))
    return advice


def _flagged(grid: Grid) -> Iterator[Caveat]:
    runs = {method: grid.runs(method) for method in grid.methods}
    found: dict[str, dict[Method, int]] = defaultdict(dict)
    for method, own in runs.items():
        for flag, count in flags_of(own).items():
            found[flag][method] = count
    for flag, counts in found.items():
        for methods in [list(counts)] if len(counts) > MOST_ALIKE else [[method] for method in counts]:
            count, total = sum(counts[each] for each in methods), sum(len(runs[each]) for each in methods)
            yield flagged(flag, methods, count, total)


def _outdated(grid: Grid) -> Iterator[Caveat]:
    by_revision = defaultdict(list)
    for method in grid.methods:
        if is_outdated(method, grid.runs(method)):
            by_revision[method.revision].append(method)
    for revision, methods in by_revision.items():
        yield Caveat.of("outdated", *methods, revision=revision)


def _missing(grid: Grid) -> Iterator[Caveat]:
    seeds = {family: grid.seeds(family) for family in grid.families}
    for method in grid.methods:
        gaps = {family: seeds[family] - set(row.get(method, ())) for family, row in grid.cells.items()}
        if places := [Caveat.of("seeds_on", family, seeds=gap) for family, gap in gaps.items() if gap]:
            yield Caveat.of("missing_runs", method, count=sum(map(len, gaps.values())), places=places)


def _mixed(grid: Grid) -> Iterator[Caveat]:
    for method in grid.methods:
        yield from input_caveats(method, grid.runs(method))
    if len({method.detection for method in grid.methods}) > 1:
        yield Caveat.of("mixed_detections")
    for version in sorted({family.generator_version for family in grid.families} - {GENERATOR_VERSION}):
        yield Caveat.of("generator_version", version=version, current=GENERATOR_VERSION)
    for library, versions in mixed_versions(grid.runs()).items():
        yield Caveat.of("library_versions", library=library, versions=versions)
