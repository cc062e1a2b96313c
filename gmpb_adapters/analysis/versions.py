"""Versions of one optimizer: methods that differ only in the user's code or in their revision."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from gmpb_adapters.runs import Method, RunResult

DAY, MINUTE, SECOND = 10, 16, 19
"""How many characters of an ISO 8601 time it takes to name these."""
DIGEST = r"\bcode=\w+(?=[^[]*\]$)"
"""Among the facts in brackets that end a name."""

Namesakes = Mapping[Method, Collection[str]]


def namesakes_of(run: RunResult) -> list[str]:
    """The digests of the other optimizers that had the same name in the run's study. They are competitors."""
    codes = run.notes.get("namesakes")
    return [code for code in codes if isinstance(code, str)] if isinstance(codes, list) else []


def successors(
    labels: Mapping[Method, str | None], last_started: Mapping[Method, str], namesakes: Namesakes
) -> dict[Method, Method]:
    """The latest version of each method that has a later one. Two different labels are two optimizers."""

    def age(method: Method) -> tuple[int, str]:
        return method.revision, last_started[method]

    def alike(one: Method, other: Method) -> bool:
        competitors = one.code in namesakes[other] or other.code in namesakes[one]
        return not competitors and len({labels[one], labels[other]} - {None}) < 2

    found = {}
    for versions in _versions(labels):
        newest_first = sorted(versions, key=age, reverse=True)
        for method in versions:
            latest = next((other for other in newest_first if alike(method, other)), method)
            if age(latest) > age(method):
                found[method] = latest
    return found


def dated(
    names: Mapping[Method, str], last_started: Mapping[Method, str], namesakes: Namesakes
) -> dict[Method, str]:
    """The names, with the date of a version's last run in place of the digest of its code."""
    found = dict(names)
    for versions in _versions(names):
        if len({method.code for method in versions}) == 1 or any(namesakes[method] for method in versions):
            continue
        for length in (DAY, MINUTE, SECOND):
            dates = {method: last_started[method][:length].replace("T", " ") for method in versions}
            if len(set(dates.values())) == len(versions):
                found |= {each: re.sub(DIGEST, dates[each], names[each]) for each in versions}
                break
    return found


def _versions(methods: Iterable[Method]) -> Iterable[list[Method]]:
    groups = defaultdict(list)
    for method in methods:
        groups[method.optimizer, method.reaction, method.detection].append(method)
    return groups.values()
