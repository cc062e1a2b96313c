"""The shipped optimizers in the order of their scores on a suite, with the user's own among them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gmpb_adapters.archive.costs import measured_costs
from gmpb_adapters.archive.twins import other_names
from gmpb_adapters.basics.text import visible
from gmpb_adapters.basics.warning import warn
from gmpb_adapters.comparison.coverage import Coverage, coverage, shipped_coverage
from gmpb_adapters.comparison.diagnosis import diagnosed
from gmpb_adapters.comparison.flags import flagged, flags_of, is_outdated, refuse_doubtful
from gmpb_adapters.labels.naming import Names
from gmpb_adapters.labels.optimizer_versions import dates_of_versions
from gmpb_adapters.results.caveats import Caveat, worded
from gmpb_adapters.results.identity import Identity, Method
from gmpb_adapters.results.pooling import input_caveats
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.sources import Sources, gather_runs
from gmpb_adapters.statistics.costs import microseconds
from gmpb_adapters.statistics.grid import Values
from gmpb_adapters.statistics.indicators import PARTS, Indicator, Measure, read_indicator
from gmpb_adapters.statistics.scores import FLOOR, Score, floored_log, has_negative_values, score
from gmpb_adapters.studies.suites import get_suite
from gmpb_core.landscape.diagnosis import Diagnosis, ErrorParts

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (
    *("rank", "label", "optimizer", "reaction", "score", "low", "high", "wrong_peak", "unrefined"),
    *("microseconds", "shipped", "later", "same_as", "outdated"),
)
INFORMED = "informed"


class Entry(NamedTuple):
    """A row of the leaderboard. A figure that is not known is NaN."""

    method: Method
    label: str = ""
    rank: int | None = None
    score: float = math.nan
    low: float = math.nan
    high: float = math.nan
    later: float = math.nan
    wrong_peak: float = math.nan
    unrefined: float = math.nan
    microseconds: float = math.nan
    shipped: bool = False
    outdated: bool = False

    @property
    def optimizer(self) -> str:
        """The optimizer's name, with its options."""
        return self.method.optimizer

    @property
    def reaction(self) -> str:
        """What it did at a change."""
        return self.method.reaction

    @property
    def same_as(self) -> str:
        """The names of the optimizer's twins."""
        return ", ".join(other_names(self.method))

    @property
    def wrong_peak_share(self) -> float:
        """The mean, over the scenarios, of the wrong peak's share in E_BBC."""
        return self.wrong_peak / (self.wrong_peak + self.unrefined)


class Board(NamedTuple):
    """A leaderboard.

    Attributes:
        entries: best first, and then those that have no rank.
        values: what the scores were computed from.
        later_values: the same without the first environment.
        warnings: sentences on what has no rank or no parts, and on unusual runs of the user.
        cut: the labels of the entries with runs that were longer than the suite's.
        not_reproducible: the labels of the scored, shipped entries whose runs a seed does not fix.
    """

    indicator: Indicator
    entries: list[Entry]
    values: Values
    later_values: Values
    warnings: list[str]
    cut: list[str]
    not_reproducible: list[str]


def score_against(values: Values, method: Method, other: Method) -> Score:
    """Return the score of one method, with its ratio to that of another."""
    pair = {family: {each: row[each] for each in (method, other)} for family, row in values.items()}
    return score(pair, control=other).scores[method]


class _Entrant(NamedTuple):
    """An optimizer that covers the suite: its entry without a score, and its runs at the suite's length."""

    entry: Entry
    runs: list[RunResult]
    is_cut: bool


