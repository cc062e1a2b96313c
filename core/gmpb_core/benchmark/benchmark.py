"""The benchmark: it alone owns the clock and the score."""

import copy
import threading
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar, NamedTuple, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from gmpb_core.basics.arrays import Array, Batch, Indices, Point, UnknownShape
from gmpb_core.basics.errors import BadTypeError, BudgetExhaustedError, IncompleteRunError, whole_number
from gmpb_core.benchmark.guard import CopyGuard
from gmpb_core.benchmark.indicators import Record, Result, Tally, trace_checkpoints
from gmpb_core.generation.dynamics import Dynamics, State
from gmpb_core.generation.recorded import RecordedDynamics
from gmpb_core.generation.streams import GENERATOR_VERSION
from gmpb_core.kernel.scans import NOT_FINITE, count_outside
from gmpb_core.landscape.diagnosis import PartsTally
from gmpb_core.landscape.landscape import Landscape
from gmpb_core.landscape.points import as_points, require_finite
from gmpb_core.scenario.catalog import as_scenario
from gmpb_core.scenario.scenario import Scenario

Hook = Callable[[Record], object]


class _Present(NamedTuple):
    """Where the run stands. A change replaces it in one assignment, which Ctrl-C cannot split."""

    state: State
    landscape: Landscape
    tally: Tally
    records: tuple[Record, ...]
    parts: PartsTally  # Not in the records, which callbacks hand out during the run.


