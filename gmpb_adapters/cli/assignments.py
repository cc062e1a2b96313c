"""Scenario settings as they are typed on a command line, such as `tau_range=[0,0.2]`."""

from collections.abc import Iterable
from typing import Any

from gmpb_adapters.studies.values import read_value
from gmpb_core.basics.errors import BadValueError
from gmpb_core.basics.options import keyword
from gmpb_core.scenario.catalog import get_scenario
from gmpb_core.scenario.scenario import Scenario

CUSTOM = "custom"


def scenario_from(name: str, assignments: Iterable[str], challenging: bool) -> Scenario:
    """Return a named scenario, or the defaults for "custom", with each FIELD=VALUE applied."""
    changes: dict[str, Any] = {}
    for assignment in assignments:
        field, equals, value = map(str.strip, assignment.partition("="))
        if not (field and equals and value):
            raise BadValueError(f"cannot read --set {assignment!r}; write it like --set peaks=3")
        if field in changes:
            raise BadValueError(f"{field} is set twice")
        changes[field] = _value(field, value)
    if type(changes.get("groups")) is int:
        changes["groups"] = [changes["groups"]]
    if name.strip().lower() != CUSTOM:
        return get_scenario(name, changes.pop("challenging", challenging), **changes)
    if challenging:
        raise BadValueError(
            "the challenging setting is defined for f1 to f15; use --set for a custom scenario"
        )
    return Scenario.from_dict(changes)


def _value(field: str, text: str) -> Any:
    if field in ("name", "label"):
        return text
    if field == "generator":
        return keyword(text.strip("'\""))
    return read_value(field, text)
