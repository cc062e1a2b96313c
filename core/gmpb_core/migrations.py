"""What the pickles of earlier releases need in order to open. The classes know only their present form."""

import importlib.util
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

from gmpb_core.adapting import blackbox, detection, global_random, log, watcher
from gmpb_core.adapting.log import ENVIRONMENT_COLUMNS, RecordLog
from gmpb_core.adapting.sentinels import BoxProbe, SentinelDetector
from gmpb_core.adapting.watcher import ChangeWatcher
from gmpb_core.basics import errors
from gmpb_core.benchmark import benchmark, guard, indicators
from gmpb_core.benchmark.benchmark import Benchmark, _Present
from gmpb_core.benchmark.guard import CopyGuard
from gmpb_core.benchmark.indicators import Result
from gmpb_core.generation import dynamics, recorded
from gmpb_core.kernel import peaks
from gmpb_core.landscape import diagnosis, landscape
from gmpb_core.landscape.diagnosis import PartsTally
from gmpb_core.scenario import scenario, settings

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


def has_moved(old_name: str, module: ModuleType) -> None:
    """Let pickles find a module's classes under its earlier name, which may now be that of a folder."""
    if importlib.util.find_spec(old_name) is None:
        sys.modules[old_name] = module
    else:
        classes = {name: value for name, value in vars(module).items() if isinstance(value, type)}
        vars(importlib.import_module(old_name)).update(classes)


# Up to release 0.4 these lay at the top of the package.
for _module in (
    *(benchmark, blackbox, detection, diagnosis, dynamics, errors, global_random, guard, indicators),
    *(landscape, log, peaks, recorded, scenario, settings, watcher),
):
    has_moved(f"gmpb_core.{_module.__name__.rpartition('.')[2]}", _module)


@migrates(Result)
def _result(state: State) -> State:
    return {"scenario": None, "seed": None} | state


@migrates(dynamics.Dynamics)
def _dynamics(state: State) -> State:
    """Give the native generator to the dynamics of release 0.1, which had no other."""
    return {"_generator": scenario.NATIVE} | state


@migrates(Benchmark)
def _benchmark(state: State) -> State:
    """Give a guard to a benchmark of release 0.1, which had none."""
    if "_guard" in state:
        return state
    unowned = object.__new__(CopyGuard)
    vars(unowned).update(_guard({}))
    return state | {"_guard": unowned}


@migrates(CopyGuard)
def _guard(state: State) -> State:
    """Leave a benchmark of release 0.4 or earlier without an owner. Its guard held a process id."""
    if "_owner" in state:
        return state
    uncounted = state.get("_uncounted", False) or state.get("_was_marked", False)
    return vars(CopyGuard()) | {"_owner": None, "_importer": None, "_uncounted": uncounted}


vars(detection).update(_SentinelDetector=SentinelDetector)


@migrates(SentinelDetector)
def _sentinel_detector(state: State) -> State:
    """Up to release 0.4, sentinels evaluated only the benchmark, and had one value each."""
    if "_probe" in state:
        return state
    run, values = state.pop("_benchmark"), state.pop("_values")
    added = {"_earlier": None, "_tolerance": 0.0, "_rounded_rows": 0, "_rng": np.random.default_rng(0)}
    column = None if values is None else values[:, None]
    return added | state | {"_run": run, "_probe": BoxProbe(run), "_values": column}


@migrates(ChangeWatcher)
def _watcher(state: State) -> State:
    return {"_run" if name == "_benchmark" else name: value for name, value in state.items()}


@migrates(RecordLog)
def _log(state: State) -> State:
    return {"_warned": False, "_ahead": b"", "_columns": ENVIRONMENT_COLUMNS} | state


# The first releases kept no parts of the errors, so their tuples lack the last field.
_Present.__new__.__defaults__ = (PartsTally(),)
