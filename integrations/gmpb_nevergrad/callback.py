"""Noticing and logging changes while a stock optimizer runs."""

from os import PathLike
from typing import Any, Self

from gmpb_core.adapting.detection import Detection
from gmpb_core.adapting.watcher import ChangeWatcher
from gmpb_core.basics.errors import BadTypeError, BadValueError
from gmpb_core.benchmark.benchmark import Hook
from gmpb_core.benchmark.guard import WHOLE_RUNS_ONLY
from gmpb_nevergrad.function import GMPBFunction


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
        function: the function that the optimizer will minimise.
        detection: "informed", "sentinel" or a `Sentinel`.
        on_change: called with the record of each environment as it ends.
        log: the path of a CSV file that gets a row for each.
        reaction: it can only be "none", because a callback cannot replace its optimizer.
    """

    def __init__(
        self,
        function: GMPBFunction,
        *,
        detection: Detection = "informed",
        on_change: Hook | None = None,
        log: str | PathLike[str] | None = None,
        reaction: str = "none",
    ) -> None:
        if not isinstance(function, GMPBFunction):
            raise BadTypeError(f"expected a GMPBFunction, not {function!r}")
        if reaction != "none":
            raise BadValueError(
                "in nevergrad a callback cannot react, since it cannot replace its optimizer; write "
                f"ReactiveOptimizer(name, function, reaction={reaction!r}).minimize(function)"
            )
        super().__init__(detection, on_change, log)
        self.function = function
        self._registered = False
        self._told_before = 0

    def register(self, optimizer: Any) -> Self:
        """Watch the run of this optimizer."""
        if self._registered:
            raise BadValueError("this callback already watches an optimizer; make a new one for each run")
        if not optimizer.num_ask:
            self.function._require_unused()
        optimizer.register_callback("ask", self._before_ask)
        optimizer.register_callback("tell", self._before_tell)
        self._registered, self._told_before = True, _told(optimizer)
        return self

    def __call__(self, optimizer: Any, *told: Any) -> None:
        """Register for both asks and tells. The one that is under way then reaches the new entry too."""
        if self._before_tell not in optimizer._callbacks.get("tell", ()):
            self.register(optimizer)

    def _before_ask(self, optimizer: Any) -> None:
        self.function.adopt()
        if self._detector is None:
            self.function._require_unused(known=optimizer._num_ask + optimizer.num_tell_not_asked)
        if self._detection == "informed":  # It is free, so worker threads need not wait.
            self.changed(self.function.benchmark)
        else:
            with self.function._paying_overhead():
                self.changed(self.function.benchmark)

    def _before_tell(self, optimizer: Any, candidate: Any, loss: float) -> None:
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


def _told(optimizer: Any) -> int:
    """How many of the candidates that it asked for have come back with a value."""
    told: int = optimizer.num_tell - optimizer.num_tell_not_asked
    return told
