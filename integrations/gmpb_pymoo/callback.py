"""The callback that notices changes and reacts to them."""

import copy
from collections.abc import Callable
from os import PathLike
from typing import Any, Self

from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import Callback
from pymoo.core.population import Population

from gmpb_core.adapting.detection import Detection, EarlierValues
from gmpb_core.adapting.reactions import NamedReaction, counters
from gmpb_core.adapting.watcher import ChangeWatcher
from gmpb_core.basics.errors import BadTypeError, BadValueError
from gmpb_core.benchmark.benchmark import Benchmark, Hook
from gmpb_core.benchmark.indicators import Record
from gmpb_pymoo.callback_tree import RunCallback
from gmpb_pymoo.checkpoints import Resumer
from gmpb_pymoo.guard import checked_benchmark, copying_an_algorithm, expect_callback
from gmpb_pymoo.reactions import reaction_of, reactions_for
from gmpb_pymoo.reactions.base import Reactions

Reaction = str | Callable[[Algorithm], object]


class ChangeCallback(Callback, RunCallback):
    """Notices changes after each iteration, reacts, and keeps the algorithm going for the whole budget.

    Examples:
        >>> from pymoo.algorithms.soo.nonconvex.de import DE
        >>> from pymoo.optimize import minimize
        >>> from gmpb_adapters import get_scenario
        >>> from gmpb_adapters.pymoo import ChangeCallback, GMPBProblem
        >>> problem = GMPBProblem(get_scenario("f1", change_frequency=100, environments=3), seed=1)
        >>> callback = ChangeCallback(reaction="warm-restart(spread=0.05)")
        >>> _ = minimize(problem, DE(pop_size=20), problem.termination(), callback=callback, seed=1)
        >>> callback.detections
        [100, 200]
        >>> callback.details
        {'detections': 2, 'restarts': 2, 'revivals': 0, 'spread': 0.05}

    Args:
        reaction: "auto", "none", "reevaluate", "diversify", "restart", "warm-restart", or a function
            that takes the algorithm. Options go in parentheses, as in "diversify(share=0.5)".
        detection: "informed", "sentinel" or a `Sentinel`.
        on_change: called with the record of each environment that has ended, the last one included.
        log: the path of a CSV file that gets a row for each of those records.

    Attributes:
        reaction: once the run has begun, the one that is used in place of "auto".
    """

    # Kept here and not in local variables, so that a checkpoint taken by `on_change` has them.
    _iteration: int | None = None
    _answered = 0
    _stopped = False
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
            raise BadTypeError("pymoo was given the class; write callback=ChangeCallback(), with parentheses")
        if not callable(reaction):
            NamedReaction.parse(reaction)
        self.reaction = reaction
        self._revivals = 0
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
    def reaction_restarts(self) -> int:
        """How often a named reaction started the algorithm afresh after a change."""
        return self._reaction_restarts

    @property
    def revivals(self) -> int:
        """How often the algorithm was started again with no change, because it had stopped by itself."""
        return self._revivals

    @property
    def details(self) -> dict[str, Any]:
        """The counters and the reaction's options, as a result of `run` has them."""
        options = {} if callable(self.reaction) else NamedReaction.parse(self.reaction).options
        return counters(len(self.detections), self.reaction_restarts, self.revivals) | options

    # Of a callback's methods this is the only one that a CallbackCollection calls.
    def update(self, algorithm: Algorithm) -> None:
        """Do all that is due after an iteration."""
        benchmark = checked_benchmark(algorithm)
        reactions = self._reactions or self._begin(algorithm, benchmark)
        Resumer.of(algorithm).callbacks.add(self)
        termination = algorithm.termination
        self._iteration, self._answered = algorithm.n_iter, len(self.detections)
        self._stopped = termination.force_termination and reactions.has_stopped(algorithm)
        if self._stopped:
            termination.force_termination = False
            termination.update(algorithm)
        self._watcher.changed(benchmark)
        self._answer(reactions, algorithm)

    def _answer(self, reactions: Reactions, algorithm: Algorithm) -> None:
        """React, revive, report and end the run, as far as each is due. A second call finds nothing to do."""
        benchmark, termination = algorithm.problem.benchmark, algorithm.termination
        if self._answered < len(self.detections) and not benchmark.finished:
            self._answered = len(self.detections)
            self._react(reactions, algorithm)
            self._stopped = self._stopped and reactions.has_stopped(algorithm)
        if self._stopped and not (benchmark.finished or termination.has_terminated()):
            self._stopped = False
            reactions.revive(algorithm)
            self._revivals += 1
        self._iteration = algorithm.n_iter  # A restart of NRBO has set it back.
        self._watcher.report(benchmark)
        if benchmark.finished and not termination.has_terminated():
            termination.terminate()
            termination.update(algorithm)

    def _resume(self, algorithm: Algorithm) -> None:
        if self._reactions is None or self._iteration != algorithm.n_iter:
            self.update(algorithm)
        else:
            self._watcher.report(algorithm.problem.benchmark)
            self._answer(self._reactions, algorithm)

    def _check(self, algorithm: Algorithm) -> None:
        if self._watcher.started:
            raise BadValueError("this callback has already watched another run; make a new one for each run")
        self._chosen_reaction(algorithm)

    def _before_first_evaluation(self, benchmark: Benchmark) -> None:
        self._watcher.changed(benchmark)  # Sentinels take their first values.

    def _chosen_reaction(self, algorithm: Algorithm) -> Reaction:
        return self.reaction if callable(self.reaction) else str(reaction_of(type(algorithm), self.reaction))

    def _begin(self, algorithm: Algorithm, benchmark: Benchmark) -> Reactions:
        self.reaction = self._chosen_reaction(algorithm)
        # With ask and tell, or after a warm start, this is the first that the callback sees of the run.
        first = algorithm.off if algorithm.n_iter == 1 else None
        self._watcher.start(benchmark, None if first is None else _earlier_values(first))
        self._reactions = reactions_for(type(algorithm))(algorithm)
        return self._reactions

    def _react(self, reactions: Reactions, algorithm: Algorithm) -> None:
        if callable(self.reaction):
            self.reaction(algorithm)
        else:
            self._reaction_restarts += reactions.apply(NamedReaction.parse(self.reaction), algorithm)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        # minimize copies a callback given to the algorithm's constructor, and its owner would see nothing.
        if not self._watcher.started and copying_an_algorithm(memo):
            expect_callback(memo)
            return self
        twin = memo[id(self)] = copy.copy(self)
        twin.__dict__.update(copy.deepcopy(vars(self), memo))
        return twin


def _earlier_values(population: Population) -> EarlierValues:
    member = population[0]
    # pymoo's wrappers keep the problem's own value under that name.
    return EarlierValues(len(population), member.X, -member.data.get("__F__", member.F)[-1])
