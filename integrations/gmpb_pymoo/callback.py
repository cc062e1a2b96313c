"""The callback that notices changes and reacts to them."""

import copy
from collections.abc import Callable
from os import PathLike
from typing import Any, Self

from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import Callback

from gmpb_core.adapting.detection import Detection, require_uninformed
from gmpb_core.adapting.problem import Run
from gmpb_core.adapting.reactions import NamedReaction, counters
from gmpb_core.adapting.watcher import ChangeWatcher, OnChange, reuse_error
from gmpb_core.basics.errors import BadTypeError
from gmpb_pymoo.callback_tree import RunCallback
from gmpb_pymoo.checkpoints import Resumer
from gmpb_pymoo.cma_stream import check_settings, raise_swallowed_error
from gmpb_pymoo.guard import checked_benchmark, copying_an_algorithm, expect_callback, is_guarded
from gmpb_pymoo.own_run import OwnRun
from gmpb_pymoo.probe import AlgorithmProbe, earlier_values, needs_probe
from gmpb_pymoo.reactions import reaction_of, reactions_for
from gmpb_pymoo.reactions.base import Reactions

Reaction = str | Callable[[Algorithm], object]


class ChangeCallback(Callback, RunCallback):
    """Notices changes after each iteration, reacts, and keeps the algorithm going for the whole budget.

    The problem is a `GMPBProblem`, or any problem of your own that has one objective and bounds.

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
        detection: "informed", which only a `GMPBProblem` can serve; "sentinel" or a `Sentinel`; or a
            function without arguments that returns something else after each change.
        on_change: called with the record of each environment that has ended, the last one included. On a
            problem of your own it gets a `Stretch`.
        log: the path of a CSV file that gets a row for each of those records.

    Attributes:
        reaction: once the run has begun, the one that is used in place of "auto".
    """

    # Kept here and not in local variables, so that a checkpoint taken by `on_change` has them.
    _iteration: int | None = None
    _answered = 0
    _stopped = False
    _reaction_restarts = 0
    _own_run: OwnRun | None = None

    def __init__(
        self,
        reaction: Reaction = "auto",
        detection: Detection = "informed",
        on_change: OnChange | None = None,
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
    def records(self) -> list[Any]:
        """The record of each environment, or each stretch, that has ended."""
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
        run = checked_benchmark(algorithm) if is_guarded(algorithm.problem) else self._follow(algorithm)
        reactions = self._reactions or self._begin(algorithm)
        Resumer.of(algorithm).callbacks.add(self)
        termination = algorithm.termination
        self._iteration, self._answered = algorithm.n_iter, len(self.detections)
        self._stopped = termination.force_termination and reactions.has_stopped(algorithm)
        if self._stopped:
            termination.force_termination = False
            termination.update(algorithm)
        self._watcher.changed(run)
        self._answer(reactions, algorithm)

    def _follow(self, algorithm: Algorithm) -> OwnRun:
        """Take note of an iteration on a problem of the user's."""
        if self._own_run is None and not self._watcher.started:
            require_uninformed(self._watcher._detection)
            check_settings(algorithm)
            self._own_run = OwnRun(algorithm)
        if self._own_run is None or self._own_run.algorithm is not algorithm:
            raise reuse_error()
        raise_swallowed_error(algorithm)
        self._own_run.after_iteration()
        return self._own_run

    def _run_of(self, algorithm: Algorithm) -> Run:
        return self._own_run or algorithm.problem.benchmark

    def _answer(self, reactions: Reactions, algorithm: Algorithm) -> None:
        """React, revive, report and end the run, as far as each is due. A second call finds nothing to do."""
        run, termination = self._run_of(algorithm), algorithm.termination
        if self._answered < len(self.detections) and not run.finished:
            self._answered = len(self.detections)
            if self._own_run:
                self._own_run.before_reaction()
            self._react(reactions, algorithm)
            self._stopped = self._stopped and reactions.has_stopped(algorithm)
        if self._stopped and not (run.finished or termination.has_terminated()):
            self._stopped = False
            reactions.revive(algorithm)
            self._revivals += 1
        self._iteration = algorithm.n_iter  # A restart of NRBO has set it back.
        if self._own_run:
            self._own_run.after_callback()
        self._watcher.report(run)
        if run.finished and not termination.has_terminated():
            termination.terminate()
            termination.update(algorithm)

    def _resume(self, algorithm: Algorithm) -> None:
        if self._reactions is None or self._iteration != algorithm.n_iter:
            self.update(algorithm)
        else:
            self._watcher.report(self._run_of(algorithm))
            self._answer(self._reactions, algorithm)

    def _check(self, algorithm: Algorithm) -> None:
        if self._watcher.started:
            raise reuse_error()
        self._chosen_reaction(algorithm)

    def _before_first_evaluation(self, algorithm: Algorithm) -> None:
        self._watcher.start(algorithm.problem.benchmark, self._probe(algorithm))
        self._watcher.changed(algorithm.problem.benchmark)  # Sentinels take their first values.

    def _chosen_reaction(self, algorithm: Algorithm) -> Reaction:
        return self.reaction if callable(self.reaction) else str(reaction_of(algorithm, self.reaction))

    def _probe(self, algorithm: Algorithm) -> AlgorithmProbe | None:
        return self._own_run or (AlgorithmProbe(algorithm) if needs_probe(algorithm) else None)

    def _begin(self, algorithm: Algorithm) -> Reactions:
        self.reaction = self._chosen_reaction(algorithm)
        if self._own_run and not callable(self.reaction) and self.reaction != "none":
            self._own_run.require_values()
        # With ask and tell, a warm start or the user's own problem, the callback sees the run only from here.
        probe = self._probe(algorithm)
        self._watcher.start(self._run_of(algorithm), probe, earlier_values(algorithm, probe is not None))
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
