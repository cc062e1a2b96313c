"""Paths as users write them."""

from os import PathLike
from pathlib import Path

AnyPath = str | PathLike[str]


def as_path(path: AnyPath) -> Path:
    """Return the path with a leading `~` expanded, which a shell does only in some places."""
    try:
        return Path(path).expanduser()
    except RuntimeError:  # There is no such user, so the tilde is part of a name, as in ~draft.
        return Path(path)
