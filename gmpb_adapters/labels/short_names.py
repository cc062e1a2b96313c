"""Names for readers, which show only how the scenarios of a set differ from each other."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from gmpb_adapters.basics.text import listed
from gmpb_adapters.labels.departures import departures, differences, spelled_fields, standard_of
from gmpb_core.scenario.catalog import LARGE_SCALE, SCENARIO_NAMES, get_scenario
from gmpb_core.scenario.scenario import Scenario

MOST_NAMED, MOST_EXPLAINED = 3, 15


class ShortNames:
    """Such as "shift_severity=5" or "f1 challenging", and what those names leave out.

    Attributes:
        names: one for each scenario, in their order. It is the label, if there is one.
        shared: what those names leave out, such as "f1, environments=5, peaks=3 unless stated".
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
        self._common = ["challenging"] * all(hard) + _words(common)
        self._usual = _words(usual)
        self._settings = []
        for own, changed, challenging in zip(values, changes, hard, strict=True):
            shown = {
                field: value
                for field, value in own.items()
                if (levels[field] > 1 if full_grid else field in changed or field in usual)
                and value != (common | usual).get(field)
            }
            self._settings.append(["challenging"] * (challenging and not all(hard)) + _words(shown))
        self.names = list(map(self._shown, scenarios, self._settings))
        unless_stated = [f"{word} unless stated" for word in self._usual]
        self.shared = ", ".join([*self._bearers][: len(self._bearers) == 1] + self._common + unless_stated)

    def sentences(self, names: Sequence[str]) -> list[str]:
        """How the scenarios, which go by these names, depart from the standard. Nothing is said twice."""
        settings = dict(zip(names, map(departures, self._scenarios), strict=True))
        changed = [name for name, setting in settings.items() if setting]
        where = (
            listed(changed) if len(changed) <= MOST_NAMED else f"{len(changed)} of the {len(names)} scenarios"
        )
        where = "all scenarios" if len(changed) == len(names) > 1 else where
        if any(self._settings) or len(set(settings.values())) > 1:
            sentences = [f"The setting of {where} is not standard."] * bool(changed) + self._of_all()
        else:
            sentences = [
                f"The setting of {where} is not standard ({settings[name]})." for name in changed[:1]
            ]
        if hidden := list(self._hidden(names)):
            sentences.append(f"{listed(hidden, MOST_EXPLAINED)}.")
        return [" ".join(sentences)] if sentences else []

    def _of_all(self) -> list[str]:
        settings = [", ".join(self._common)] * bool(self._common)
        settings += [f"{', '.join(self._usual)} unless its name says otherwise"] * bool(self._usual)
        words = ", and ".join(settings)
        if len(self._bearers) == 1:
            return [
                f"Each scenario is {self._scenarios[0].name}{f' with the setting {words}' * bool(words)}."
            ]
        return [f"Each scenario has the setting {words}."] * bool(words)

    def _hidden(self, names: Sequence[str]) -> Iterator[str]:
        """What a label, or a name of the user's own, stands for."""
        for name, scenario, words in zip(names, self._scenarios, self._settings, strict=True):
            whole = self._with_name(scenario, words)
            if scenario.label and whole.startswith(scenario.name):
                yield f"{name} is {whole}"
            elif words and self._shown(scenario, words) != whole:
                yield f"{name} has {', '.join(words)}"

    def _with_name(self, scenario: Scenario, words: list[str]) -> str:
        named = len(self._bearers) > 1 or not words or words[0] == "challenging"
        return f"{scenario.name if named else ''} {', '.join(words)}".strip()

    def _shown(self, scenario: Scenario, words: list[str]) -> str:
        named_by_user = scenario.name not in SCENARIO_NAMES and self._bearers[scenario.name] == 1
        return scenario.label or (scenario.name if named_by_user else self._with_name(scenario, words))


def _is_challenging(scenario: Scenario) -> bool:
    """Whether it is nearer to the challenging setting than to the standard one."""
    if scenario.name not in LARGE_SCALE:
        return False
    standard, hard = (differences(scenario, get_scenario(scenario.name, each)) for each in (False, True))
    return len(hard) < len(standard)


def _changed(scenario: Scenario, challenging: bool) -> list[str]:
    """The fields that its name does not give. A name of the user's own gives no variables."""
    shape = [field for field in ("groups", "separable") if getattr(scenario, field)]
    changed = differences(scenario, standard_of(scenario, challenging))
    return [*(() if scenario.name in SCENARIO_NAMES else shape), *changed]


def _common_and_usual(changes: list[dict[str, str]]) -> tuple[dict[str, str], dict[str, str]]:
    """The changes that all scenarios have, and those that are more frequent than any alternative."""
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
