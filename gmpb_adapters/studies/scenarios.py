"""The scenarios of a study, from names, ranges of names, tables and `Scenario` objects."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

from gmpb_adapters.basics.text import display_text
from gmpb_adapters.labels.varied import VariedLabel
from gmpb_adapters.studies.sweeps import Entry, Sweep, combinations, read_sweep
from gmpb_adapters.studies.values import as_list, checked_keys, count, split_list
from gmpb_core.basics.errors import BadTypeError, BadValueError, located
from gmpb_core.basics.options import keyword
from gmpb_core.benchmark.indicators import trace_checkpoints
from gmpb_core.scenario.catalog import SCENARIO_NAMES, get_scenario
from gmpb_core.scenario.scenario import Scenario

MAX_EVALUATIONS = 10**10
MAX_STORED_NUMBERS = 10**7
MAX_VARIABLES = 100_000

SETTINGS = ("challenging", *(field.name for field in fields(Scenario) if field.name not in ("name", "label")))
KEYS = ("base", "name", "label", "vary", *SETTINGS)
COUNTS = ("environments", "change_frequency", "separable", "max_matrix_bytes")
WORDS = ("rotation", "initial_rotation", "generator")


def read_scenarios(entries: Iterable[Entry], shared: Mapping[str, Any]) -> tuple[Scenario, ...]:
    """Expand the entries, and return each scenario once. `shared` applies where a table lacks a setting."""
    scenarios: dict[Scenario, Scenario] = {}
    for place, entry, sweep, _ in entries:
        with located(place):
            for choice in combinations(sweep):
                scenario = _chosen(entry, shared, choice)
                _check_size(scenario)
                twin = scenarios.setdefault(scenario, scenario)
                if twin.label != scenario.label:
                    if twin.label and scenario.label:
                        raise BadValueError(f"{twin.label!r} and {scenario.label!r} label the same scenario")
                    scenarios[scenario] = twin if twin.label else scenario
    if not scenarios:
        raise BadValueError("a study needs at least one scenario")
    return tuple(scenarios.values())


def scenario_entries(entries: object, vary: Sweep) -> Iterator[Entry]:
    """Yield the entries, not yet expanded. `vary` applies where a table lacks its own setting."""
    for number, entry in enumerate(as_list(entries), 1):
        if isinstance(entry, str):
            yield from (Entry("", {"name": name}, vary) for name in _names(entry))
        elif isinstance(entry, Scenario):
            yield Entry("", entry, vary)
        elif isinstance(entry, Mapping):
            with located(place := f"scenario {number}"):
                table = checked_keys(entry, KEYS)
                own = checked_keys(read_sweep(table.pop("vary", {})), ("base", *SETTINGS))
                for key in own.keys() & table.keys():
                    raise BadValueError(f"{key} is both set and varied")
            yield Entry(place, table, {key: each for key, each in vary.items() if key not in table} | own)
        else:
            raise BadTypeError(f"a scenario is a name such as 'f1', a table or a Scenario, not {entry!r}")


def _chosen(entry: dict[str, Any] | Scenario, shared: Mapping[str, Any], choice: dict[str, Any]) -> Scenario:
    if isinstance(entry, Scenario):
        scenario = _changed(entry, _typed({**shared, **choice}))
    else:
        scenario = _from_table({**shared, **entry, **choice})
    return (
        replace(scenario, label=VariedLabel.of(scenario.label, choice).text) if scenario.label else scenario
    )


def _names(text: str) -> list[str]:
    """Return the names in text such as "f1", "f1, f4" or "f1-f15"."""
    names: list[str] = []
    for part in dict.fromkeys(split_list(text.lower())):
        ends = re.fullmatch(r"(.*f\d+)-(.*f\d+)", part)
        if ends is None:
            names.append(part)
            continue
        first, last = (SCENARIO_NAMES.index(get_scenario(end).name) for end in ends.groups())
        if first > last:
            raise BadValueError(f"the scenarios {part} run backwards; write {ends[2]}-{ends[1]}")
        names += SCENARIO_NAMES[first : last + 1]
    return list(dict.fromkeys(names))


def _from_table(table: Mapping[str, Any]) -> Scenario:
    changes = _typed(table)
    if "base" in changes:
        return get_scenario(changes.pop("base"), **changes)
    custom = "groups" in changes or "separable" in changes
    if "name" in changes and (changes["name"].lower() in SCENARIO_NAMES or not custom):
        return get_scenario(changes.pop("name"), **changes)
    _refuse_challenge(changes.pop("challenging", False))
    return Scenario.from_dict(changes)


def _changed(scenario: Scenario, changes: dict[str, Any]) -> Scenario:
    _refuse_challenge(changes.pop("challenging", False))
    return replace(scenario, **changes)


def _refuse_challenge(challenging: object) -> None:
    if challenging:
        raise BadValueError(
            "challenging applies to the names f1 to f15; for a scenario of your own, set shift_severity, "
            "peaks and change_frequency"
        )


def _typed(table: Mapping[str, Any]) -> dict[str, Any]:
    typed = dict(table)
    typed |= {key: count(key, table[key], 0) for key in COUNTS if isinstance(table.get(key), str)}
    typed |= {key: keyword(table[key]) for key in WORDS if key in table}
    typed |= {key: display_text(key, table[key]) for key in ("name", "label") if table.get(key) is not None}
    if isinstance(table.get("challenging"), str | list | tuple):
        typed["challenging"] = [keyword(part) for part in as_list(table["challenging"])]
    return typed


def _check_size(scenario: Scenario) -> None:
    if scenario.dimension > MAX_VARIABLES:
        raise BadValueError(
            f"{scenario.name} has {scenario.dimension:,} variables, over the limit of {MAX_VARIABLES:,} "
            "for a study"
        )
    if scenario.budget > MAX_EVALUATIONS:
        raise BadValueError(
            f"a run of {scenario.name} would make {scenario.budget:,} evaluations, "
            f"over the limit of {MAX_EVALUATIONS:,} for a run in a study"
        )
    numbers = scenario.environments * (scenario.dimension + len(trace_checkpoints(scenario.change_frequency)))
    if numbers > MAX_STORED_NUMBERS:
        raise BadValueError(
            f"a run of {scenario.name} would store {numbers:,} numbers, over the limit of "
            f"{MAX_STORED_NUMBERS:,}; use fewer environments"
        )
