"""The user's function `optimize(problem, seed, **options)`, and how its run ends."""

import copy
import inspect
import json
import os
import sys
import threading
import traceback
from collections.abc import Callable
from typing import Any

import numpy as np

from gmpb_adapters.results.run_result import MAX_DETAILS_BYTES
from gmpb_adapters.solvers.base import BuiltInSolver, Reaction
from gmpb_adapters.solvers.direction import Direction
from gmpb_adapters.solvers.forced_stop import RunOver, raise_in_handler, raise_in_thread
from gmpb_core.adapting.blackbox import SoleBlackBox
from gmpb_core.adapting.detection import Detection
from gmpb_core.adapting.problem import ChangingProblem
from gmpb_core.basics.errors import BadValueError, BudgetExhaustedError, IncompleteRunError
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.benchmark.indicators import Result
from gmpb_core.scenario.scenario import Scenario

CALLS_AFTER_THE_END = 100
FAILED_CALLS = 10_000
"""After so many calls in a row that raised an error, the function is taken to ignore them."""


class FunctionSolver(BuiltInSolver):
    """Calls the function with a `BlackBox` and the optimizer's seed."""

    def __init__(self, name: str, function: Callable[..., object], options: dict[str, Any]) -> None:
        try:
            inspect.signature(function).bind("problem", "seed", **options)
        except TypeError as error:
            raise BadValueError(
                f"{name} cannot be called as function(problem, seed, **options): {error}"
            ) from error
        self.name = name
        self._function = function
        self._options = options

    def search(
        self,
        problem: ChangingProblem,
        scenario: Scenario,
        reaction: Reaction,
        detection: Detection,
        seed: int,
    ) -> dict[str, Any]:
        return self._call(problem, _WatchedBlackBox(problem, detection, Direction(0)), seed)[0]

    def _solve_with_notes(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> tuple[Result, dict[str, Any], dict[str, Any]]:
        benchmark, direction = Benchmark(scenario, seed), Direction(scenario.change_frequency)
        details, notes = self._call(
            benchmark, _WatchedBlackBox(benchmark, detection, direction), optimizer_seed
        )
        if direction.is_downhill(scenario, seed):
            notes["minimising"] = True
        if obstacle := _why_unstorable(details):
            details, notes["details_dropped"] = {}, obstacle
        return benchmark.result(), details, notes

    def _call(
        self, benchmark: ChangingProblem, problem: "_WatchedBlackBox", seed: int
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        """Let the function use the whole budget, and return its details and the library's notes."""
        tracer = sys.gettrace()
        returned: object = None
        notes: dict[str, Any] = {}
        try:
            returned = self._function(problem, seed, **copy.deepcopy(self._options))
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            # Running into the end is a fair way to stop, whatever a framework has turned our error into.
            if not benchmark.finished:
                if problem._failures >= FAILED_CALLS:
                    raise IncompleteRunError(
                        f"{self.name} went on after {FAILED_CALLS:,} failed evaluations in a row, so it "
                        f"would never use its budget; the last one raised {problem._error}"
                    ) from error
                if not isinstance(error, BudgetExhaustedError):
                    raise
            elif not problem._failures:
                notes["error_after_end"] = type(error).__name__
                traceback.print_exc()  # Its text may hold a secret, so it goes to the user and not to a file.
        finally:
            problem._thread = None
            if problem._failures > CALLS_AFTER_THE_END:
                sys.settrace(tracer)
        if not benchmark.finished:
            raise IncompleteRunError(
                f"{self.name} returned after {benchmark.evaluations:,} of {benchmark.budget:,} evaluations; "
                "it must go on until problem.finished is true, and evaluate in this process"
                + (f". Its last evaluation raised {problem._error}" if problem._failures else "")
            )
        return dict(returned) if isinstance(returned, dict) else {}, notes

    def _own_code(self) -> list[object]:
        return [self._function, self._options]


class _WatchedBlackBox(SoleBlackBox):
    """Notes where the values are heading, and insists on the end of the run."""

    def __init__(self, benchmark: ChangingProblem, detection: Detection, direction: Direction) -> None:
        self._direction = direction
        super().__init__(benchmark, detection)
        self._failures, self._error, self._process = 0, "", os.getpid()
        self._thread: int | None = threading.get_ident()

    def evaluate(self, x: Any) -> Any:
        try:
            values = super().evaluate(x)
        except Exception as error:
            self._failures, self._error = self._failures + 1, repr(error)
            patience = CALLS_AFTER_THE_END if isinstance(error, BudgetExhaustedError) else FAILED_CALLS
            if self._failures < patience or os.getpid() != self._process:
                raise
            # It may swallow this too, as a bare `except` or a pool of threads does.
            if self._failures > patience and threading.get_ident() == self._thread:
                raise_in_handler(FunctionSolver._call)
            elif self._failures > 10 * patience and self._failures % patience == 0 and self._thread:
                raise_in_thread(self._thread)
            raise RunOver(f"the run is over: {error}") from error
        self._failures = 0
        if self._direction.watching:
            self._direction.note(values)
        return values


def _why_unstorable(details: dict[str, Any]) -> str | None:
    """Return the reason why a run's file cannot hold these details, if there is one."""
    try:
        size = len(json.dumps(details, skipkeys=True, default=_plain))
    except (RecursionError, ValueError):
        return "they contain themselves, or are nested too deeply for JSON"
    if size > MAX_DETAILS_BYTES:
        return f"they take {size:,} bytes, over the limit of {MAX_DETAILS_BYTES:,}"
    return None


def _plain(value: Any) -> object:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)
