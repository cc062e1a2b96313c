"""The one place that asks who has called: Python tells a hook what is read or imported, but not by whom."""

import sys
from types import FrameType

from gmpb_adapters.user_code.ownership import package_of


def caller_of_hook() -> FrameType:
    """Return the frame that set a hook off. Call this from a function that the hook calls directly."""
    hook = sys._getframe(2)
    return hook.f_back or hook


def first_outside(frame: FrameType, packages: tuple[str, ...], function: str = "") -> FrameType:
    """Return the nearest frame, from this one outwards, that belongs to none of the packages.

    A function with the name `function` is passed over too, and so are the functions inside it.
    """
    while frame.f_back and (
        package_of_frame(frame) in packages or frame.f_code.co_qualname.partition(".")[0] == function
    ):
        frame = frame.f_back
    return frame


def package_of_frame(frame: FrameType) -> str:
    """Return the package of a frame's code. What `exec` runs without a module counts as the script's."""
    return package_of(frame.f_globals.get("__name__") or "__main__")
