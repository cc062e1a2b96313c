"""How a scenario departs from the standard one of its name: as a title, and in words."""

import itertools
import sys
from typing import Any

from gmpb_core.basics.options import join_options
from gmpb_core.scenario.catalog import CHALLENGES, COMPETITION, LARGE_SCALE, SCENARIO_NAMES, get_scenario
from gmpb_core.scenario.scenario import Scenario

NO_SETTINGS = ("name", "label", "max_matrix_bytes")


def differences(scenario: Scenario, other: Scenario) -> dict[str, Any]:
    """Return the scenario's value of each setting in which the two differ. Names and limits are ignored."""
    theirs = other.to_dict()
    return {
        field: value
        for field, value in scenario.to_dict().items()
        if field not in NO_SETTINGS and value != theirs[field]
    }


def standard_of(scenario: Scenario, challenging: bool = False) -> Scenario:
    """Return the standard scenario of the same name, or else one with the same variables and defaults."""
    if scenario.name in SCENARIO_NAMES:
        return get_scenario(scenario.name, challenging)
    return Scenario(groups=scenario.groups, separable=scenario.separable, max_matrix_bytes=sys.maxsize)


def title(scenario: Scenario) -> str:
    """Return a title such as "f1" for the standard f1, or "f1(environments=3)" for a shortened one."""
    if scenario.name.lower() not in SCENARIO_NAMES:
        return scenario.name
    return join_options(scenario.name, differences(scenario, get_scenario(scenario.name)))


def departures(scenario: Scenario, with_generator: bool = False) -> str:
    """Return words such as "challenging, environments=5", or none for a standard scenario.

    A competition scenario is standard on any generator, so its generator is named only `with_generator`.
    """
    if scenario.name not in SCENARIO_NAMES:
        shape = {"groups": scenario.groups, "separable": scenario.separable}
        given = {field: value for field, value in shape.items() if value}
        return f"custom: {', '.join(assignments(given | differences(scenario, standard_of(scenario))))}"
    sizes = range(len(CHALLENGES) + 1 if scenario.name in LARGE_SCALE else 1)
    descriptions = []
    for parts in (parts for size in sizes for parts in itertools.combinations(CHALLENGES, size)):
        changed = differences(scenario, get_scenario(scenario.name, parts))
        if scenario.name in COMPETITION and not with_generator:
            changed.pop("generator", None)
        descriptions.append((len(changed), _challenge_words(parts) + assignments(changed)))
    _, shortest = min(descriptions, key=lambda description: description[0])
    return ", ".join(shortest)


def assignments(fields: dict[str, Any]) -> list[str]:
    """Return a word such as "peaks=[2,3]" for each field."""
    return [f"{field}={spelled(value, field)}" for field, value in fields.items()]


def spelled_fields(scenario: Scenario) -> dict[str, str]:
    """Return each setting as a reader sees it, such as "5" for the pair (5.0, 5.0)."""
    fields = scenario.to_dict().items()
    return {field: spelled(value, field) for field, value in fields if field not in NO_SETTINGS}


def _challenge_words(parts: tuple[str, ...]) -> list[str]:
    return ["challenging"] if parts == CHALLENGES else [f"challenging {part}" for part in parts]


def spelled(value: Any, field: str = "groups") -> str:
    """Return the value of a field as a reader sees it."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {spelled(item, key)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        one_point = field != "groups" and value[0] == value[1]
        return spelled(value[0]) if one_point else f"[{','.join(map(spelled, value))}]"
    return str(value).removesuffix(".0")
