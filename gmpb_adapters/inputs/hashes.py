"""Hashes of files, of listings and of variables. A run's file holds these, and never what they stand for."""

import glob
import hashlib
import os
import stat
from pathlib import Path
from typing import NamedTuple

DIGITS = 16
REMEMBERED_BYTES = 2**20
"""A smaller file is read each time, since its times might not show an edit within one tick of the clock."""
ROUNDS = 50_000
"""A variable may hold a password, so its hash is made slow, which hinders guessing."""

remembered: dict[object, str] = {}
"""The hashes that are costly to compute. A worker passes them from each run to the next."""


class Stamp(NamedTuple):
    """What changes whenever a file is written or replaced."""

    inode: int
    size: int
    modified: int
    changed: int


def stamp_of(path: str) -> Stamp | None:
    """Return the stamp of a regular file, or None if there is none at this path."""
    try:
        status = os.stat(path)  # noqa: PTH116 (a Path for each of the code's texts would cost more)
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    return Stamp(status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def hash_of_file(path: str) -> str | None:
    """Return the hash of a file, or None if there is no regular file that can be read."""
    if (stamp := stamp_of(path)) is None:
        return None
    if (path, stamp) in remembered:
        return remembered[path, stamp]
    try:
        with Path(path).open("rb") as file:
            found = hashlib.file_digest(file, "sha256").hexdigest()[:DIGITS]
    except OSError:
        return None
    if stamp.size >= REMEMBERED_BYTES:
        remembered[path, stamp] = found
    return found


def hash_of_listing(pattern: str) -> str | None:
    """Hash the names that match an absolute pattern. Return None if there are none."""
    folder = next(each for each in Path(pattern).parents if each.is_dir())  # Its own name may hold a bracket.
    matches = glob.glob(str(Path(pattern).relative_to(folder)), root_dir=folder, recursive=True)  # noqa: PTH207
    names = sorted(match for match in matches if "__pycache__" not in match)
    return hashlib.sha256(os.fsencode("\n".join(names))).hexdigest()[:DIGITS] if names else None


def hash_of_variable(name: str, value: str | None) -> str | None:
    """Return the hash of a variable, or None if it is not set."""
    if value is None:
        return None
    if (name, value) not in remembered:
        key = hashlib.pbkdf2_hmac("sha256", os.fsencode(value), os.fsencode(name), ROUNDS)
        remembered[name, value] = key.hex()[:DIGITS]
    return remembered[name, value]
