"""Finding the optimizers and scenarios that the user names.

`shown` holds the labels of the runs that are chosen so far, and `whole` those of all the runs.
"""

import contextlib
from collections.abc import Iterable, Mapping
from typing import TypeVar

from gmpb_adapters.basics.text import visible
from gmpb_adapters.labels.departures import title
from gmpb_adapters.labels.labels import Labels
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.studies.scenarios import read_scenarios, scenario_entries
from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name
from gmpb_core.basics.options import join_options, split_options
from gmpb_core.scenario.scenario import Scenario

Key = TypeVar("Key")


def find_methods(name: object, shown: Labels, *others: Labels) -> list[Method]:
    """Return the methods of `shown` that a name stands for. It may be a name in any of the labels."""
    if found := matching_methods(name, shown, *others):
        return found
    raise unknown_name("optimizer in these results", name, shown.optimizers.values())


def matching_methods(name: object, shown: Labels, *others: Labels) -> list[Method]:
    """Return the methods, if any, that have the name in a report, as a label, or as their optimizer."""
    if not isinstance(name, str):
        raise BadTypeError(
            f"an optimizer is chosen by its label or its name, such as 'pymoo:DE', not by {name!r}"
        )
    methods, everyone = list(shown.optimizers), (shown, *others)
    spellings: list[Mapping[Method, str | None]] = [
        *(each.optimizers for each in everyone),
        *(each.names.labels for each in everyone),
        shown.names.given,
        *(each.names.optimizers for each in others),
        {method: method.optimizer for method in methods},
    ]
    return _matches(name, methods, spellings)


def find_control(name: str, shown: Labels, *others: Labels) -> Method:
    """Return the one method that has this name."""
    methods = find_methods(name, shown, *others)
    if len(methods) > 1:
        raise BadValueError(
            f"the control must be one optimizer, but {name!r} stands for {shown.listed(methods)}; "
            "name one of those, or keep only the latest version with --latest"
        )
    return methods[0]


def find_scenario(scenario: object, shown: Labels) -> InstanceFamily:
    """Return the one family that is meant. None stands for the only one."""
    exact = [family for family, name in shown.scenarios.items() if name == scenario]
    families = exact or (list(shown.scenarios) if scenario is None else find_families(scenario, shown, shown))
    if len(families) > 1:
        raise BadValueError(f"name one scenario: {shown.listed(families)}")
    return families[0]


def find_families(scenario: object, shown: Labels, whole: Labels) -> list[InstanceFamily]:
    """Return the families that a `Scenario`, a name, or text such as "f1-f5" stands for."""
    families = list(shown.scenarios)
    if isinstance(scenario, Scenario):
        if found := [family for family in families if family.scenario == scenario]:
            return found
        raise unknown_name("scenario in these results", title(scenario), shown.names.titles.values())
    if not isinstance(scenario, str):
        raise BadTypeError(
            f"a scenario is chosen by a name such as 'f1' or by a Scenario, not by {scenario!r}"
        )
    spellings: list[Mapping[InstanceFamily, str | None]] = [
        *(each.full_names for each in (shown, whole)),
        whole.names.titles,
        {family: family.scenario.name for family in families},
        *(each.scenarios for each in (whole, shown)),
        {family: family.scenario.label for family in families},
    ]
    if found := _matches(scenario, families, spellings):
        return found
    several = []
    with contextlib.suppress(ValueError):  # It is no list of standard names, which the error below covers.
        several = [each.name for each in read_scenarios(scenario_entries(scenario, {}), {})]
    if len(several) < 2:
        raise unknown_name("scenario in these results", scenario, shown.scenarios.values())
    return [family for name in several for family in find_families(name, shown, whole)]


def _matches(name: str, keys: list[Key], spellings: Iterable[Mapping[Key, str | None]]) -> list[Key]:
    """Return the keys that have this name in the first spelling in which any has it, exactly or loosely."""
    for form in (visible, _loosely):
        wanted = form(name)
        for spelling in spellings:
            if found := [key for key in keys if (text := spelling.get(key)) and form(text) == wanted]:
                return found
    return []


def _loosely(name: str) -> str:
    """Return a name without regard to letter case, or to the order and spacing of its options."""
    with contextlib.suppress(ValueError):  # A label may hold any brackets.
        name = join_options(*split_options(name))
    return visible(name).casefold()
