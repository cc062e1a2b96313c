"""The tables and the figure of docs/reference-results.md, from the shipped archive."""

import csv
import functools
import math
import statistics
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from benchmarks.reference.markdown import Table, figure, filled, mean_and_error
from benchmarks.reference.plan import planned_parts
from gmpb_adapters import Scenario, compare, get_scenario
from gmpb_adapters.reference import published_means, shipped_parts, shipped_runs
from gmpb_adapters.reference.published import GENERATOR
from gmpb_core.catalog import COMPETITION, LARGE_SCALE

PAGE = Path(__file__).parents[2] / "docs" / "reference-results.md"
INDICATORS = {"e_bbc": "E_BBC", "offline_error": "offline error"}
PUBLISHED_NAMES = {"baseline:mqso": "mQSO", "baseline:mpso": "mPSO"}
SUITES = {
    "standard": [get_scenario(name) for name in LARGE_SCALE],
    "challenging": [get_scenario(name, challenging=True) for name in LARGE_SCALE],
    "competition": [get_scenario(name, generator=GENERATOR) for name in COMPETITION],
}


def page_text() -> str:
    """The page as it should be."""
    tables = {"contents": _contents(), "validation": _validation(), "grouping": _grouping()}
    for indicator in INDICATORS:
        tables |= {f"{suite} {indicator}": _scores(suite, indicator) for suite in SUITES}
    return filled(PAGE.read_text("utf-8"), tables)


def write_page() -> None:
    """Replace the tables and the figure."""
    PAGE.write_text(page_text(), "utf-8")
    overview = compare(shipped_runs(scenarios=SUITES["standard"])).plot("overview")
    overview.savefig(PAGE.parent / "images" / "reference.png", dpi=110)


@functools.cache
def _means(optimizer: str, scenario: Scenario) -> dict[str, tuple[float, float]]:
    runs = shipped_runs([optimizer], [scenario])
    return {name: mean_and_error([getattr(run, name) for run in runs]) for name in INDICATORS if runs}


def _contents() -> Table:
    shipped = {(part.method, part.family) for part in shipped_parts()}
    names: defaultdict[tuple[str, str], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for method, family in planned_parts():
        suite = next(suite for suite, scenarios in SUITES.items() if family.scenario in scenarios)
        names[method.optimizer, suite][(method, family) not in shipped].append(
            SUITES[suite].index(family.scenario)
        )
    columns = ["shipped", "still missing"] if any(missing for _, missing in names.values()) else ["shipped"]
    yield "optimizer", "setting", *columns
    for (optimizer, suite), places in names.items():
        yield (
            f"`{optimizer}`",
            suite,
            *(_spans([_short(SUITES[suite][k]) for k in each], each) for each in places[: len(columns)]),
        )


def _scores(suite: str, indicator: str) -> Table:
    scenarios = SUITES[suite]
    optimizers = list(
        dict.fromkeys(part.method.optimizer for part in shipped_parts() if part.scenario in scenarios)
    )
    columns = {f"`{name}`": [_means(name, each).get(indicator) for each in scenarios] for name in optimizers}
    notes = [""] * len(scenarios)
    if (suite, indicator) == ("competition", "e_bbc"):
        published = published_means()
        best = [
            min((each for each in published if each.scenario == name), key=lambda each: each.e_bbc)
            for name in COMPETITION
        ]
        columns["best of 29 published"] = [(each.e_bbc, each.standard_error) for each in best]
        notes = [f" ({each.algorithm})" for each in best]
    yield "scenario", *columns
    for scenario, note, *cells in zip(scenarios, notes, *columns.values(), strict=True):
        row = [_short(scenario), *(figure(*cell) if cell else "" for cell in cells)]
        yield *row[:-1], row[-1] + note
    means = ([cell[0] for cell in column if cell] for column in columns.values())
    yield (
        "geometric mean",
        *(figure(statistics.geometric_mean(each)) if len(each) == len(scenarios) else "" for each in means),
    )


def _validation() -> Table:
    published = {
        (each.algorithm, each.scenario): (each.e_bbc, each.standard_error) for each in published_means()
    }
    yield (
        "scenario",
        *(text for name in PUBLISHED_NAMES.values() for text in (f"published {name}", "difference")),
    )
    differences = defaultdict(list)
    for scenario in SUITES["competition"]:
        row = [_short(scenario)]
        for optimizer, name in PUBLISHED_NAMES.items():
            ours, theirs = _means(optimizer, scenario)["e_bbc"], published[name, scenario.name]
            differences[name].append((ours[0] - theirs[0]) / math.hypot(ours[1], theirs[1]))
            row += figure(*theirs), f"{differences[name][-1]:+.1f}"
        yield row
    yield "mean", *(text for each in differences.values() for text in ("", f"{statistics.fmean(each):+.1f}"))


def _grouping() -> Table:
    yield "scenario", "exact groups", "evaluations, at most"
    with Path(__file__).with_name("grouping.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            yield row["scenario"], f"{row['exact']} of {row['seeds']}", f"{int(row['evaluations']):,}"


def _short(scenario: Scenario) -> str:
    """The competition calls its scenarios F1 to F12."""
    return scenario.name.replace("cec2025-f", "F")


def _spans(names: Sequence[str], places: Sequence[int]) -> str:
    unbroken = len(places) > 2 and places[-1] - places[0] == len(places) - 1
    return f"{names[0]} to {names[-1]}" if unbroken else ", ".join(names)
