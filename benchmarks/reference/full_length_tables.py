"""The manual's tables and figure of the archive's full-length runs."""

import csv
import functools
import math
import statistics
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.reference.markdown import Table, figure, marked, named
from gmpb_adapters import Scenario, compare, get_scenario
from gmpb_adapters.archive import published_means, shipped_parts, shipped_runs
from gmpb_adapters.archive.published import GENERATOR
from gmpb_adapters.results.identity import Identity, Method
from gmpb_adapters.statistics.indicators import DEFAULT
from gmpb_adapters.statistics.summary import summarize
from gmpb_core.scenario.catalog import COMPETITION, LARGE_SCALE

PUBLISHED_NAMES = {"baseline:mqso": "mQSO", "baseline:mpso": "mPSO"}
COOPERATIVE = ("baseline:cooperative-es", "baseline:cooperative-pso")
SUITES = {
    "standard": [get_scenario(name) for name in LARGE_SCALE],
    "challenging": [get_scenario(name, challenging=True) for name in LARGE_SCALE],
    "competition": [get_scenario(name, generator=GENERATOR) for name in COMPETITION],
}

Columns = dict[str, list[tuple[float, float] | None]]
"""By heading, the mean and its standard error on each scenario."""


def parts() -> dict[str, Table | str]:
    """Return each table and text by the name of its marker."""
    standard, challenging, competition = SUITES.values()
    stock = [name for name in _optimizers(standard) if name not in COOPERATIVE]
    named_parts: dict[str, Table | str] = {
        "standard": _scores(standard, _columns(standard, COOPERATIVE, DEFAULT)),
        "challenging": _scores(challenging, _columns(challenging, _optimizers(challenging), DEFAULT)),
        "competition e_bbc": _scores(competition, _competition_columns("e_bbc"), published=True),
        "competition offline_error": _scores(competition, _competition_columns("offline_error")),
        "validation": _validation(),
        "grouping": _grouping(),
        "verdicts": _verdicts(standard[:5]),
        "scores to beat": _scores_to_beat(),
    }
    for name in DEFAULT:
        named_parts[f"stock {name}"] = _scores(standard[:5], _columns(standard[:5], stock, [name]))
    return named_parts


def draw(images: Path) -> None:
    """Replace the figure in this folder."""
    runs = shipped_runs(scenarios=SUITES["standard"])
    labelled = [replace(run, label=marked(run.optimizer, Identity.of(run).method)) for run in runs]
    overview = compare(labelled).plot("overview")
    overview.savefig(images / "reference.png", dpi=110)


@functools.cache
def _means(optimizer: str, scenario: Scenario) -> dict[str, tuple[float, float]]:
    runs = shipped_runs([optimizer], [scenario])
    summaries = {name: summarize([each.of(run) for run in runs]) for name, each in DEFAULT.items() if runs}
    return {name: (each.mean, each.standard_error) for name, each in summaries.items()}


def _method(optimizer: str) -> Method:
    """Return the one method that the optimizer has at full length."""
    (method,) = {part.method for part in shipped_parts() if part.method.optimizer == optimizer}
    return method


def _scores_to_beat() -> Table:
    """The README's table of geometric means."""
    standard, _, competition = SUITES.values()
    best, small = COOPERATIVE[0], standard[:5]
    stock = [name for name in _optimizers(small) if not name.startswith("baseline:")]
    stock.sort(key=lambda name: _overall(name, small, "e_bbc"))
    rows = [
        *(("f1 to f5", name, small) for name in (*stock, best)),
        ("f1 to f15", best, standard),
        ("f1 to f15 without f4, f9 and f14", best, [each for each in standard if each.groups]),
        ("CEC 2025 competition", best, competition),
    ]
    yield "scenarios", "optimizer", "E_BBC", "offline error"
    for heading, name, scenarios in rows:
        yield heading, named(_method(name)), *(figure(_overall(name, scenarios, each)) for each in DEFAULT)
    yield "CEC 2025 competition", "AMPPSO_GI, the best of 29 published algorithms", "1.98", "at least 2.83"


def _overall(optimizer: str, scenarios: Sequence[Scenario], indicator: str) -> float:
    return statistics.geometric_mean(_means(optimizer, each)[indicator][0] for each in scenarios)


def _verdicts(scenarios: Sequence[Scenario]) -> Table:
    """Where each optimizer has a significantly lower E_BBC than each stock optimizer."""
    tests = compare(shipped_runs(scenarios=scenarios), indicators="e_bbc").tests
    wins = defaultdict(list)
    for test in tests[tests.verdict.isin(["win", "loss"])].itertuples():
        pair = (test.first, test.second) if test.verdict == "win" else (test.second, test.first)
        wins[pair].append(str(test.scenario))
    names = sorted(_optimizers(scenarios), key=lambda name: _overall(name, scenarios, "e_bbc"))
    stock = [name for name in names if not name.startswith("baseline:")]
    yield "better than", *(named(_method(name)) for name in stock)
    for name in (name for name in names if name in stock or name in COOPERATIVE):
        cells = (wins[name, other] for other in stock)
        yield (
            named(_method(name)),
            *("all" if len(won) == len(scenarios) else ", ".join(won) for won in cells),
        )


def _optimizers(scenarios: Sequence[Scenario]) -> list[str]:
    return list(dict.fromkeys(p.method.optimizer for p in shipped_parts() if p.scenario in scenarios))


def _columns(
    scenarios: Sequence[Scenario], optimizers: Sequence[str], indicators: Collection[str]
) -> Columns:
    columns = {}
    for indicator in indicators:
        for name in optimizers:
            heading = marked(f"`{name.removeprefix('baseline:')}`", _method(name))
            heading += f", {DEFAULT[indicator].phrase}" if len(indicators) > 1 else ""
            columns[heading] = [_means(name, each).get(indicator) for each in scenarios]
    return columns


def _competition_columns(indicator: str) -> Columns:
    return _columns(SUITES["competition"], _optimizers(SUITES["competition"]), [indicator])


def _scores(scenarios: Sequence[Scenario], columns: Columns, published: bool = False) -> Table:
    notes = [""] * len(scenarios)
    if published:
        every = published_means()
        best = [
            min((each for each in every if each.scenario == name), key=lambda each: each.e_bbc)
            for name in COMPETITION
        ]
        columns["lowest of 29 on each scenario"] = [(each.e_bbc, each.standard_error) for each in best]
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
    yield "algorithm", *map(_short, SUITES["competition"]), "mean"
    for optimizer, name in PUBLISHED_NAMES.items():
        pairs = [
            (_means(optimizer, each)["e_bbc"], published[name, each.name]) for each in SUITES["competition"]
        ]
        differences = [(ours[0] - theirs[0]) / math.hypot(ours[1], theirs[1]) for ours, theirs in pairs]
        yield name, *(f"{each:+.1f}" for each in (*differences, statistics.fmean(differences)))


def _grouping() -> str:
    with Path(__file__).with_name("grouping.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    exact, tried = (sum(int(row[name]) for row in rows) for name in ("exact", "seeds"))
    costs = defaultdict(list)
    for row in rows:
        costs[get_scenario(row["scenario"]).dimension].append(int(row["evaluations"]))
    most = ", ".join(f"{max(each):,} at {dimension} variables" for dimension, each in costs.items())
    return f"It finds them exactly on {exact} of {tried} instances. Its evaluations are at most {most}."


def _short(scenario: Scenario) -> str:
    """The competition calls its scenarios F1 to F12."""
    return scenario.name.replace("cec2025-f", "F")