class Benchmark:
    """One run on one instance. Evaluation k, from 0, belongs to environment `k // change_frequency`.

    Threads may share a benchmark. A copy or a pickle continues exactly, on a clock of its own and
    without the original's hooks. In another process it gives no values until you call `adopt` there.

    Examples:
        >>> import numpy as np
        >>> from gmpb_adapters import Benchmark, get_scenario
        >>> benchmark = Benchmark(get_scenario("f1", environments=3, change_frequency=200), seed=1)
        >>> rng = np.random.default_rng(0)
        >>> while not benchmark.finished:
        ...     values = benchmark.evaluate(rng.uniform(-50, 50, (100, benchmark.dimension)))
        >>> benchmark.result().evaluations
        600

    Args:
        scenario: a `Scenario`, or a name such as "f1".
        seed: picks the instance. With the scenario it fixes every landscape.
    """

    # `gmpb plot` puts a tally here that also keeps the points.
    _new_tally: ClassVar[Callable[[float, int, Indices], Tally]] = Tally
    # The name of a detection other than informed, once one has watched this run.
    _detection: str | None = None

    def __init__(self, scenario: Scenario | str, seed: int) -> None:
        scenario, seed = as_scenario(scenario), whole_number("seed", seed, 0)
        self._start(scenario, seed, Dynamics(scenario, seed))

    @classmethod
    def from_landscapes(
        cls,
        landscapes: Iterable[Landscape | Mapping[str, Any]],
        change_frequency: int,
        *,
        bounds: tuple[float, float] = (-50.0, 50.0),
    ) -> Self:
        """Return a benchmark that plays back landscapes which were recorded, for example from other code.

        Pass it to `GMPBProblem` or `GMPBFunction` in place of a scenario and a seed.

        Examples:
            >>> from gmpb_adapters import Benchmark
            >>> landscapes = [Benchmark("f1", seed).landscape for seed in (1, 2)]
            >>> Benchmark.from_landscapes(landscapes, change_frequency=5000).budget
            10000

        Args:
            landscapes: one for each environment, as a `Landscape` or as what `Landscape.from_dict` takes.
            change_frequency: the number of evaluations in each environment.
            bounds: the lower and the upper bound of every variable.
        """
        dynamics = RecordedDynamics(landscapes, change_frequency, bounds)
        benchmark = object.__new__(cls)
        benchmark._start(dynamics.scenario, 0, dynamics)
        return benchmark

    @property
    def scenario(self) -> Scenario:
        """The scenario of this instance."""
        return self._scenario

    @property
    def seed(self) -> int:
        """The seed of this instance; 0 for recorded landscapes."""
        return self._seed

    @property
    def dimension(self) -> int:
        """The number of variables."""
        return len(self._lower)

    @property
    def lower(self) -> Array:
        """The lower bound of each variable."""
        return self._lower.copy()

    @property
    def upper(self) -> Array:
        """The upper bound of each variable."""
        return self._upper.copy()

    @property
    def change_frequency(self) -> int:
        """The number of evaluations in each environment."""
        return self._scenario.change_frequency

    @property
    def budget(self) -> int:
        """The number of evaluations in the whole run."""
        return self._scenario.budget

    @property
    def evaluations(self) -> int:
        """The number of evaluations counted so far. It never passes the budget."""
        present = self._present
        return present.state.environment * self._scenario.change_frequency + present.tally.used

    @property
    def environment(self) -> int:
        """The index of the environment of the next evaluation; after the end, of the last one."""
        return self._present.state.environment

    @property
    def finished(self) -> bool:
        """Whether the last environment has ended."""
        if len(self._present.records) == self._scenario.environments:
            return True
        self._guard.require_progress(self)
        return False

    @property
    def landscape(self) -> Landscape:
        """The present environment, for analysis. An optimizer that reads it is cheating."""
        return self._present.landscape

    @property
    def records(self) -> tuple[Record, ...]:
        """One record for each environment that has ended."""
        return self._present.records

    def adopt(self) -> None:
        """Declare that the whole run has moved to this process, so that this copy gives values here.

        Call it after you load a pickled benchmark in another program, or in a worker that makes the whole
        run. The score is then this copy's. The original learns nothing of its evaluations, so never call it
        in a worker that only evaluates points for another process.
        """
        self._guard.adopt()

    def on_change(self, hook: Hook) -> Hook:
        """Call `hook(record)` as each environment ends, the last one included. Usable as a decorator.

        The hook sees the benchmark just after the change, and may not evaluate it. If it raises, the
        other hooks still run and the whole batch is counted before `evaluate` raises that error.
        """
        if not callable(hook):
            raise BadTypeError(f"a hook must be a function that takes a record, not {hook!r}")
        self._hooks.append(hook)
        return hook

    @overload
    def evaluate(self, x: UnknownShape) -> Any: ...
    @overload
    def evaluate(self, x: Point) -> float: ...
    @overload
    def evaluate(self, x: Batch) -> Array: ...
    def evaluate(self, x: Any) -> float | Array:
        """Count and evaluate a point of shape (d,), giving a float, or a batch (n, d), giving an array.

        Higher is better. Rows past the budget get values from the last landscape and count for nothing.

        Raises:
            BudgetExhaustedError: if the run had ended before this call.
            RuntimeError: if the benchmark belongs to another process.
            ValueError, TypeError: for anything but finite points of the right shape. No budget is used.
        """
        return self._evaluate(x, refuse_after_end=True)

    def evaluate_to_end(self, x: ArrayLike) -> Any:
        """Like `evaluate`, but a call after the end is served too, uncounted.

        This is for adapters, whose frameworks cannot stop in the middle of a generation.
        """
        return self._evaluate(x, refuse_after_end=False)

    def result(self, partial: bool = False) -> Result:
        """Return the score. With `partial`, an unfinished run is scored on the environments that have ended.

        Raises:
            IncompleteRunError: if the run is unfinished and `partial` is false.
        """
        self._guard.require_all_counted()
        with self._lock:
            if not (self.finished or partial):
                raise IncompleteRunError(
                    f"only {self.evaluations:,} of {self.budget:,} evaluations were made, so there is no "
                    "score. Usually the optimizer stopped early: with pymoo, pass problem.termination() to "
                    "minimize, and with nevergrad, pass budget=function.budget. Or it evaluated a copy: "
                    "after a checkpoint, the score is in res.problem or optimizer.function. "
                    "result(partial=True) scores the environments that have ended"
                )
            parts = self._present.parts  # An earlier release's checkpoint lacks its first parts.
            diagnosed = len(parts.totals) == self._scenario.environments
            return Result(
                records=self.records,
                evaluations=self.evaluations,
                complete=self.finished,
                out_of_bounds=self._out_of_bounds,
                change_frequency=self.change_frequency,
                generator_version=GENERATOR_VERSION,
                scenario=self._scenario,
                seed=self._seed,
                diagnosis=parts.diagnosis() if diagnosed else None,
            )

    def _start(self, scenario: Scenario, seed: int, dynamics: Dynamics | RecordedDynamics) -> None:
        self._scenario, self._seed, self._dynamics = scenario, seed, dynamics
        self._lower, self._upper = dynamics.box()
        self._checkpoints = trace_checkpoints(scenario.change_frequency)
        self._present = self._begin(dynamics.start(), (), PartsTally())
        self._out_of_bounds = 0
        self._guard = CopyGuard()
        self._detach()

    def _unused(self) -> Self:
        """Return the same instance at evaluation 0."""
        twin = object.__new__(type(self))
        twin._start(self._scenario, self._seed, self._dynamics)
        return twin

    def _evaluate(self, x: ArrayLike, refuse_after_end: bool) -> float | Array:
        self._guard.require_owner()
        points, single = as_points(x, len(self._lower))
        outside = count_outside(points, self._lower, self._upper)
        if outside == NOT_FINITE:
            require_finite(points)
        with self._lock:
            if self._threads_in_hooks and threading.get_ident() in self._threads_in_hooks:
                raise RuntimeError(
                    "a hook may only read the benchmark, since an evaluation here would enter the score; "
                    "benchmark.landscape.evaluate is not counted"
                )
            present = self._present
            if present.tally.used + len(points) < self._scenario.change_frequency:
                values = present.landscape._values(points)
                present.tally.add(points, values)
                self._out_of_bounds += outside
            elif refuse_after_end and self.finished:
                raise BudgetExhaustedError(
                    f"all {self.budget:,} evaluations have been made; stop when benchmark.finished is true, "
                    "and make a new benchmark for a new run"
                )
            else:
                values = self._evaluate_piecewise(points)
        return values.item() if single else values

    def _evaluate_piecewise(self, points: Array) -> Array:
        """Evaluate a batch within which a change or the end falls."""
        values = np.empty(len(points))
        failures: list[Exception] = []
        done = 0
        while done < len(points) and not self.finished:
            landscape, tally = self._present.landscape, self._present.tally
            rows = slice(done, min(done + self.change_frequency - tally.used, len(points)))
            values[rows] = landscape._values(points[rows])
            used = tally.add(points[rows], values[rows])
            self._out_of_bounds += count_outside(points[rows], self._lower, self._upper)
            done = rows.stop
            if used == self.change_frequency:
                self._end_environment()
                failures += self._call_hooks()
        values[done:] = self.landscape._values(points[done:])
        if failures:
            for other in failures[1:]:
                failures[0].add_note(f"a hook also raised {other!r}")
            raise failures[0]
        return values

    def _begin(self, state: State, records: tuple[Record, ...], parts: PartsTally) -> _Present:
        landscape = Landscape(state.peaks, self._scenario.width_exponent)
        tally = Benchmark._new_tally(landscape.optimum_value, self.dimension, self._checkpoints)
        return _Present(state, landscape, tally, records, parts)

    def _end_environment(self) -> None:
        present = self._present
        records = (*present.records, present.tally.record(present.state.environment))
        parts = present.parts.plus(present.landscape.diagnose(records[-1].best_position))
        if len(records) == self._scenario.environments:
            self._present = present._replace(records=records, parts=parts)
        else:
            self._present = self._begin(self._dynamics.change(present.state), records, parts)

    def _call_hooks(self) -> list[Exception]:
        failures = []
        for hook in tuple(self._hooks):
            try:
                self._call_hook(hook, self.records[-1])
            except Exception as failure:  # noqa: BLE001 (raised once the batch is counted)
                failures.append(failure)
        return failures

    def _call_hook(self, hook: Hook, record: Record) -> None:
        """Call a hook and refuse its evaluations. Other threads may still evaluate."""
        self._threads_in_hooks.append(threading.get_ident())
        try:
            hook(record)
        finally:
            self._threads_in_hooks.remove(threading.get_ident())

    def _detach(self) -> None:
        """Create the lock and the list of hooks, which a copy does not share."""
        self._lock = threading.RLock()
        self._hooks: list[Hook] = []
        self._threads_in_hooks: list[int] = []

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            state = {name: value for name, value in vars(self).items() if name not in ("_lock", "_hooks")}
            state["_present"] = self._present._replace(tally=copy.deepcopy(self._present.tally))
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._detach()

    def __copy__(self) -> Self:
        # Only the tally and the guard are ever written to. The rest is shared.
        twin = object.__new__(type(self))
        twin.__setstate__(self.__getstate__() | {"_guard": copy.copy(self._guard)})
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return copy.copy(self)

    def __repr__(self) -> str:
        return (
            f"<Benchmark {self._scenario.name}, seed {self._seed}, {self.evaluations:,} of {self.budget:,}>"
        )


def as_benchmark(source: Benchmark | Scenario | str, seed: int | None) -> Benchmark:
    """Return the benchmark that an adapter wraps: the given one, or a new one from a scenario and a seed."""
    if not isinstance(source, Benchmark):
        if seed is None:
            raise BadTypeError("a scenario needs a seed to pick the instance, as in seed=1")
        return Benchmark(source, seed)
    if seed is not None:
        raise BadTypeError("a Benchmark is one instance already, so leave the seed out")
    return source
