"""The named scenarios: the paper's fifteen and the twelve of the IEEE CEC 2025 competition."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name
from gmpb_core.scenario.scenario import Scenario

# name: (non-separable groups, separable variables)
LARGE_SCALE = {
    "f1": ((2, 3, 5, 6, 7, 8, 10), 9),  # The paper lists 10 separable variables, which would make 51.
    "f2": ((2, 3, 5, 5), 35),
    "f3": ((2, 2, 3, 5, 5, 5, 5, 5, 8, 10), 0),
    "f4": ((), 50),
    "f5": ((50,), 0),
    "f6": ((2, 2, 3, 5, 5, 6, 6, 8, 8, 10, 10, 15), 20),
    "f7": ((2, 2, 3, 3, 5, 5, 10), 70),
    "f8": ((2, 2, 2, 2, 3, 3, 5, 5, 5, 5, 5, 5, 8, 8, 10, 10, 20), 0),
    "f9": ((), 100),
    "f10": ((100,), 0),
    "f11": ((2, 2, 3, 5, 5, 6, 6, 8, 8, 10, 10, 15, 20, 20, 30), 50),
    "f12": ((2, 3, 5, 10, 20, 30), 130),
    "f13": ((2, 2, 2, 3, 5, 5, 5, 5, 5, 8, 8, 10, 10, 10, 20, 20, 30, 50), 0),
    "f14": ((), 200),
    "f15": ((200,), 0),
}

# name: (peaks, change frequency, dimension, shift severity)
COMPETITION = {
    "cec2025-f1": (5, 5000, 5, 1),
    "cec2025-f2": (10, 5000, 5, 1),
    "cec2025-f3": (25, 5000, 5, 1),
    "cec2025-f4": (50, 5000, 5, 1),
    "cec2025-f5": (100, 5000, 5, 1),
    "cec2025-f6": (10, 2500, 5, 1),
    "cec2025-f7": (10, 1000, 5, 1),
    "cec2025-f8": (10, 500, 5, 1),
    "cec2025-f9": (10, 5000, 10, 1),
    "cec2025-f10": (10, 5000, 20, 1),
    "cec2025-f11": (10, 5000, 5, 2),
    "cec2025-f12": (10, 5000, 5, 5),
}
COMPETITION_SETTINGS = {
    "environments": 100,
    "weight": 1,
    "height_severity": 7,
    "width_severity": 1,
    "angle_severity": math.pi / 9,
    "tau_severity": 0.2,
    "eta_severity": 10,
    "tau_range": (0.1, 1),
    "eta_range": (0, 50),
    "rotation": "anchored",
    "initial_rotation": "uniform",
}

SCENARIO_NAMES = (*LARGE_SCALE, *COMPETITION)
CHALLENGES = ("shift", "components", "frequency")
"""The parts of `challenging=True`."""
KNOWN_CHALLENGES = (*CHALLENGES, "irregularity")


def get_scenario(name: str, /, challenging: bool | str | Iterable[str] = False, **changes: Any) -> Scenario:
    """Look up a scenario by its name, in any letter case.

    Examples:
        >>> from gmpb_adapters import get_scenario
        >>> get_scenario("f1").budget
        750000
        >>> get_scenario("f1", challenging=True, environments=3).budget
        30000
        >>> get_scenario("cec2025-f5", generator="edolab-matlab").peaks
        (100, 100)

    Args:
        name: "f1" to "f15", or "cec2025-f1" to "cec2025-f12".
        challenging: True for the paper's challenging setting, or some of its three parts:
            "shift", "components" and "frequency". A fourth, "irregularity", is our reading of the paper,
            and True leaves it out.
        **changes: fields of `Scenario` to replace. They win over `challenging`.
    """
    if not isinstance(name, str):
        raise BadTypeError(f"a scenario is a name such as 'f1' or a Scenario, not {name!r}")
    fields = _standard_fields(name.strip().lower())
    scenario = Scenario.from_dict(fields | changes)
    harder: dict[str, dict[str, Any]] = {
        "shift": {"shift_severity": (3, 5)},
        "components": {"peaks": (15, 35)},
        "frequency": {"change_frequency": 200 * scenario.dimension},
        # The paper gives no values. These lie around those of the wide local optima in its Figure 2.
        # On f1 (3 environments, seeds 101 to 110) they raised E_BBC from 0.52 to 3.3 for cooperative-es and
        # from 6.3 to 18 for cooperative-pso, but not significantly for mQSO.
        "irregularity": {"tau_range": (0.4, 0.5), "eta_range": (4, 6)},
    }
    for challenge in _challenges(challenging):
        if fields["name"] in COMPETITION:
            raise BadValueError(f"the challenging setting is defined for f1 to f15, not for {fields['name']}")
        scenario = replace(scenario, **{k: v for k, v in harder[challenge].items() if k not in changes})
    return scenario


def as_scenario(scenario: Scenario | str) -> Scenario:
    """Return the scenario itself, or look it up by its name."""
    return scenario if isinstance(scenario, Scenario) else get_scenario(scenario)


def _standard_fields(name: str) -> dict[str, Any]:
    if name in LARGE_SCALE:
        groups, separable = LARGE_SCALE[name]
        return {"name": name, "groups": groups, "separable": separable}
    if name in COMPETITION:
        peaks, frequency, dimension, shift = COMPETITION[name]
        own = {"groups": (dimension,), "peaks": peaks, "change_frequency": frequency, "shift_severity": shift}
        return {"name": name, **own, **COMPETITION_SETTINGS}
    raise unknown_name("scenario", name, SCENARIO_NAMES)


def _challenges(challenging: bool | str | Iterable[str]) -> tuple[str, ...]:
    if isinstance(challenging, bool):
        return CHALLENGES if challenging else ()
    if not isinstance(challenging, Iterable):
        raise BadTypeError(
            f"challenging must be True, False or some of {KNOWN_CHALLENGES}, not {challenging!r}"
        )
    chosen = (challenging,) if isinstance(challenging, str) else tuple(challenging)
    for challenge in chosen:
        if challenge not in KNOWN_CHALLENGES:
            raise unknown_name("challenging setting", challenge, KNOWN_CHALLENGES)
    return chosen
