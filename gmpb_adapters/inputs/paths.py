"""Which paths are the user's, and how a run's file writes one without giving private names away."""

import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from string import Template

from gmpb_adapters.user_code.ownership import OUR_PACKAGES, is_installed

SYSTEM = ("/bin", "/dev", "/etc", "/lib", "/lib64", "/proc", "/sbin", "/sys", "/usr", "/var/cache", "/System")
IN_HOME = (".cache", ".config/matplotlib", ".matplotlib", "Library/Caches", "AppData/Local")
IN_PYTHON = ("bin", "include", "lib", "share", "pyvenv.cfg")
FOLDER_VARIABLES = ("XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "MPLCONFIGDIR", "SYSTEMROOT")
BOOKKEEPING = ("__pycache__", ".dist-info", ".egg-info", ".run.json")
SHORTEST_VALUE = 4
"""A variable's value is not looked for inside a path if it is shorter, as "1" would be found everywhere."""


def home() -> Path:
    """Return the home folder. A container may have none, where `Path.home` would raise."""
    return Path(os.path.expanduser("~"))  # noqa: PTH111


def absolute(path: str, folder: str = "") -> str:
    """Return the path from the root. Links stay, so that pointing one elsewhere changes the input."""
    return os.path.abspath(os.path.join(folder, path))  # noqa: PTH100, PTH118


class UsersPaths:
    """Every path but those of Python, of installed packages, of the system and of caches.

    Args:
        folders: where the user works. They count also inside a folder of the system, as /usr/src/app does.
    """

    def __init__(self, folders: Iterable[str]) -> None:
        ours = (sys.modules[name].__path__[0] for name in OUR_PACKAGES if name in sys.modules)
        foreign: list[str | Path] = [
            *SYSTEM,
            *ours,
            *(home() / name for name in IN_HOME),
            *(Path(prefix, name) for prefix in (sys.prefix, sys.base_prefix) for name in IN_PYTHON),
            *filter(None, map(os.environ.get, FOLDER_VARIABLES)),
        ]
        self._is_users = dict.fromkeys(map(Path, foreign), False) | dict.fromkeys(map(Path, folders), True)

    def __contains__(self, path: str) -> bool:
        place = Path(path)
        if any(part.endswith(BOOKKEEPING) for part in place.parts):
            return False
        nearest = next((each for each in (place, *place.parents) if each in self._is_users), None)
        return (nearest is None or self._is_users[nearest]) and not is_installed(str(place.parent))


def written(path: str, folder: str, variables: Mapping[str, str]) -> str:
    """Write a path from one of the variables, or else from the working folder or from the home folder.

    Inside a path, `${NAME}` stands for a variable's value, `~` for the home folder's name and `$$` for `$`.
    """
    values = sorted(
        (
            (name, value)
            for name, value in variables.items()
            if value and name.isidentifier() and name.isascii()
        ),
        key=lambda item: (-len(item[1]), item[0]),
    )
    starts = [(f"${{{name}}}", absolute(value, folder)) for name, value in values]
    starts += [(".", folder), ("~", str(home())), ("~", str(home().resolve()))]
    place = Path(path)
    start, base = next(((start, base) for start, base in starts if place.is_relative_to(base)), ("", ""))
    if not base or Path(base) == Path(place.anchor):
        start, base = place.anchor, place.anchor
    parts = ("~" if part == home().name else part for part in place.relative_to(base).parts)
    rest = "/".join(parts).replace("$", "$$")
    for name, value in values:
        if len(value) >= SHORTEST_VALUE and "$" not in value and not any(value in each for each in variables):
            rest = rest.replace(value, f"${{{name}}}")
    return f"./{rest}" if start == "." and rest.partition("/")[0] == "~" else Path(start, rest).as_posix()


def expanded(name: str) -> str:
    """Return the absolute path that a written one stands for, here and now."""
    first, *rest = Template(name).safe_substitute(os.environ).split("/")
    parts = [
        str(home()) if first == "~" else first,
        *(home().name if p == "~" else p for p in rest),
    ]
    return absolute("/".join(parts))
