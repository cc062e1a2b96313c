"""Marks: empty files by which a worker tells another process that it has served values.

The marks for one addressee share a folder, and each copy has its own, so that it can take back only that.
"""

import contextlib
import os
import shutil
import tempfile
from pathlib import Path

ATTEMPTS = 5


def temporary_folder() -> str | None:
    """This process's folder for temporary files, if it has one."""
    try:
        return tempfile.gettempdir()
    except FileNotFoundError:
        return None


def leave(address: str, subject: str = "", within: str | None = None) -> Path:
    """Make a mark. On another machine the addressee's temporary folder may be missing, and ours stands in."""
    root = within if within and os.access(within, os.W_OK) else tempfile.gettempdir()
    mark = Path(_folder(root, address), subject + os.urandom(8).hex())
    for _ in range(ATTEMPTS):
        mark.parent.mkdir(exist_ok=True)
        with contextlib.suppress(FileNotFoundError):  # Another process has just removed the folder.
            mark.touch()
            return mark
    raise FileNotFoundError(f"{mark.parent} is removed as soon as it is made")


def take_back(mark: Path) -> None:
    """Remove a mark, and its folder if that was the last."""
    mark.unlink(missing_ok=True)
    with contextlib.suppress(OSError):
        mark.parent.rmdir()


def found(address: str, subject: str = "", within: str | None = None, since: float = 0) -> bool:
    """Whether there is a mark for this address on this subject, made after that time."""
    root = within or temporary_folder()
    if root is None or not os.access(folder := _folder(root, address), os.F_OK):
        return False
    for mark in Path(folder).glob(f"{subject}*"):
        with contextlib.suppress(FileNotFoundError):
            if mark.stat().st_mtime >= since:
                return True
    return False


def clear(address: str, within: str | None = None) -> None:
    """Remove all marks for this address."""
    if root := within or temporary_folder():
        shutil.rmtree(_folder(root, address), ignore_errors=True)


def _folder(root: str, address: str) -> str:
    return f"{root}{os.sep}gmpb-uncounted-{address}"  # Not a Path: a run may look before every evaluation.
