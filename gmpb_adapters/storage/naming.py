"""Names that keep different methods, and different problems, apart wherever runs are shown together."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeVar

from gmpb_adapters.runs import Identity, InstanceFamily, Method, RunResult
from gmpb_core.catalog import SCENARIO_NAMES, get_scenario
from gmpb_core.options import join_options
from gmpb_core.scenario import Scenario

Key = TypeVar("Key", bound=Hashable)


class Names:
    """What to call each method and problem of a set. No two get the same name.

    Attributes:
        optimizers: each method's optimizer, with its code's digest or its revision
            if the set has several versions of it.
        labels: each method's label or else its optimizer, with what tells it from any namesake.
        scenarios: each problem's scenario name, or its title if the set has several of that name.
        titles: each problem's name with its departures from the standard scenario of that name.
    """

    def __init__(self, labels: Mapping[Method, str | None], problems: Iterable[InstanceFamily]) -> None:
        self.optimizers = _with_versions(labels)
        self.labels = _told_apart(
            {method: label or method.optimizer for method, label in labels.items()}, Method._asdict
        )
        self.titles = _told_apart({problem: title(problem.scenario) for problem in problems}, _facts)
        counts = Counter(problem.scenario.name for problem in self.titles)
        self.scenarios = _told_apart(
            {
                problem: text if counts[problem.scenario.name] > 1 else problem.scenario.name
                for problem, text in self.titles.items()
            },
            _facts,
        )

    @classmethod
    def of(cls, results: Iterable[RunResult]) -> "Names":
        """The names for these runs. A method whose runs have several labels takes the latest."""
        labels: dict[Method, str | None] = {}
        problems = []
        for result in sorted(results, key=lambda result: result.started):
            method, problem, _ = Identity.of(result)
            labels[method] = result.label or labels.get(method)
            problems.append(problem)
        return cls(labels, dict.fromkeys(problems))


def title(scenario: Scenario) -> str:
    """Such as "f1" for the standard f1, and "f1(environments=3)" for a shortened one."""
    return join_options(scenario.name, departures(scenario))


def departures(scenario: Scenario) -> dict[str, Any]:
    """The fields in which a scenario differs from the standard one of its name, if there is one."""
    if scenario.name.lower() not in SCENARIO_NAMES:
        return {}
    standard = get_scenario(
        scenario.name, name=scenario.name, max_matrix_bytes=scenario.max_matrix_bytes
    ).to_dict()
    return {field: value for field, value in scenario.to_dict().items() if value != standard[field]}


def _facts(problem: InstanceFamily) -> dict[str, Any]:
    return problem.scenario.to_dict() | {
        "max_matrix_bytes": None,
        "generator_version": problem.generator_version,
    }


def _with_versions(methods: Iterable[Method]) -> dict[Method, str]:
    codes, revisions = defaultdict(set), defaultdict(set)
    for method in methods:
        codes[method.optimizer].add(method.code)
        revisions[method[:3]].add(method.revision)
    return {
        method: method.optimizer
        + (f" [code={method.code}]" if method.code and len(codes[method.optimizer]) > 1 else "")
        + (f" [revision={method.revision}]" if len(revisions[method[:3]]) > 1 else "")
        for method in methods
    }


def _told_apart(names: dict[Key, str], facts: Callable[[Key], dict[str, Any]]) -> dict[Key, str]:
    """Add to each name that is shared the facts in which its bearers differ."""
    bearers = defaultdict(list)
    for key, name in names.items():
        bearers[name].append(facts(key))
    if len(bearers) == len(names):
        return names
    longer = {}
    for key, name in names.items():
        own = [f"{f}={v}" for f, v in facts(key).items() if any(other[f] != v for other in bearers[name])]
        longer[key] = f"{name} [{', '.join(own)}]" if own else name
    # A label may happen to read like another's longer name.
    return _told_apart(longer, facts)
