"""Noticing and logging changes while a stock optimizer runs."""

import math
from collections.abc import Callable
from os import PathLike
from typing import Any, Self

import numpy as np
from nevergrad.functions import ExperimentFunction

from gmpb_core.adapting.detection import Detection, require_uninformed
from gmpb_core.adapting.watcher import ChangeWatcher, OnChange
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadTypeError, BadValueError
from gmpb_core.benchmark.guard import WHOLE_RUNS_ONLY
from gmpb_nevergrad.function import CountedFunction
from gmpb_nevergrad.memory import Losses
from gmpb_nevergrad.own_run import OwnRun
from gmpb_nevergrad.probe import CandidateProbe, Constraints
from gmpb_nevergrad.regions import Bounds
from gmpb_nevergrad.wrapper import LARGEST_LOSS


class ChangeCallback(ChangeWatcher):
    """Detects changes and logs each environment. To react to them, use a `ReactiveOptimizer`.

    Examples:
        >>> import nevergrad as ng
        >>> from gmpb_adapters import Scenario
        >>> from gmpb_adapters.nevergrad import ChangeCallback, GMPBFunction
        >>> function = GMPBFunction(Scenario(groups=(3,), change_frequency=100, environments=3), seed=1)
        >>> optimizer = ng.optimizers.OnePlusOne(function.parametrization, budget=function.budget)
        >>> callback = ChangeCallback(function).register(optimizer)
        >>> best = optimizer.minimize(function)
        >>> callback.detections, len(callback.records)
        ([100, 200], 3)

    nevergrad's own `optimizer.register_callback("tell", callback)` works too, and so does "ask".

    Args:
        function: the function that the optimizer will minimise: a `GMPBFunction`, or any
            `ExperimentFunction` of your own. On yours, the sentinels' evaluations come on top of the
            optimizer's budget.
        detection: "informed", which only a `GMPBFunction` can serve; "sentinel" or a `Sentinel`; or a
            function without arguments that returns something else after each change.
        on_change: called with the record of each environment as it ends. On a function of your own it gets
            a `Stretch`.
        log: the path of a CSV file that gets a row for each.
        reaction: it can only be "none", because a callback cannot replace its optimizer.
    """

    _own_run: OwnRun | None = None

    def __init__(
        self,
        function: ExperimentFunction,
        *,
        detection: Detection = "informed",
        on_change: OnChange | None = None,
        log: str | PathLike[str] | None = None,
        reaction: str = "none",
    ) -> None:
        if not isinstance(function, ExperimentFunction):
            raise BadTypeError(
                f"expected a GMPBFunction, or ExperimentFunction(loss, parametrization), not {function!r}"
            )
        if reaction != "none":
            raise BadValueError(
                "in nevergrad a callback cannot react, since it cannot replace its optimizer; write "
                f"ReactiveOptimizer(name, function, reaction={reaction!r}).minimize(function)"
            )
        super().__init__(detection, on_change, log)
        if not isinstance(function, CountedFunction):
            require_uninformed(detection)
            self._own_run = OwnRun()
        self.function = function
        self._registered = False
        self._told_before = 0

    def register(self, optimizer: Any) -> Self:
        """Watch the run of this optimizer."""
        if self._registered:
            raise BadValueError("this callback already watches an optimizer; make a new one for each run")
        if not optimizer.num_ask:
            self._counter._require_unused()
        if self._own_run:
            self._own_run.budget = (
                math.inf if optimizer.budget is None else optimizer.budget - optimizer.num_ask
            )
            self._own_run.extends_budget = True
        optimizer.register_callback("ask", self._before_ask)
        optimizer.register_callback("tell", self._before_tell)
        self._registered, self._told_before = True, _told(optimizer)
        return self

    def __call__(self, optimizer: Any, *told: Any) -> None:
        """Register for both asks and tells. The one that is under way then reaches the new entry too."""
        if self._before_tell not in optimizer._callbacks.get("tell", ()):
            self.register(optimizer)

    @property
    def _counter(self) -> Any:
        """What keeps count of the run and of its overhead: the function itself, unless it is the user's."""
        return self._own_run or self.function

    @property
    def _box(self) -> Bounds | None:
        return None if self._own_run else (self.function.benchmark.lower, self.function.benchmark.upper)

    def _before_ask(self, optimizer: Any) -> None:
        self._look_for_change(optimizer, self._paid_losses, tuple)
        if self._own_run:
            self._own_run.count_ask()

    def _look_for_change(self, optimizer: Any, losses: Losses, violations: Callable[[], Constraints]) -> None:
        counter = self._counter
        counter.adopt()
        if self._detector is None:
            counter._require_unused(known=optimizer._num_ask + optimizer.num_tell_not_asked)
            parametrization = optimizer.parametrization
            needs_probe = self._own_run or parametrization._constraint_checkers or violations()
            probe = CandidateProbe(parametrization, self._box, losses, violations) if needs_probe else None
            self.start(counter.benchmark, probe)
        if self._detection == "informed":  # It is free, so worker threads need not wait.
            self.changed(counter.benchmark)
        else:
            with counter._paying_overhead():
                self.changed(counter.benchmark)

    def _paid_losses(self, candidates: list[Any], objective: Any = None) -> Array:
        """Evaluate candidates as overhead, with the function unless another objective is given."""
        if self._own_run:
            return self._own_run.paid_losses(candidates, self.function if objective is None else objective)
        benchmark = self.function.benchmark
        with self.function._paying_overhead():
            if objective is None:
                losses: Array = -benchmark.evaluate_to_end([_point_of(each) for each in candidates])
                return losses
            return np.array(
                [np.nan if benchmark.finished else objective(*c.args, **c.kwargs) for c in candidates], float
            ).ravel()

    def _before_tell(self, optimizer: Any, candidate: Any, loss: float, may_be_best: bool = True) -> None:
        if own := self._own_run:
            if may_be_best and loss < min(own.best_loss, LARGEST_LOSS) and candidate.satisfies_constraints():
                own.offer(candidate.value, loss)
            if own.finished and optimizer._asked <= {candidate.uid}:
                own.end_stretch()
            self.report(own)
            return
        benchmark = self.function.benchmark
        self.report(benchmark)
        accounted_for = _told(optimizer) - self._told_before + self.function.overhead
        if (
            accounted_for >= benchmark.evaluations
            and candidate.uid in optimizer._asked
            and not benchmark.finished
        ):
            raise RuntimeError(
                "the optimizer was told a value that its function never counted: it is made up, or comes "
                f"from a copy of the function, as in a process pool. {WHOLE_RUNS_ONLY}. A checkpoint must "
                "hold the optimizer and the function in one pickle"
            )


def _point_of(candidate: Any) -> Any:
    arguments = (*candidate.args, *candidate.kwargs.values())
    if len(arguments) != 1 or isinstance(arguments[0], dict):
        raise BadTypeError(
            f"a candidate of the parametrization {candidate.name} is not a point, so the function cannot "
            "re-evaluate it; pass your own objective to minimize, or choose a reaction that restarts"
        )
    return arguments[0]


def _told(optimizer: Any) -> int:
    """Count the candidates that an optimizer asked for and that have come back with a value."""
    told: int = optimizer.num_tell - optimizer.num_tell_not_asked
    return told
