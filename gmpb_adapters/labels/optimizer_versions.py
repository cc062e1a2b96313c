"""Versions of one optimizer: methods that differ only in the user's code or in their revision."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from gmpb_adapters.results.identity import Identity, Method
from gmpb_adapters.results.run_result import OWN_LOOP, RunResult

DAY, MINUTE, SECOND = 10, 16, 19
"""The lengths of an ISO 8601 time up to its day, its minute and its second."""


class _Version(NamedTuple):
    """A method, when its last run began, and the digests of its competitors of the same name in a study."""

    method: Method
    last_started: str
    namesakes: frozenset[str]

    @property
    def age(self) -> tuple[int, str]:
        return self.method.revision, self.last_started


def successors(runs: Iterable[RunResult], labels: Mapping[Method, str | None]) -> dict[Method, Method]:
    """Map each older version to the latest. Methods with different labels count as different optimizers."""

    def alike(one: _Version, other: _Version) -> bool:
        competitors = one.method.code in other.namesakes or other.method.code in one.namesakes
        return not competitors and len({labels[one.method], labels[other.method]} - {None}) < 2

    found = {}
    for versions in _versions(runs):
        newest_first = sorted(versions, key=lambda version: version.age, reverse=True)
        for version in versions:
            latest = next((other for other in newest_first if alike(version, other)), version)
            if latest.age > version.age:
                found[version.method] = latest.method
    return found


def dates_of_versions(runs: Iterable[RunResult]) -> dict[Method, str]:
    """Return the date of each version's last run, where dates can tell the versions of some code apart."""
    found: dict[Method, str] = {}
    for versions in _versions(runs):
        if len({each.method.code for each in versions}) == 1 or any(each.namesakes for each in versions):
            continue
        for length in (DAY, MINUTE, SECOND):
            dates = {each.method: each.last_started[:length].replace("T", " ") for each in versions}
            if len(set(dates.values())) == len(versions):
                found |= dates
                break
    return found


def _versions(runs: Iterable[RunResult]) -> Iterable[list[_Version]]:
    """Return the versions of each optimizer, the one that began first at the front."""
    by_method = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.started):
        if run.code != OWN_LOOP:  # It is no version of a namesake whose code is known.
            by_method[Identity.of(run).method].append(run)
    groups = defaultdict(list)
    for method, own in by_method.items():
        namesakes = frozenset(code for run in own for code in _namesakes(run))
        version = _Version(method, own[-1].started, namesakes)
        groups[method.optimizer, method.reaction, method.detection].append(version)
    return groups.values()


def _namesakes(run: RunResult) -> list[str]:
    codes = run.notes.get("namesakes")
    return [code for code in codes if isinstance(code, str)] if isinstance(codes, list) else []
