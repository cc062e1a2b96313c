"""The suites: fixed sets of scenarios and seeds, on which optimizers can be ranked."""

from typing import Any, NamedTuple

from gmpb_core.basics.errors import unknown_name
from gmpb_core.scenario.catalog import COMPETITION, LARGE_SCALE, get_scenario
from gmpb_core.scenario.scenario import Scenario


class Suite(NamedTuple):
    """An optimizer covers a suite if it has a run for each of these scenarios and seeds."""

    scenarios: tuple[Scenario, ...]
    seeds: range
    challenging: bool = False

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments of a `Study` that covers it."""
        first = self.scenarios[0]
        names = [scenario.name for scenario in self.scenarios]
        shared = {"environments": first.environments, "generator": first.generator}
        settings = {"scenarios": names, "seeds": self.seeds} | shared
        return settings | {"challenging": True} if self.challenging else settings

    @property
    def evaluations(self) -> int:
        """The number of evaluations that it takes to cover the suite."""
        return len(self.seeds) * sum(scenario.budget for scenario in self.scenarios)


def _quick(numbers: range, challenging: bool = False) -> Suite:
    scenarios = tuple(get_scenario(f"f{k}", challenging, environments=5) for k in numbers)
    return Suite(scenarios, range(1, 13), challenging)


QUICK_SUITES = {
    "quick": _quick(range(1, 6)),
    "quick-100": _quick(range(6, 11)),
    "quick-200": _quick(range(11, 16)),
    "quick-challenging": _quick(range(1, 6), challenging=True),
}
SUITES = {
    **QUICK_SUITES,
    "standard": Suite(tuple(map(get_scenario, LARGE_SCALE)), range(1, 32)),
    "competition": Suite(
        tuple(get_scenario(name, generator="edolab-matlab") for name in COMPETITION), range(1, 32)
    ),
}


def get_suite(name: object) -> Suite:
    """Return the suite of this name, in any letter case."""
    if (word := str(name).strip().lower()) not in SUITES:
        raise unknown_name("suite", name, SUITES)
    return SUITES[word]
