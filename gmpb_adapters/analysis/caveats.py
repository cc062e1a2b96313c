"""What a reader must know before citing the numbers."""

import json
import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from gmpb_adapters.analysis.costs import cost_caveats
from gmpb_adapters.analysis.grid import Grid
from gmpb_adapters.analysis.score_caveats import indicator_caveats, score_caveats
from gmpb_adapters.indicators import DEFAULT
from gmpb_adapters.optimizers.revisions import current_revision
from gmpb_adapters.reference import ShippedRun
from gmpb_adapters.reference.outdated import AWAITING_NEW_RUNS
from gmpb_adapters.runs import Method, RunResult
from gmpb_adapters.text import LONGEST_LIST, counted, listed, named_seeds, visible
from gmpb_adapters.versions import PROCESSOR, versions_for
from gmpb_core.streams import GENERATOR_VERSION

STANDARD_SEEDS = 31
LIBRARY = "gmpb-adapters"
UNCLIPPED = "baseline:mqso"
"""Its quantum samples leave the box by design."""
MOST_ALIKE = 2
"""If more optimizers have the same flag, they share one sentence."""

MINIMISING = "steadily moved towards lower values"
ADVICE = {
    MINIMISING: (
        " The benchmark is maximised, so the sign may be wrong. A library that minimises needs problem.loss."
    )
}
FLAGS: dict[str, Callable[[RunResult], bool]] = {
    MINIMISING: lambda run: run.notes.get("minimising") is True,
    "was given the true variable groups": lambda run: run.notes.get("true_groups") is True,
    "gave up its grouping and put the variables in doubt into one group": lambda run: (
        run.notes.get("grouping") == "given up"
    ),
    "spent its whole budget on grouping": lambda run: run.notes.get("grouping") == "cut short by the end",
    "ran without the top level of its module, which failed in a worker": lambda run: (
        "import_error" in run.notes
    ),
    "is not reproducible": lambda run: run.notes.get("reproducible") is False,
    "evaluated points outside the box": lambda run: (
        run.out_of_bounds > 0 and run.optimizer.partition("(")[0] != UNCLIPPED
    ),
    "has an infinite error": lambda run: any(math.isinf(each.of(run)) for each in DEFAULT.values()),
}


def all_caveats(grid: Grid) -> list[str]:
    """The departures, the warnings, and the advice on selecting."""
    return protocol_departures(grid) + cost_caveats(grid) + warnings_about(grid) + selection_advice(grid)


def protocol_departures(grid: Grid) -> list[str]:
    """Where the study departs from unchanged named scenarios with 31 seeds each."""
    counts = defaultdict(list)
    for name in grid.scenarios:
        counts[len(grid.seeds(name))].append(name)
    return [
        *map(visible, grid.names.settings(list(grid.scenarios.values()))),
        *(
            f"The runs on {where(grid, names)} have {counted(count, 'seed')}, "
            f"where the standard is {STANDARD_SEEDS}."
            for count, names in counts.items()
            if count != STANDARD_SEEDS
        ),
    ]


def warnings_about(grid: Grid) -> list[str]:
    """What is missing, left out or unusual in the runs."""
    return [
        *(*_flagged(grid), *_outdated(grid), *_missing(grid), *indicator_caveats(grid), *score_caveats(grid)),
        *(*grid.notes, *_left_out(grid), *_mixed(grid)),
    ]


def selection_advice(grid: Grid) -> list[str]:
    """How to leave out what looks like old versions and pilots. It is for the author, not for a paper."""
    shown = {method: name for name, method in grid.optimizers.items()}
    older, variants = defaultdict(list), defaultdict(set)
    for method, name in shown.items():
        if method in grid.successors:
            older[shown[grid.successors[method]]].append(name)
    for scenario, version in grid.scenarios.values():
        if not scenario.label:  # A pilot is shorter. Other settings were varied on purpose.
            variants[visible(scenario.name)].add((scenario.environments, version))
    advice = [
        f"{latest} is the latest version of {listed(names)}. "
        "To leave out the older versions, pass --latest (in Python, latest=True)."
        for latest, names in older.items()
    ]
    if several := [name for name, lengths in variants.items() if len(lengths) > 1]:
        advice.append(
            f"The results hold {listed(several)} in several settings. To choose among them, pass -s with a "
            "name as it is shown here, or --study with a study file (in Python, scenarios= or study=)."
        )
    return advice


