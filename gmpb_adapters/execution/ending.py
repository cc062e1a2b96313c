"""Ending a run's process as a Python program ends, so that nothing that the user's code wrote is lost."""

import atexit
import contextlib
import ctypes
import gc
import io
import sys
import weakref
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

from gmpb_adapters.user_code.ownership import is_users

FILE = io.IOBase.__mro__[1]
"""The base of all file objects. Unlike `IOBase` it is not abstract, so it is quick to test for."""
STANDARD_ERROR = 2
PLAIN_FILES = (io.FileIO, io.BufferedWriter, io.BufferedRandom, io.TextIOWrapper)

_frozen_files: list[Any] = []


def freeze() -> None:
    """Prepare for a fork, so that it neither writes the buffers again nor copies the memory.

    A fork's collector would touch every object. Frozen ones are hidden from it, so the files are noted first.
    """
    _frozen_files.extend(_unfrozen_files())
    gc.freeze()
    flush_files()


def flush_files() -> None:
    """Write out the buffers of all open files, those of C's library too."""
    for file in (*_frozen_files, *_unfrozen_files(), sys.stdout):
        with contextlib.suppress(OSError, ValueError):  # It is closed, or will report its error as it closes.
            file.flush()
    if sys.platform != "win32":
        ctypes.CDLL(None).fflush(None)


def finish_files() -> None:
    """Flush all files and close the streams. Python's collector may close the file beneath a stream first."""
    flush_files()
    for file in _unfrozen_files():
        if not isinstance(file, PLAIN_FILES):
            file.close()


def has_open_stream() -> bool:
    """Return whether an open file, such as a gzip stream, still has to write its ending as it closes."""
    return not all(isinstance(file, PLAIN_FILES) for file in _unfrozen_files())


@contextlib.contextmanager
def users_exit_handlers() -> Iterator[list[object]]:
    """Collect the exit handlers that are registered while the context is open, and may be the user's.

    A library's own function without arguments tidies up that library, which every fork may do.
    """
    found: list[object] = []
    register: Callable[..., Any] = atexit.register

    def noting(handler: Any, /, *arguments: Any, **keywords: Any) -> Any:
        if arguments or keywords or not _is_library_function(handler):
            found.append(handler)
        return register(handler, *arguments, **keywords)

    atexit.register = noting
    try:
        yield found
    finally:
        atexit.register = register


def leave_finalizers_to_parent() -> None:
    """Keep a fork from removing what later runs need, such as a temporary folder that a module has made."""
    for finalizer in list(weakref.finalize._registry):  # type: ignore[attr-defined]
        finalizer.atexit = False


def _is_library_function(handler: object) -> bool:
    """Return whether it belongs to a library's module or class, rather than to an object such as a file."""
    is_unbound = isinstance(getattr(handler, "__self__", None), type | ModuleType | None)
    module = getattr(handler, "__module__", None) or "__main__"
    return is_unbound and hasattr(handler, "__qualname__") and not is_users(module)


def _unfrozen_files() -> list[Any]:
    found = []
    for each in gc.get_objects():
        if issubclass(type(each), FILE):
            with contextlib.suppress(OSError, ValueError, AttributeError):  # It is closed, or only in memory.
                if each.writable() and each.fileno() > STANDARD_ERROR:
                    found.append(each)
    return found
