"""What a reader must know before citing the numbers."""

import json
import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from gmpb_adapters.analysis.grid import INDICATORS, Grid
from gmpb_adapters.analysis.protocol import departures
from gmpb_adapters.analysis.text import counted, listed, seed_ranges, visible
from gmpb_adapters.runs import RunResult
from gmpb_core.streams import GENERATOR_VERSION

STANDARD_SEEDS = 31

FLAGS: dict[str, Callable[[RunResult], bool]] = {
    "was given the true variable groups": lambda run: run.details.get("true_groups") is True,
    "is not reproducible": lambda run: run.details.get("reproducible") is False,
    "evaluated points outside the box": lambda run: run.out_of_bounds > 0,
    "has an infinite error": lambda run: any(math.isinf(getattr(run, name)) for name in INDICATORS),
}


def protocol_departures(grid: Grid) -> list[str]:
    """Where the study departs from unchanged named scenarios with 31 seeds each."""
    changed, counts = defaultdict(list), defaultdict(list)
    for name, problem in grid.scenarios.items():
        changed[departures(problem.scenario)].append(name)
        counts[len(grid.seeds(name))].append(name)

    def where(names: list[str]) -> str:
        return "Every scenario" if len(names) == len(grid.scenarios) > 1 else listed(names)

    return [
        *(f"{where(names)}: not the standard setting ({what})." for what, names in changed.items() if what),
        *(
            f"{where(names)}: {counted(count, 'seed')}, where the standard is {STANDARD_SEEDS}."
            for count, names in counts.items()
            if count != STANDARD_SEEDS
        ),
    ]


def warnings_about(grid: Grid) -> list[str]:
    """What is missing, left out or unusual in the runs."""
    return [*_flagged(grid), *_missing(grid), *_left_out(grid), *_mixed(grid)]


def all_caveats(grid: Grid) -> list[str]:
    """The departures, then the warnings."""
    return protocol_departures(grid) + warnings_about(grid)


def flags_of(runs: list[RunResult]) -> dict[str, int]:
    """Those of `FLAGS` that hold for any of the runs, and for how many."""
    return {flag: count for flag, holds in FLAGS.items() if (count := sum(map(holds, runs)))}


def details_of(runs: list[RunResult]) -> dict[str, str]:
    """The optimizer's own facts about its runs, each in a few words."""
    values = defaultdict(list)
    for run in runs:
        for key, value in run.details.items():
            values[visible(key)].append(value)
    return {key: visible(_digest(found)) for key, found in sorted(values.items())}


def versions_of(grid: Grid) -> dict[str, list[str]]:
    """Every version of each library that made a run."""
    versions = defaultdict(set)
    for run in grid.runs():
        for library, version in run.versions.items():
            versions[visible(library)].add(visible(version))
    return {library: sorted(found) for library, found in versions.items()}


def _flagged(grid: Grid) -> Iterator[str]:
    for name in grid.optimizers:
        runs = grid.runs(name)
        for flag, count in flags_of(runs).items():
            yield f"{name} {flag} ({count:,} of {counted(len(runs), 'run')})."


def _missing(grid: Grid) -> Iterator[str]:
    for name in grid.optimizers:
        gaps = {
            scenario: grid.seeds(scenario) - set(row.get(name, ())) for scenario, row in grid.cells.items()
        }
        places = [
            f"{scenario}, seed{'s' * (len(seeds) > 1)} {seed_ranges(seeds)}"
            for scenario, seeds in gaps.items()
            if seeds
        ]
        if places:
            count = counted(sum(map(len, gaps.values())), "run")
            yield f"{name} lacks {count} that others have: {listed(places)}."


def _left_out(grid: Grid) -> Iterator[str]:
    if grid.incomplete:
        yield f"Left out: {counted(grid.incomplete, 'run')} that did not use the whole budget."


def _mixed(grid: Grid) -> Iterator[str]:
    if len({method.detection for method in grid.optimizers.values()}) > 1:
        yield "The optimizers do not all detect changes in the same way; only informed detection is free."
    for version in sorted(
        {problem.generator_version for problem in grid.scenarios.values()} - {GENERATOR_VERSION}
    ):
        yield f"There are instances of generator {version}; this release has generator {GENERATOR_VERSION}."
    for library, versions in versions_of(grid).items():
        if len(versions) > 1:
            yield f"The runs were made with different versions of {library}: {', '.join(versions)}."


def _digest(values: list[Any]) -> str:
    if all(type(value) in (int, float) for value in values) and min(values) != max(values):
        return f"mean {statistics.fmean(values):,.6g} ({min(values):,.6g} to {max(values):,.6g})"
    texts = sorted({value if isinstance(value, str) else json.dumps(value) for value in values})
    return listed(texts) if sum(map(len, texts)) <= 200 else "see the result files"
