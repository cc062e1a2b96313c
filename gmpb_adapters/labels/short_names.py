"""Names for readers, which show only how the scenarios of a set differ from each other."""

import math
from collections import Counter
from collections.abc import Collection, Sequence

from gmpb_adapters.labels.departures import departures, differences, spelled_fields, standard_of
from gmpb_adapters.results.caveats import Caveat
from gmpb_adapters.results.identity import InstanceFamily
from gmpb_core.scenario.catalog import LARGE_SCALE, SCENARIO_NAMES, get_scenario
from gmpb_core.scenario.scenario import Scenario

MOST_NAMED = 3
NAME, CHALLENGING = "name", "challenging"
"""These count as fields wherever a set of fields tells what a text states."""


class ShortNames:
    """Names such as "shift_severity=5" or "f1 challenging", and the settings that they leave out.

    Attributes:
        names: one for each scenario, in their order. It is the label, if there is one.
        shared: what those names leave out, such as "f1, environments=5, peaks=3 unless stated".
        stated: for each name, the fields that it states. A label states none.
        shared_fields: the fields that `shared` states.
    """

    def __init__(self, scenarios: Sequence[Scenario], ignored: Collection[str] = ()) -> None:
        self._scenarios = scenarios
        self._bearers = Counter(scenario.name for scenario in scenarios)
        values = [{k: v for k, v in spelled_fields(each).items() if k not in ignored} for each in scenarios]
        levels = {field: len({each[field] for each in values}) for field in values[0]} if values else {}
        # In a full grid no value is the usual one, so each name gives all that vary.
        full_grid = len(self._bearers) == 1 and math.prod(levels.values()) == len(scenarios)
        hard = [_is_challenging(scenario) for scenario in scenarios]
        if full_grid and not all(hard):
            hard = [False] * len(hard)
        changes = [
            {field: own[field] for field in _changed(scenario, challenging) if field in own}
            for scenario, own, challenging in zip(scenarios, values, hard, strict=True)
        ]
        common, usual = _common_and_usual(changes)
        # A bare "f1" must mean the standard f1 wherever that is among the scenarios.
        if full_grid or not all(own or challenging for own, challenging in zip(changes, hard, strict=True)):
            usual = {}
        self._common = [CHALLENGING] * all(hard) + _words(common)
        self._usual = _words(usual)
        self._settings: list[dict[str, str]] = []
        for own, changed, challenging in zip(values, changes, hard, strict=True):
            shown = {
                field: value
                for field, value in own.items()
                if (levels[field] > 1 if full_grid else field in changed or field in usual)
                and value != (common | usual).get(field)
            }
            mark = {CHALLENGING: CHALLENGING} if challenging and not all(hard) else {}
            self._settings.append(mark | dict(zip(shown, _words(shown), strict=True)))
        parts = list(map(self._shown_parts, scenarios, self._settings))
        self.names = [scenario.label or _joined(own) for scenario, own in zip(scenarios, parts, strict=True)]
        self.stated = [set(own) for own in parts]
        one_name = list(self._bearers) if len(self._bearers) == 1 else []
        self.shared = ", ".join(one_name + self._common + [f"{word} unless stated" for word in self._usual])
        self.shared_fields = {*common, *usual, *([NAME] if one_name else [])}

    def caveats(self, families: Sequence[InstanceFamily]) -> list[Caveat]:
        """Return a caveat on how the scenarios depart from the standard, if they do. Each has a family."""
        settings = dict(zip(families, map(departures, self._scenarios), strict=True))
        changed = [family for family, setting in settings.items() if setting]
        where: object = changed
        if MOST_NAMED < len(changed) < len(families):
            where = Caveat.of("some_scenarios", count=len(changed), total=len(families))
        if any(self._settings) or len(set(settings.values())) > 1:
            sentences = [Caveat.of("not_standard", where=where)] * bool(changed) + self._of_all()
        else:
            sentences = [
                Caveat.of("not_standard_in", where=where, departures=settings[each]) for each in changed[:1]
            ]
        sentences += self.meanings(families)
        return [Caveat.of("settings", sentences=sentences)] if sentences else []

    def meanings(self, families: Sequence[InstanceFamily]) -> list[Caveat]:
        """Return a caveat on what the user's own labels and names stand for, if they hide anything."""
        found = []
        for family, scenario, words in zip(families, self._scenarios, self._settings, strict=True):
            whole = self._all_parts(scenario, words)
            if scenario.label and NAME in whole:
                found.append(Caveat.of("name_is", family, meaning=_joined(whole)))
            elif words and self._shown_parts(scenario, words) != whole:
                found.append(Caveat.of("name_has", family, meaning=_joined(words)))
        return [Caveat.of("meanings", meanings=found)] if found else []

    def _of_all(self) -> list[Caveat]:
        """Return a caveat on the name and the settings that the scenarios share, if they share any."""
        common = ", ".join(self._common)
        usual = Caveat.of("usual_setting", usual=", ".join(self._usual)) if self._usual else None
        both = Caveat.of("common_and_usual", common=common, usual=usual)
        setting = both if common and usual else common or usual
        if len(self._bearers) > 1:
            return [Caveat.of("each_has", setting=setting)] if setting else []
        return [
            Caveat.of("each_is_with" if setting else "each_is", name=self._scenarios[0].name, setting=setting)
        ]

    def _all_parts(self, scenario: Scenario, words: dict[str, str]) -> dict[str, str]:
        """Return the words for the scenario's settings, after its name wherever that is needed."""
        named = len(self._bearers) > 1 or not words or CHALLENGING in words
        return {NAME: scenario.name} | words if named else words

    def _shown_parts(self, scenario: Scenario, words: dict[str, str]) -> dict[str, str]:
        """Return those of `_all_parts` that a reader sees. The user's own label or name stands alone."""
        if scenario.label:
            return {}
        if scenario.name not in SCENARIO_NAMES and self._bearers[scenario.name] == 1:
            return {NAME: scenario.name}
        return self._all_parts(scenario, words)


def _joined(parts: dict[str, str]) -> str:
    settings = ", ".join(word for field, word in parts.items() if field != NAME)
    return f"{parts.get(NAME, '')} {settings}".strip()


def _is_challenging(scenario: Scenario) -> bool:
    """Whether the scenario is nearer to the challenging setting than to the standard one."""
    if scenario.name not in LARGE_SCALE:
        return False
    standard, hard = (differences(scenario, get_scenario(scenario.name, each)) for each in (False, True))
    return len(hard) < len(standard)


def _changed(scenario: Scenario, challenging: bool) -> list[str]:
    """Return the fields that do not follow from its name. From a custom name, no variables follow."""
    shape = [field for field in ("groups", "separable") if getattr(scenario, field)]
    changed = differences(scenario, standard_of(scenario, challenging))
    return [*(() if scenario.name in SCENARIO_NAMES else shape), *changed]


def _common_and_usual(changes: list[dict[str, str]]) -> tuple[dict[str, str], dict[str, str]]:
    """Return the changes that all scenarios have, and those that are more frequent than any alternative."""
    common, usual = {}, {}
    for field in dict.fromkeys(field for own in changes for field in own):
        (value, count), *others = Counter(own.get(field) for own in changes).most_common(2)
        if value is not None and not others:
            common[field] = value
        elif value is not None and count > others[0][1]:
            usual[field] = value
    return common, usual


def _words(fields: dict[str, str]) -> list[str]:
    return [f"{field}={value}" for field, value in fields.items()]
