"""The shipped optimizers in the order of their scores on a suite, with the user's own among them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gmpb_adapters.analysis.caveats import ADVICE, flags_of
from gmpb_adapters.analysis.costs import microseconds
from gmpb_adapters.analysis.coverage import Coverage, coverage, shipped_for
from gmpb_adapters.analysis.diagnosis import diagnosed
from gmpb_adapters.analysis.grid import Scores
from gmpb_adapters.analysis.scores import FLOOR, Score, floored_log, score
from gmpb_adapters.analysis.versions import dated, namesakes_of
from gmpb_adapters.indicators import PARTS, Indicator, Measure, read_indicator
from gmpb_adapters.reference.costs import measured_costs
from gmpb_adapters.runs import Identity, Method, RunResult
from gmpb_adapters.storage.naming import Names
from gmpb_adapters.storage.sources import Sources, gather_runs
from gmpb_adapters.studies.suites import get_suite
from gmpb_adapters.text import counted, listed
from gmpb_adapters.warning import warn

if TYPE_CHECKING:
    import pandas as pd


class Entry(NamedTuple):
    """A row of the leaderboard. A figure that is not known is NaN."""

    rank: int | None
    label: str
    optimizer: str
    reaction: str
    score: float = math.nan
    low: float = math.nan
    high: float = math.nan
    wrong_peak: float = math.nan
    unrefined: float = math.nan
    microseconds: float = math.nan
    shipped: bool = False

    @property
    def wrong_peak_share(self) -> float:
        """The mean, over the scenarios, of the wrong peak's share in E_BBC."""
        return self.wrong_peak / (self.wrong_peak + self.unrefined)


class Board(NamedTuple):
    """A leaderboard.

    Attributes:
        entries: best first, and then the user's optimizers that have no rank.
        values: what the scores were computed from, by scenario, label and seed.
        warnings: sentences on what has no rank or no parts, and on unusual runs of the user.
        cut: the labels of the entries with runs that were longer than the suite's.
    """

    indicator: Indicator
    entries: list[Entry]
    values: dict[str, Scores]
    warnings: list[str]
    cut: list[str]

    def against(self, label: str, other: str) -> Score:
        """The score of one entry, with its ratio to that of another."""
        return score_against(self.values, label, other)


def score_against(values: dict[str, Scores], label: str, other: str) -> Score:
    """The score of one optimizer on these scenarios, with its ratio to that of another."""
    pair = {name: {each: row[each] for each in (label, other)} for name, row in values.items()}
    return score(pair, control=other).scores[label]


class _Entrant(NamedTuple):
    """An optimizer that covers the suite: its entry without a score, and its runs at the suite's length."""

    entry: Entry
    runs: list[RunResult]
    is_cut: bool


def leaderboard(
    results: Sources | None = None, suite: str = "quick", indicator: str | Measure = "e_bbc"
) -> "pd.DataFrame":
    """The shipped optimizers from the best down, with those of `results` among them, as a pandas DataFrame.

    The `score` is the geometric mean of the scenarios' means, and `low` and `high` bound its 95% interval.
    `wrong_peak` and `unrefined` add up to the score of E_BBC, in the proportion that `gmpb leaderboard` shows
    as a percentage. `indicator="wrong_peak"` is another number: the geometric mean of that part alone.
    The two parts and `microseconds`, the time for an evaluation, are empty where they are not known.

    Longer runs are cut to the suite's length. An optimizer that lacks any run of the suite has no `rank`,
    and a warning says what is missing. Your own runs of a shipped optimizer take its place.

    Examples:
        >>> from gmpb_adapters import leaderboard
        >>> leaderboard(suite="competition")[["rank", "label", "score"]].round(2)
           rank                    label  score
        0     1  baseline:cooperative-es   0.22
        1     2            baseline:mpso   2.70
        2     3            baseline:mqso   3.22

    Args:
        results: a folder, a `RunResult`, or a list of those.
        suite: "quick", "standard" or "competition".
        indicator: what is scored, written as for `compare`.
    """
    import pandas as pd

    board = make_board(results, suite, indicator)
    for warning in board.warnings:
        warn(warning)
    return pd.DataFrame(board.entries, columns=list(Entry._fields)).astype({"rank": "Int64"})


