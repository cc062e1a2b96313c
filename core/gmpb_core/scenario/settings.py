"""What can be set for one sub-function: its peaks, its ranges and how strongly it changes."""

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name, whole_number

Interval = float | tuple[float, float]
"""A pair (low, high), or one number for both."""

# Within these limits the kernel keeps its accuracy and no intermediate value becomes NaN.
ANY_SIZE = (-1e12, 1e12)
NOT_NEGATIVE = (0.0, 1e12)
POSITIVE = (1e-12, 1e12)
TAU_LIMITS = (-10.0, 10.0)
ETA_LIMITS = (-1e4, 1e4)

INTERVAL_LIMITS = {
    "peaks": (1, 1e12),
    "weight": POSITIVE,
    "shift_severity": NOT_NEGATIVE,
    "height_severity": NOT_NEGATIVE,
    "width_severity": NOT_NEGATIVE,
    "angle_severity": NOT_NEGATIVE,
    "tau_severity": NOT_NEGATIVE,
    "eta_severity": NOT_NEGATIVE,
    "bounds": ANY_SIZE,
    "height_range": ANY_SIZE,
    "width_range": POSITIVE,
    "angle_range": ANY_SIZE,
    "tau_range": TAU_LIMITS,
    "eta_range": ETA_LIMITS,
}
CHOICES = {"rotation": ("cumulative", "anchored", "none"), "initial_rotation": ("normal", "uniform")}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The settings of a sub-function, with the paper's defaults. Each interval is stored as a pair."""

    # Drawn once for each sub-function, uniformly from the interval.
    peaks: Interval = (5, 15)
    weight: Interval = (0.5, 3.0)
    shift_severity: Interval = (1.0, 3.0)
    height_severity: Interval = (5.0, 9.0)
    width_severity: Interval = (0.5, 1.5)
    angle_severity: Interval = (math.pi / 12, math.pi / 6)
    tau_severity: Interval = (0.05, 0.15)
    eta_severity: Interval = (1.0, 3.0)

    # The ranges in which each peak starts and stays.
    bounds: Interval = (-50.0, 50.0)
    height_range: Interval = (30.0, 70.0)
    width_range: Interval = (1.0, 12.0)
    angle_range: Interval = (-math.pi, math.pi)
    tau_range: Interval = (-0.5, 0.5)
    eta_range: Interval = (-20.0, 20.0)

    round_peaks: bool = False
    rotation: str = "cumulative"
    initial_rotation: str = "normal"

    def __post_init__(self) -> None:
        for name in INTERVAL_LIMITS:
            object.__setattr__(self, name, _checked_interval(name, getattr(self, name)))
        low, high = self.interval("bounds")
        if low == high:
            raise BadValueError(f"bounds must be a pair (low, high) with low < high, not {self.bounds!r}")
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise unknown_name(name, getattr(self, name), choices)
        if not isinstance(self.round_peaks, bool):
            raise BadTypeError(f"round_peaks must be True or False, not {self.round_peaks!r}")

    def interval(self, name: str) -> tuple[float, float]:
        """Return the two ends of the named setting."""
        low, high = getattr(self, name)
        return low, high


def _checked_interval(name: str, value: object) -> tuple[float, float]:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    ends: list[Any] = (
        list(value) if isinstance(value, Sequence) and not isinstance(value, str) else [value, value]
    )
    if len(ends) != 2 or any(isinstance(end, bool) or not isinstance(end, numbers.Real) for end in ends):
        raise BadTypeError(
            f"{name} must be a number or a pair (low, high), not {value!r}; "
            "to set it for each sub-function, use overrides"
        )
    low, high = (whole_number(name, end, 1) if name == "peaks" else float(end) for end in ends)
    least, most = INTERVAL_LIMITS[name]
    if not (least <= low <= most and least <= high <= most):
        raise BadValueError(f"{name} must lie between {least:g} and {most:g}, not {value!r}")
    if low > high:
        raise BadValueError(f"{name} must be (low, high) with low <= high, not {value!r}")
    return low, high
