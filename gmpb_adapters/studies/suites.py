"""The suites: fixed sets of scenarios and seeds, on which optimizers can be ranked."""

from typing import Any, NamedTuple

from gmpb_core.catalog import COMPETITION, LARGE_SCALE, get_scenario
from gmpb_core.errors import unknown_name
from gmpb_core.scenario import Scenario


class Suite(NamedTuple):
    """An optimizer covers a suite if it has a run for each of these scenarios and seeds."""

    scenarios: tuple[Scenario, ...]
    seeds: range

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments of a `Study` that covers it."""
        first = self.scenarios[0]
        names = [scenario.name for scenario in self.scenarios]
        shared = {"environments": first.environments, "generator": first.generator}
        return {"scenarios": names, "seeds": self.seeds} | shared


SUITES = {
    "quick": Suite(tuple(get_scenario(f"f{k}", environments=5) for k in range(1, 6)), range(1, 13)),
    "standard": Suite(tuple(map(get_scenario, LARGE_SCALE)), range(1, 32)),
    "competition": Suite(
        tuple(get_scenario(name, generator="edolab-matlab") for name in COMPETITION), range(1, 32)
    ),
}


def get_suite(name: object) -> Suite:
    """The suite of this name, in any letter case."""
    if (word := str(name).strip().lower()) not in SUITES:
        raise unknown_name("suite", name, SUITES)
    return SUITES[word]
