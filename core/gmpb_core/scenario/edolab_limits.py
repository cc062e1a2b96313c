"""Which scenarios EDOLAB's generators can make."""

from gmpb_core.basics.errors import BadValueError
from gmpb_core.scenario.settings import Settings

MATLAB, PYTHON = "edolab-matlab", "edolab-python"

RANGE_OF_SEVERITY = {
    "shift_severity": "bounds",
    **{f"{name}_severity": f"{name}_range" for name in ("height", "width", "angle", "tau", "eta")},
}
EDOLABS_SETTINGS = {
    "weight": (1, 1),
    "rotation": "anchored",
    "initial_rotation": "uniform",
    "round_peaks": False,
}


def require_expressible(generator: str, subfunctions: int, settings: Settings) -> None:
    """Refuse a scenario that this generator cannot make. `settings` are those of its first sub-function."""
    if subfunctions > 1:
        raise BadValueError(
            f"the generator {generator!r} makes one group of variables, but this scenario has "
            f"{subfunctions:,} sub-functions; use cec2025-f1 to cec2025-f12, or the native generator. "
            "The authors' instances of f1 to f15 are not known"
        )
    for severity, limits in RANGE_OF_SEVERITY.items():
        low, high = settings.interval(limits)
        if generator == MATLAB and settings.interval(severity)[1] > high - low:
            raise BadValueError(
                f"the generator {generator!r} mirrors a value only once, so with a {severity} above the "
                f"width of {limits} ({high - low:g}) values would leave that range; lower {severity}"
            )


def require_seed(generator: str, seed: int) -> None:
    """Refuse a seed for which this generator has no instance."""
    if generator == MATLAB and seed >= 2**32:
        raise BadValueError(f"MATLAB's seeds go up to {2**32 - 1:,}, so there is no instance {seed:,}")


def foreign_settings(settings: Settings) -> list[str]:
    """Return the settings that EDOLAB lacks. With any of them, an instance is not one of EDOLAB's."""
    drawn = [name for name in ("peaks", *RANGE_OF_SEVERITY) if len(set(settings.interval(name))) > 1]
    other = [name for name, value in EDOLABS_SETTINGS.items() if getattr(settings, name) != value]
    return [f"{name}={getattr(settings, name)!r}" for name in drawn + other]
