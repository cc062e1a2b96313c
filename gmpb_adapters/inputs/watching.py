"""The hooks that tell what Python code reads: for audit events, for `os.environ` and for `sys.argv`."""

import contextlib
import functools
import os
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any

from gmpb_adapters.user_code.callers import caller_of_hook

GO_BETWEENS = ("os", "collections", "_collections_abc", "pathlib")
"""These packages read a variable or list a folder for whoever calls them."""
ENVIRON: Any = os._Environ
GET, ITERATE = ENVIRON.__getitem__, ENVIRON.__iter__

Handlers = dict[str, Callable[..., object]]
"""The handler of each event. It gets the frame that caused the event, and then the event's arguments."""

_watchers: list[Handlers] = []
_events: set[str] = set()
_settled: set[object] = set()
"""The variables and openings of files that are not reported again, because all handlers returned True."""
_lock = threading.Lock()
_paused = threading.local()


@contextlib.contextmanager
def watching(handlers: Handlers) -> Iterator[None]:
    """Call the handlers for audit events and for our own "environ.get" and "environ.list"."""
    with _lock:
        _add_audit_hook()
        _watchers.append(handlers)
        _settled.clear()
        _events.update(handlers, ["os.chdir"])
        ENVIRON.__getitem__, ENVIRON.__iter__ = _get, _iterate
    try:
        yield
    finally:
        with _lock:
            _watchers.remove(handlers)
            if not _watchers:
                _events.clear()
                ENVIRON.__getitem__, ENVIRON.__iter__ = GET, ITERATE


class _Arguments(list[str]):
    """Stands in for `sys.argv`, and reports a look at anything but the program's name."""

    def __getitem__(self, index: Any) -> Any:
        if index != 0:
            _tell("argv.get", ())
        return super().__getitem__(index)

    def __iter__(self) -> Iterator[str]:
        _tell("argv.get", ())
        return super().__iter__()

    def __contains__(self, argument: object) -> bool:
        _tell("argv.get", ())
        return super().__contains__(argument)


@contextlib.contextmanager
def watching_arguments() -> Iterator[None]:
    """Report "argv.get" to those who are watching."""
    arguments, sys.argv = sys.argv, _Arguments(sys.argv)
    try:
        yield
    finally:
        sys.argv = arguments


@functools.cache
def _add_audit_hook() -> None:
    """Add the audit hook once. Python cannot remove it, so it does nothing while nobody watches."""
    sys.addaudithook(_audit)


def _audit(event: str, arguments: tuple[Any, ...], events: set[str] = _events) -> None:
    """Pass an audit event on. `events` is an argument, because at exit the module's names are gone."""
    if event not in events:
        return
    if event == "open" and isinstance(arguments[0], str):
        if arguments not in _settled and _tell(event, arguments):
            _settled.add(arguments)
    elif event == "os.chdir":
        _settled.clear()
    else:
        _tell(event, arguments)


def _get(environ: Any, key: Any) -> Any:
    if key not in _settled and _tell("environ.get", (key,)):
        _settled.add(key)
    return GET(environ, key)


def _iterate(environ: Any) -> Any:
    _tell("environ.list", ())
    return ITERATE(environ)


def _tell(event: str, arguments: tuple[Any, ...]) -> bool:
    if getattr(_paused, "value", False):  # A handler's own reading is no input.
        return False
    _paused.value = True
    try:
        caller = caller_of_hook()
        answers = [handlers[event](caller, *arguments) for handlers in tuple(_watchers)]
        return all(answers)
    finally:
        _paused.value = False


def text_of(name: object) -> str:
    """Return an event's path or name as text, or nothing for an argument such as None."""
    return os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else ""