def leaderboard(
    results: Sources | None = None, suite: str = "quick", indicator: str | Measure = "e_bbc"
) -> "pd.DataFrame":
    """Rank the shipped optimizers, with those of `results` among them, as a pandas DataFrame.

    The `score` is the geometric mean of the scenarios' means, and `low` and `high` bound its 95% interval.
    `later` is the score without the first environment; your own function of a run has none.
    `wrong_peak` and `unrefined` add up to the score of E_BBC, in the proportion that `gmpb leaderboard` shows
    as a percentage. `indicator="wrong_peak"` is another number: the geometric mean of that part alone.
    The two parts and `microseconds`, the time for an evaluation, are empty where they are not known.
    `same_as` names the optimizers that ask for the same points as the row's. A row is `outdated` if its
    runs are of an earlier revision than this release makes.

    Longer runs are cut to the suite's length. Your own runs of a shipped optimizer take its place, if they
    are of the same revision. An optimizer that lacks any run of the suite has no score. One that was given
    the true groups, or had to detect the changes, has a score but no `rank`. A warning names both kinds.

    Examples:
        >>> from gmpb_adapters import leaderboard
        >>> leaderboard(suite="competition")[["rank", "label", "score"]].round(2)
           rank                    label  score
        0     1  baseline:cooperative-es   0.22
        1     2            baseline:mpso   2.70
        2     3            baseline:mqso   3.22

    Args:
        results: a folder, a `RunResult`, or a list of those.
        suite: "quick", "quick-100", "quick-200", "quick-challenging", "standard" or "competition".
        indicator: what is scored, written as for `compare`. One with negative values gets no score.
    """
    import pandas as pd

    board = make_board(results, suite, indicator)
    for warning in board.warnings:
        warn(warning)
    rows = [[getattr(entry, column) for column in COLUMNS] for entry in board.entries]
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype({"rank": "Int64"})


def make_board(results: Sources | None, suite_name: str, indicator_name: str | Measure) -> Board:
    """Return what `leaderboard` makes its table from."""
    suite, indicator = get_suite(suite_name), read_indicator(indicator_name)
    own_runs, shipped = [] if results is None else gather_runs(results), shipped_coverage(suite)
    own = coverage(own_runs, suite)
    entrants, caveats = _own_entrants({method: each for method, each in own.items() if each.complete})
    unlike = {method: why for method, each in entrants.items() if (why := _unlike(method, each.runs))}
    caveats += unlike.values()
    entrants = _shipped_entrants(shipped) | entrants
    values = _values(entrants.values(), indicator, indicator.of)
    later_values = _values(
        entrants.values() if indicator.is_mean else (), indicator, lambda run: indicator.of(_later(run))
    )
    scores, later = score(values).scores, score(later_values).scores
    entries = _ranked([_scored(each, scores, later) for each in entrants.values()], unlike)
    if has_negative_values(values):
        caveats.append(Caveat.of("negative_values", indicator=indicator.phrase))
    elif unscored := [method for method in entrants if method not in scores]:
        caveats.append(Caveat.of("unranked_indicator", *unscored, indicator=indicator.phrase))
    for method, each in own.items():
        if not each.complete:
            entries.append(Entry(method))
            caveats.append(each.gaps(method, is_shipped=method in entrants))
    if not shipped:
        caveats.append(Caveat.of("empty_board"))
    # The label of a user's runs must not rename a row that shows shipped ones.
    as_shipped = {method for method, each in entrants.items() if each.entry.shipped}
    own_runs = [run for run in own_runs if Identity.of(run).method not in as_shipped]
    labels = _labels([*(run for each in shipped.values() for run in each.counted.values()), *own_runs])
    return Board(
        indicator,
        [entry._replace(label=labels[entry.method]) for entry in entries],
        values,
        later_values,
        warnings=[worded(caveat, {key: visible(name) for key, name in labels.items()}) for caveat in caveats],
        cut=[labels[method] for method, each in entrants.items() if each.is_cut],
        not_reproducible=[
            labels[method]
            for method in scores
            if method in as_shipped and "not_reproducible" in flags_of(entrants[method].runs)
        ],
    )


def shipped_order() -> list[Method]:
    """Return the shipped methods in the order of the quick suite's leaderboard."""
    entrants, indicator = _shipped_entrants(shipped_coverage(get_suite("quick"))), read_indicator("e_bbc")
    return list(score(_values(entrants.values(), indicator, indicator.of)).scores)


def _labels(runs: Sequence[RunResult]) -> dict[Method, str]:
    """Name each method as a report does, with a date for each version of the user's code."""
    return Names.of(runs).dated(dates_of_versions(runs))


