"""Versions of one optimizer: methods that differ only in the user's code or in their revision."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from gmpb_adapters.runs import Method

DAY, MINUTE, SECOND = 10, 16, 19
"""How many characters of an ISO 8601 time it takes to name these."""


def successors(
    labels: Mapping[Method, str | None], last_started: Mapping[Method, str]
) -> dict[Method, Method]:
    """The latest version of each method that has a later one. Two different labels are two optimizers."""

    def age(method: Method) -> tuple[int, str]:
        return method.revision, last_started[method]

    found = {}
    for versions in _versions(labels):
        for method in versions:
            alike = [other for other in versions if len({labels[method], labels[other]} - {None}) < 2]
            if age(latest := max(alike, key=age)) > age(method):
                found[method] = latest
    return found


def dated(names: Mapping[Method, str], last_started: Mapping[Method, str]) -> dict[Method, str]:
    """The names, with the date of a version's last run in place of the digest of its code."""
    found = dict(names)
    for versions in _versions(names):
        for length in (DAY, MINUTE, SECOND):
            dates = {method: last_started[method][:length].replace("T", " ") for method in versions}
            if len({method.code for method in versions}) > 1 and len(set(dates.values())) == len(versions):
                found |= {each: names[each].replace(f"code={each.code}", dates[each]) for each in versions}
                break
    return found


def _versions(methods: Iterable[Method]) -> Iterable[list[Method]]:
    groups = defaultdict(list)
    for method in methods:
        groups[method.optimizer, method.reaction, method.detection].append(method)
    return groups.values()
