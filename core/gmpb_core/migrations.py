"""What the pickles of earlier releases need in order to open. The classes know only their present form."""

from collections.abc import Callable
from typing import Any

from gmpb_core.benchmark import Benchmark, _Present
from gmpb_core.detection import _SentinelDetector
from gmpb_core.diagnosis import PartsTally
from gmpb_core.guard import CopyGuard
from gmpb_core.indicators import Result
from gmpb_core.log import RecordLog

State = dict[str, Any]
Migration = Callable[[State], State]


def migrates(kind: Any) -> Callable[[Migration], Migration]:
    """Pass the state of each unpickled object of this class through the decorated function first.

    The function also gets the states of this release, and must leave those as they are.
    """
    restore = getattr(kind, "__setstate__", lambda self, state: self.__dict__.update(state))

    def register(migrate: Migration) -> Migration:
        kind.__setstate__ = lambda self, state: restore(self, migrate(state))
        return migrate

    return register


@migrates(Result)
def _result(state: State) -> State:
    return {"scenario": None, "seed": None} | state


@migrates(Benchmark)
def _benchmark(state: State) -> State:
    """Release 0.1 had no guard."""
    if "_guard" in state:
        return state
    guard = object.__new__(CopyGuard)
    vars(guard).update(_guard({}))
    return state | {"_guard": guard}


@migrates(CopyGuard)
def _guard(state: State) -> State:
    """Up to release 0.4 a guard held a process id. Such a benchmark belongs to nobody until it is adopted."""
    if "_owner" in state:
        return state
    uncounted = state.get("_uncounted", False) or state.get("_was_marked", False)
    return vars(CopyGuard()) | {"_owner": None, "_importer": None, "_uncounted": uncounted}


@migrates(_SentinelDetector)
def _sentinel_detector(state: State) -> State:
    return {"_earlier": None} | state


@migrates(RecordLog)
def _log(state: State) -> State:
    return {"_warned": False, "_ahead": b""} | state


# The first releases kept no parts of the errors, so their tuples lack the last field.
_Present.__new__.__defaults__ = (PartsTally(),)