def _unlike(method: Method, runs: Sequence[RunResult]) -> Caveat | None:
    """Return a caveat if these runs had another task than the shipped ones, so that they get no rank."""
    if "true_groups" in flags_of(runs):
        return Caveat.of("unranked_true_groups", method)
    if method.detection != INFORMED:
        return Caveat.of("unranked_detection", method)
    return None


def _own_entrants(covering: Mapping[Method, Coverage]) -> tuple[dict[Method, _Entrant], list[Caveat]]:
    """Return the user's entrants, and caveats about their runs."""
    refuse_doubtful(run for each in covering.values() for run in each.counted.values())
    runs, caveats = diagnosed(run for each in covering.values() for run in each.cut_runs())
    entrants = {}
    for method, each in covering.items():
        counted = each.counted.values()
        entry = Entry(method, microseconds=microseconds(counted), outdated=is_outdated(method, counted))
        own = [run for run in runs if Identity.of(run).method == method]
        entrants[method] = _Entrant(entry, own, each.is_cut)
        caveats += [flagged(flag, [method], count, len(own)) for flag, count in flags_of(own).items()]
        caveats += input_caveats(method, own)
    return entrants, caveats


def _shipped_entrants(covering: Mapping[Method, Coverage]) -> dict[Method, _Entrant]:
    costs, entrants = measured_costs().microseconds, {}
    for method, each in covering.items():
        cost, outdated = costs.get(method.optimizer, math.nan), is_outdated(method, each.counted.values())
        entry = Entry(method, microseconds=cost, shipped=True, outdated=outdated)
        entrants[method] = _Entrant(entry, each.cut_runs(), each.is_cut)
    return entrants


def _later(run: RunResult) -> RunResult:
    """Return the run without its first environment."""
    diagnosis = run.diagnosis and Diagnosis(ErrorParts(*(part[1:] for part in run.diagnosis.by_environment)))
    return replace(run, records=run.records[1:], diagnosis=diagnosis)


def _values(entrants: Iterable[_Entrant], indicator: Indicator, measure: Measure) -> Values:
    """Measure each run. An entrant is left out unless all of its runs have a value."""
    table: Values = defaultdict(dict)
    for entry, runs, _ in entrants:
        readable = indicator.in_archive or not entry.shipped
        values = [measure(run) if readable else math.nan for run in runs]
        if not any(map(math.isnan, values)):
            for run, value in zip(runs, values, strict=True):
                table[Identity.of(run).family].setdefault(entry.method, {})[run.seed] = value
    return dict(table)


def _scored(entrant: _Entrant, scores: Mapping[Method, Score], later: Mapping[Method, Score]) -> Entry:
    entry = entrant.entry
    if not (own := scores.get(entry.method)):
        return entry
    if entry.method in later:
        entry = entry._replace(later=later[entry.method].score)
    wrong_peak, unrefined = _parts(entrant.runs)
    return entry._replace(
        score=own.score, low=own.low, high=own.high, wrong_peak=wrong_peak, unrefined=unrefined
    )


def _ranked(entries: Sequence[Entry], unlike: Collection[Method]) -> list[Entry]:
    """Rank and sort the entries. Equal scores share a rank, and those of `unlike` follow without one."""
    scored = sorted(
        (each for each in entries if not math.isnan(each.score)), key=lambda e: (e.score, e.optimizer)
    )
    rivals = [entry for entry in scored if entry.method not in unlike]
    return [
        *(entry._replace(rank=1 + sum(other.score < entry.score for other in rivals)) for entry in rivals),
        *(entry for entry in scored if entry.method in unlike),
        *(entry for entry in entries if math.isnan(entry.score)),
    ]


def _parts(runs: Sequence[RunResult]) -> tuple[float, float]:
    """Return two parts that add up to the score of E_BBC. As there, each scenario has the same weight."""
    rows = defaultdict(list)
    for run in runs:
        rows[run.scenario.name].append([run.e_bbc, *(part.of(run) for part in PARTS.values())])
    errors, wrong_peak, unrefined = np.mean(list(rows.values()), axis=1).T
    with np.errstate(invalid="ignore"):  # An error may be infinite.
        share = np.mean(wrong_peak / np.maximum(wrong_peak + unrefined, FLOOR))
        whole = np.exp(floored_log(errors).mean())
        return float(whole * share), float(whole * (1 - share))