def make_board(results: Sources | None, suite_name: str, indicator_name: str | Measure) -> Board:
    """What `leaderboard` makes its table from."""
    suite, indicator = get_suite(suite_name), read_indicator(indicator_name)
    own_runs, shipped_runs = [] if results is None else gather_runs(results), shipped_for(suite)
    labels, own = _labels([*shipped_runs, *own_runs]), coverage(own_runs, suite)
    entrants, warnings = _own_entrants(
        {method: each for method, each in own.items() if each.complete}, labels
    )
    entrants = _shipped_entrants(coverage(shipped_runs, suite), labels) | entrants
    values = _values(entrants.values(), indicator)
    scores = score(values).scores
    entries = [_scored(each, scores) for each in entrants.values()]
    if unscored := [entry.label for entry in entries if entry.rank is None]:
        warnings.append(
            f"The runs of {listed(unscored)} do not hold the {indicator.phrase}, and have no rank."
        )
    entries.sort(key=lambda entry: (entry.rank or math.inf, entry.label))
    for method, each in own.items():
        if not each.complete:
            entries.append(Entry(None, labels[method], method.optimizer, method.reaction))
            warnings.append(f"{labels[method]} has no rank, because it {each.gaps()}.")
    return Board(indicator, entries, values, warnings, [e.entry.label for e in entrants.values() if e.is_cut])


def _labels(runs: Sequence[RunResult]) -> dict[Method, str]:
    """As in a report, with a date for each version of the user's code."""
    latest = {Identity.of(run).method: run for run in sorted(runs, key=lambda run: run.started)}
    namesakes = {method: namesakes_of(run) for method, run in latest.items()}
    return dated(Names.of(runs).labels, {method: run.started for method, run in latest.items()}, namesakes)


def _own_entrants(
    covering: Mapping[Method, Coverage], labels: Mapping[Method, str]
) -> tuple[dict[Method, _Entrant], list[str]]:
    """And sentences on what is unusual in their runs."""
    runs, warnings = diagnosed(run for each in covering.values() for run in each.cut_runs())
    entrants = {}
    for method, each in covering.items():
        cost = microseconds(each.counted.values())
        entry = Entry(None, labels[method], method.optimizer, method.reaction, microseconds=cost)
        own = [run for run in runs if Identity.of(run).method == method]
        entrants[method] = _Entrant(entry, own, each.is_cut)
        for flag, count in flags_of(own).items():
            warnings.append(f"{entry.label} {flag} in {counted(count, 'run')}.{ADVICE.get(flag, '')}")
    return entrants, warnings


def _shipped_entrants(
    found: Mapping[Method, Coverage], labels: Mapping[Method, str]
) -> dict[Method, _Entrant]:
    costs, entrants = measured_costs().microseconds, {}
    for method, each in found.items():
        if each.complete:
            cost = costs.get(method.optimizer, math.nan)
            entry = Entry(None, labels[method], *method[:2], microseconds=cost, shipped=True)
            entrants[method] = _Entrant(entry, each.cut_runs(), each.is_cut)
    return entrants


def _values(entrants: Iterable[_Entrant], indicator: Indicator) -> dict[str, Scores]:
    """An entrant is left out unless each of its runs has a value."""
    table: dict[str, Scores] = defaultdict(dict)
    for entry, runs, _ in entrants:
        readable = indicator.in_archive or not entry.shipped
        values = [indicator.of(run) if readable else math.nan for run in runs]
        if not any(map(math.isnan, values)):
            for run, value in zip(runs, values, strict=True):
                table[run.scenario.name].setdefault(entry.label, {})[run.seed] = value
    return dict(table)


def _scored(entrant: _Entrant, scores: Mapping[str, Score]) -> Entry:
    """Equal scores share a rank."""
    if not (own := scores.get(entrant.entry.label)):
        return entrant.entry
    rank = 1 + sum(other.score < own.score for other in scores.values())
    wrong_peak, unrefined = _parts(entrant.runs)
    return entrant.entry._replace(
        rank=rank, score=own.score, low=own.low, high=own.high, wrong_peak=wrong_peak, unrefined=unrefined
    )


def _parts(runs: Sequence[RunResult]) -> tuple[float, float]:
    """Two parts that add up to the score of E_BBC. As in that score, each scenario has the same say."""
    rows = defaultdict(list)
    for run in runs:
        rows[run.scenario.name].append([run.e_bbc, *(part.of(run) for part in PARTS.values())])
    errors, wrong_peak, unrefined = np.mean(list(rows.values()), axis=1).T
    with np.errstate(invalid="ignore"):  # An error may be infinite.
        share = np.mean(wrong_peak / np.maximum(wrong_peak + unrefined, FLOOR))
        whole = np.exp(floored_log(errors).mean())
        return float(whole * share), float(whole * (1 - share))
