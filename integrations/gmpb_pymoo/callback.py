"""The callback that notices changes and reacts to them."""

import copy
from collections.abc import Callable
from os import PathLike
from typing import Any, Self

from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import Callback, CallbackCollection

from gmpb_core.benchmark import Benchmark, Hook
from gmpb_core.detection import Detection, EarlierValues
from gmpb_core.indicators import Record
from gmpb_core.reactions import NamedReaction, counters
from gmpb_core.watcher import ChangeWatcher
from gmpb_pymoo.guard import ChecksAlgorithm, checked_benchmark, copying_an_algorithm
from gmpb_pymoo.reactions import reaction_of, reactions_for
from gmpb_pymoo.reactions.base import Reactions

Reaction = str | Callable[[Algorithm], object]


class ChangeCallback(Callback, ChecksAlgorithm):
    """Notices changes after each iteration, reacts, and keeps the algorithm going for the whole budget.

    Args:
        reaction: "auto", "none", "reevaluate", "diversify", "restart", "warm-restart", or a function
            that takes the algorithm.
        detection: "informed", "sentinel" or a `Sentinel`.
        on_change: called with the record of each environment that has ended, the last one included.
        log: the path of a CSV file that gets a row for each of those records.

    Attributes:
        reaction: once the run has begun, the one that is used in place of "auto".
        restarts: how often the algorithm stopped by itself and was started again.
    """

    _reaction_restarts = 0

    def __init__(
        self,
        reaction: Reaction = "auto",
        detection: Detection = "informed",
        on_change: Hook | None = None,
        log: str | PathLike[str] | None = None,
    ) -> None:
        super().__init__()
        if isinstance(reaction, Algorithm):
            raise TypeError("pymoo was given the class; write callback=ChangeCallback(), with parentheses")
        if not callable(reaction):
            NamedReaction.parse(reaction)
        self.reaction = reaction
        self.restarts = 0
        self._watcher = ChangeWatcher(detection, on_change, log)
        self._reactions: Reactions | None = None

    @property
    def records(self) -> list[Record]:
        """The record of each environment that has ended."""
        return self._watcher.records

    @property
    def detections(self) -> list[int]:
        """The evaluation counts at which a change was noticed."""
        return self._watcher.detections

    @property
    def details(self) -> dict[str, Any]:
        """The counters and the reaction's options, as a result of `run` has them."""
        options = {} if callable(self.reaction) else NamedReaction.parse(self.reaction).options
        return counters(len(self.detections), self._reaction_restarts, self.restarts) | options

    # Of a callback's methods this is the only one that a CallbackCollection calls.
    def update(self, algorithm: Algorithm) -> None:
        """Do all that is due after an iteration."""
        benchmark = checked_benchmark(algorithm)
        reactions = self._reactions or self._begin(algorithm, benchmark)
        termination = algorithm.termination
        stopped = termination.force_termination and reactions.has_stopped(algorithm)
        if stopped:
            termination.force_termination = False
            termination.update(algorithm)
        if self._watcher.changed(benchmark):
            self._react(reactions, algorithm)
            stopped = stopped and reactions.has_stopped(algorithm)
        if stopped and not (benchmark.finished or termination.has_terminated()):
            reactions.revive(algorithm)
            self.restarts += 1
        self._watcher.report(benchmark)
        if benchmark.finished and not termination.has_terminated():
            termination.terminate()
            termination.update(algorithm)

    def _check(self, algorithm: Algorithm) -> None:
        if self._reactions is not None:
            raise ValueError("this callback has already watched another run; make a new one for each run")
        self._chosen_reaction(algorithm)

    def _before_first_evaluation(self, benchmark: Benchmark) -> None:
        self._watcher.changed(benchmark)  # Sentinels take their first values.

    def _chosen_reaction(self, algorithm: Algorithm) -> Reaction:
        return self.reaction if callable(self.reaction) else str(reaction_of(type(algorithm), self.reaction))

    def _begin(self, algorithm: Algorithm, benchmark: Benchmark) -> Reactions:
        self.reaction = self._chosen_reaction(algorithm)
        # With ask and tell, or after a warm start, this is the first that the callback sees of the run.
        first = algorithm.off if algorithm.n_iter == 1 else None
        self._watcher.start(
            benchmark, None if first is None else EarlierValues(len(first), first[0].X, -first[0].f)
        )
        self._reactions = reactions_for(type(algorithm))(algorithm)
        return self._reactions

    def _react(self, reactions: Reactions, algorithm: Algorithm) -> None:
        if callable(self.reaction):
            self.reaction(algorithm)
        else:
            self._reaction_restarts += reactions.apply(NamedReaction.parse(self.reaction), algorithm)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        # minimize copies a callback given to the algorithm's constructor, and its owner would see nothing.
        if self._reactions is None and copying_an_algorithm(memo):
            return self
        twin = memo[id(self)] = copy.copy(self)
        twin.__dict__.update(copy.deepcopy(vars(self), memo))
        return twin


class CallbackSequence(CallbackCollection):
    """Calls each member as pymoo calls a lone callback. Its own collection skips `notify`."""

    def update(self, algorithm: Algorithm) -> None:
        for callback in self.callbacks:
            callback(algorithm)
