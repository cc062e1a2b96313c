"""Which process this is, and whether it is a worker that repeats the top level of its parent's modules."""

import importlib._bootstrap
import multiprocessing.process
import os
import sys
import threading
from typing import Any

STARTING = "<start of the worker>"
"""Stands for the main module, which a spawned worker runs again before it takes any work."""

# `multiprocess` is the twin of the standard module that pathos uses. joblib and Dask use the standard one.
_PROCESS_MODULES = (multiprocessing.process.__name__, "multiprocess.process")


class ThisProcess:
    """Facts that are kept up to date at each fork.

    Attributes:
        token: a random name. Unlike a process id, it is never used again, here or on another machine.
        forks: how often this process has forked.
        inherited_imports: the imports that were under way in its parent at the fork. They never end here.
    """

    token = os.urandom(16).hex()
    forks = 0
    inherited_imports: frozenset[str] = frozenset()


def repeated_imports() -> frozenset[str]:
    """In a worker, return the modules whose top level this thread is running. Elsewhere, return none."""
    modules = _process_modules()
    if any(getattr(module.current_process(), "_inheriting", False) for module in modules):
        return frozenset({STARTING})
    if all(module.parent_process() is None for module in modules):
        return frozenset()
    return _imports(threading.get_ident()) - ThisProcess.inherited_imports


def any_under_way(imports: frozenset[str]) -> bool:
    """Return whether any thread is still running one of these repeated imports."""
    return bool(imports & (repeated_imports() | _imports()))


def _imports(thread: int | None = None) -> frozenset[str]:
    """Return the modules that this thread, or any thread, is importing. Python holds a lock for each."""
    references = importlib._bootstrap._module_locks.copy()  # type: ignore[attr-defined]
    owners = {name: getattr(reference(), "owner", None) for name, reference in references.items()}
    return frozenset(name for name, owner in owners.items() if owner is not None and thread in (None, owner))


def _process_modules() -> list[Any]:
    return [
        sys.modules[name] for name in _PROCESS_MODULES if hasattr(sys.modules.get(name), "parent_process")
    ]


def _count_fork() -> None:
    ThisProcess.forks += 1


def _become_new_process() -> None:
    ThisProcess.token, ThisProcess.inherited_imports = os.urandom(16).hex(), _imports()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_count_fork, after_in_child=_become_new_process)
