"""How a scenario departs from the standard one of its name, in few words."""

import itertools
from typing import Any

from gmpb_core.catalog import CHALLENGES, LARGE_SCALE, SCENARIO_NAMES, get_scenario
from gmpb_core.scenario import Scenario


def departures(scenario: Scenario) -> str:
    """Such as "challenging, environments=5"; empty for a standard scenario."""
    if scenario.name not in SCENARIO_NAMES:
        shape = {"groups": scenario.groups, "separable": scenario.separable}
        defaults = Scenario.from_dict({"name": scenario.name, **shape})
        given = [f"{field}={_spelled(value)}" for field, value in shape.items() if value]
        return f"custom: {', '.join(given + _differences(scenario, defaults))}"
    sizes = range(len(CHALLENGES) + 1 if scenario.name in LARGE_SCALE else 1)
    descriptions = [
        _challenge_words(parts) + _differences(scenario, get_scenario(scenario.name, parts))
        for size in sizes
        for parts in itertools.combinations(CHALLENGES, size)
    ]
    return ", ".join(min(descriptions, key=lambda words: sum("=" in word for word in words)))


def _challenge_words(parts: tuple[str, ...]) -> list[str]:
    return ["challenging"] if parts == CHALLENGES else [f"challenging {part}" for part in parts]


def _differences(scenario: Scenario, standard: Scenario) -> list[str]:
    usual = standard.to_dict()
    fields = scenario.to_dict().items()
    return [f"{field}={_spelled(value, field)}" for field, value in fields if value != usual[field]]


def _spelled(value: Any, field: str = "groups") -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_spelled(item, key)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        one_point = field != "groups" and value[0] == value[1]
        return _spelled(value[0]) if one_point else f"[{','.join(map(_spelled, value))}]"
    return str(value).removesuffix(".0")