def where(
    grid: Grid, scenarios: Sequence[str], most: int = LONGEST_LIST, everywhere: str = "all scenarios"
) -> str:
    """These scenarios, for a sentence."""
    return everywhere if len(scenarios) == len(grid.scenarios) > 1 else listed(scenarios, most)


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
    """Every version of each library that made one of the user's own runs."""
    versions = defaultdict(set)
    for run in grid.runs():
        for library, version in ({} if isinstance(run, ShippedRun) else run.versions).items():
            versions[visible(library)].add(visible(version))
    return {library: sorted(found) for library, found in versions.items()}


def _flagged(grid: Grid) -> Iterator[str]:
    runs = {name: grid.runs(name) for name in grid.optimizers}
    flagged: dict[str, dict[str, int]] = defaultdict(dict)
    for name, own in runs.items():
        for flag, count in flags_of(own).items():
            flagged[flag][name] = count
    for flag, counts in flagged.items():
        for names in [list(counts)] if len(counts) > MOST_ALIKE else [[name] for name in counts]:
            subject = f"Each of {listed(names)}" if len(names) > 1 else names[0]
            count, total = sum(counts[name] for name in names), sum(len(runs[name]) for name in names)
            yield f"{subject} {flag} ({count:,} of {counted(total, 'run')}).{ADVICE.get(flag, '')}"


def is_outdated(method: Method, runs: Iterable[RunResult]) -> bool:
    """Whether this release makes a later revision of the method that made these runs."""
    if method in AWAITING_NEW_RUNS:
        return True
    release = versions_for()[LIBRARY]
    # These are up to date, and to ask for the revision takes seconds, as it imports the framework.
    if all(isinstance(run, ShippedRun) or run.versions.get(LIBRARY) == release for run in runs):
        return False
    return method.revision < current_revision(method.optimizer, method.reaction, method.detection)


def _outdated(grid: Grid) -> Iterator[str]:
    for name, method in grid.optimizers.items():
        if is_outdated(method, grid.runs(name)):
            yield (
                f"The runs of {name} are of an earlier revision ({method.revision}) than this release makes. "
                "The optimizer now behaves differently, so running it again gives other scores."
            )


def _missing(grid: Grid) -> Iterator[str]:
    seeds = {scenario: grid.seeds(scenario) for scenario in grid.scenarios}
    for name in grid.optimizers:
        gaps = {scenario: seeds[scenario] - set(row.get(name, ())) for scenario, row in grid.cells.items()}
        if places := [f"{scenario}, {named_seeds(gap)}" for scenario, gap in gaps.items() if gap]:
            count = counted(sum(map(len, gaps.values())), "run")
            yield f"{name} lacks {count} that others have: {listed(places)}."


def _left_out(grid: Grid) -> Iterator[str]:
    if grid.incomplete:
        yield f"The comparison leaves out {counted(grid.incomplete, 'run')} that stopped before the end."


def _mixed(grid: Grid) -> Iterator[str]:
    if len({method.detection for method in grid.optimizers.values()}) > 1:
        yield "The optimizers do not all detect changes in the same way; only informed detection is free."
    for version in sorted({family.generator_version for family in grid.scenarios.values()}):
        if version != GENERATOR_VERSION:
            yield (
                f"Some instances are of generator version {version}, "
                f"and this release has version {GENERATOR_VERSION}."
            )
    for library, versions in versions_of(grid).items():
        if len(versions) > 1 and library != PROCESSOR:
            yield f"The runs were made with different versions of {library}: {', '.join(versions)}."


def _digest(values: list[Any]) -> str:
    if all(type(value) in (int, float) for value in values) and min(values) != max(values):
        return f"mean {statistics.fmean(values):,.6g} ({min(values):,.6g} to {max(values):,.6g})"
    texts = sorted({value if isinstance(value, str) else json.dumps(value) for value in values})
    return listed(texts) if sum(map(len, texts)) <= 200 else "see the result files"
