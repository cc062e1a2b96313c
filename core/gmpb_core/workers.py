"""What this process is to the others: a program of its own, or a worker of one."""

import multiprocessing.process
import os
import sys
import traceback
from collections.abc import Iterator
from typing import Any

# `multiprocess` is the twin of the standard module that pathos uses. joblib and Dask use the standard one.
_PROCESS_MODULES = (multiprocessing.process.__name__, "multiprocess.process")
_IS_FORK_SERVER = any("from multiprocessing.forkserver import main" in each for each in sys.orig_argv)


class ThisProcess:
    """Kept up to date at each fork, because `os.getpid` would slow down every evaluation.

    Attributes:
        id: the id of this process.
        forks: how often it has forked.
        forked_from: the ids of the processes that it descends from by fork.
    """

    id = os.getpid()
    forks = 0
    forked_from: tuple[int, ...] = ()


def parent_id() -> int | None:
    """The id of the process that has started this one as its worker, once the worker is running."""
    parents = (module.parent_process() for module in _process_modules())
    return next((parent.pid for parent in parents if parent is not None), None)


def is_starting() -> bool:
    """Whether this is a worker that is still importing the main module or unpickling its arguments."""
    return any(getattr(module.current_process(), "_inheriting", False) for module in _process_modules())


def is_worker() -> bool:
    """Whether another process has started this one to work for it."""
    return is_starting() or parent_id() is not None or _IS_FORK_SERVER


def is_importing() -> bool:
    """Whether this thread is running the body of a module, which a worker does again after its parent."""
    for frame, _ in traceback.walk_stack(sys._getframe()):
        if frame.f_code.co_qualname == "BaseProcess._bootstrap":  # A fork has its parent's frames below this.
            return False
        if frame.f_code.co_name == "<module>" and frame.f_globals.get("__name__") != "__main__":
            return True
    return False


def has_workers() -> bool:
    """Whether this process has started workers that it has not yet seen end."""
    return bool(multiprocessing.process._children)  # type: ignore[attr-defined]


def _process_modules() -> Iterator[Any]:
    return filter(None, map(sys.modules.get, _PROCESS_MODULES))


def _count_fork() -> None:
    ThisProcess.forks += 1


def _note_new_process() -> None:
    ThisProcess.forked_from += (ThisProcess.id,)
    ThisProcess.id = os.getpid()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_count_fork, after_in_child=_note_new_process)
