"""An optimizer that runs a stock one, notices changes, and reacts to them."""

import contextlib
import inspect
import warnings
from collections.abc import Callable
from os import PathLike
from typing import Any, Self

import numpy as np
from nevergrad.functions import ExperimentFunction

from gmpb_core.adapting.detection import Detection
from gmpb_core.adapting.global_random import GlobalRandomState
from gmpb_core.adapting.reactions import SHARE, SPREAD, NamedReaction, checked_fraction, counters
from gmpb_core.adapting.watcher import OnChange
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadTypeError, BadValueError, whole_number
from gmpb_core.basics.options import without_options
from gmpb_nevergrad import factories, regions
from gmpb_nevergrad.callback import ChangeCallback
from gmpb_nevergrad.function import GMPBFunction
from gmpb_nevergrad.probe import Constraints
from gmpb_nevergrad.reactor import Reactor
from gmpb_nevergrad.wrapper import LARGEST_LOSS, OptimizerWrapper

Reaction = str | Callable[["ReactiveOptimizer"], object]

# nevergrad's own calls cause these, and cma gives the first two a new text each time, so Python repeats them.
# The second is about points that CMA-ES did not sample itself, such as those of a portfolio's other members.
NEEDLESS_WARNINGS = "orphanated injected solution|elements of z2|COBYLA: Invalid (RHOEND|MAXFUN)"

REFRESHING = ("reevaluate", "diversify")
"""The reactions that evaluate points by themselves, and so must be able to work out their violations."""


class ReactiveOptimizer(OptimizerWrapper):
    """Any nevergrad optimizer, made to follow a moving landscape. Use `minimize`, or `ask` and `tell`.

    Examples:
        >>> from gmpb_adapters import Scenario
        >>> from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer
        >>> function = GMPBFunction(Scenario(groups=(3,), change_frequency=100, environments=3), seed=1)
        >>> optimizer = ReactiveOptimizer("OnePlusOne", function, reaction="warm-restart", seed=1)
        >>> best = optimizer.minimize(function)
        >>> optimizer.detections, optimizer.reaction_restarts, function.benchmark.result().complete
        ([100, 200], 2, True)

    Put a loop of your own inside `with optimizer:`. It then runs faster, and an error leaves no thread.
    If a callback or a reaction raises an error, call `minimize` again to go on.

    Callbacks, suggestions, `pruning`, `optim_curve` and the counters span all restarts, and only `num_ask`
    includes the evaluations of sentinels and reactions. `archive` and `current_bests` are those of `inner`.

    Args:
        optimizer: a registry name, an optimizer class or a configured optimizer.
        function: a `GMPBFunction` that is unused or has `allow_reuse`, or any `ExperimentFunction` of your
            own. Its parametrization becomes this optimizer's.
        budget: the number of evaluations, sentinels and reactions included. A `GMPBFunction` has its own.
        reaction: "auto", "none", "reevaluate", "diversify", "restart" or "warm-restart", with options as in
            "warm-restart(spread=0.05)". It may also be a function that takes this optimizer and calls the
            methods of those names.
        detection, on_change, log: as for `ChangeCallback`.
        seed: of the optimizer's random numbers. By default they come from `function.parametrization`.
        num_workers: the number of threads that evaluate at once.

    Attributes:
        inner_budget: the budget that the stock optimizer is given: the whole run's, or on the benchmark one
            environment's if the reaction restarts it. A wizard such as NGOpt chooses its algorithm by this.
        reaction: the reaction in use, never "auto".
        revivals: how often the stock optimizer was started again with no change, because it had used up its
            budget.
    """

    revivals = 0
    _objective: Any = None
    """What `minimize` is at work on, unless that is the function itself."""
    _violations: Constraints = ()
    """The functions that `minimize` was given as `constraint_violation`."""
    _told_violations = False
    """Whether the user's own loop has told violations, which nothing here can work out again."""
    _telling: tuple[Any, ...] | None = None
    """The arguments of the tell whose callbacks are running."""
    _untold: tuple[Any, ...] | None = None
    """In a checkpoint that such a callback made: those arguments, until the tell has been made again."""
    _reacting = _has_acted = False
    _old_best: Any = None
    """After a warm restart: the best point from before it, until it has been handed out again."""
    _old_best_uid: str | None = None
    _postponed: Any = None
    """The stock optimizer's first candidate, while the old best point goes ahead of it."""

    def __init__(
        self,
        optimizer: object,
        function: ExperimentFunction,
        *,
        budget: int | None = None,
        reaction: Reaction = "auto",
        detection: Detection = "informed",
        on_change: OnChange | None = None,
        log: str | PathLike[str] | None = None,
        seed: int | None = None,
        num_workers: int = 1,
    ) -> None:
        factory = factories.as_factory(optimizer)
        self.reaction = reaction if callable(reaction) else str(factories.checked_reaction(reaction, factory))
        self._watcher = ChangeCallback(function, detection=detection, on_change=on_change, log=log)
        self.function = function
        counter, budget = self._counter, self._checked_budget(budget)
        counter._require_unused()
        self._spent_by_others = counter.benchmark.evaluations - counter.overhead
        parametrization = function.parametrization
        self._global_random_state: Any = contextlib.nullcontext()
        if seed is not None:
            parametrization = parametrization.copy()
            own, shared = np.random.SeedSequence(whole_number("seed", seed, 0)).generate_state(2)
            parametrization.random_state = np.random.RandomState(own)
            parametrization._constraint_checkers = function.parametrization._constraint_checkers
            self._global_random_state = GlobalRandomState(shared)
        super().__init__(parametrization, budget, whole_number("num_workers", num_workers, 1))
        self.name = f"Reactive{factories.name_of(factory)}"
        self.inner_budget = budget
        if isinstance(function, GMPBFunction):
            scenario = function.benchmark.scenario
            self.inner_budget = factories.inner_budget(self.reaction, scenario, num_workers)
        self._answered = 0
        self._outdated: set[str] = set()
        self._best, self._best_loss = self.parametrization, np.inf
        self._interrupted = False
        with self._global_random_state:
            self._reactor = self._new_reactor(factory)
        self.no_parallelization = bool(factory.no_parallelization or self._reactor.threaded)
        if self._reactor.threaded and self.num_workers > 1:
            raise BadValueError(self._one_at_a_time("use num_workers=1"))

    @property
    def reaction_restarts(self) -> int:
        """How often a reaction started the stock optimizer afresh after a change."""
        return self._reactor.restarts - self.revivals

    @property
    def records(self) -> list[Any]:
        """The record of each environment, or each stretch, that has ended."""
        return self._watcher.records

    @property
    def detections(self) -> list[int]:
        """The evaluation counts at which a change was noticed."""
        return self._watcher.detections

    @property
    def num_ask(self) -> int:
        """The budget handed out: the candidates asked for, the overhead, and what earlier optimizers took."""
        return int(min(self._num_ask + self._counter.overhead + self._spent_by_others, self.budget))

    @property
    def details(self) -> dict[str, Any]:
        """Facts about the run so far, ready for JSON."""
        details: dict[str, Any] = {
            **counters(len(self.detections), self.reaction_restarts, self.revivals),
            **({} if callable(self.reaction) else NamedReaction.parse(self.reaction).options),
            "optimizer_budget": self.inner_budget,
            "overhead": self._counter.overhead,
        }
        if chosen := factories.choice_of(self.inner):
            details["chosen"] = chosen
        if not self._reactor.reproducible:
            details["reproducible"] = False
        return details

    def ask(self) -> Any:
        """React if there has been a change, and give the next candidate."""
        if self._untold is not None:
            self.tell(*self._untold)
        if self._interrupted:
            raise RuntimeError(f"{self.inner.name} ran in a thread that has been ended, so it cannot go on")
        if self._reactor.threaded and self._asked - self._outdated:
            raise RuntimeError(self._one_at_a_time("tell the last candidate before asking for another"))
        for callback in self._callbacks.get("ask", ()):
            callback(self)
        self._watcher._look_for_change(self, self._paid_losses, self._violation_functions)
        with self._global_random_state:
            candidate = self._next_candidate()
        self._asked.add(candidate.uid)
        self._num_ask += 1
        if own := self._watcher._own_run:
            own.count_ask()
        return candidate

    def tell(
        self, candidate: Any, loss: Any, constraint_violation: Any = None, penalty_style: Any = None
    ) -> None:
        """Pass a value on, unless the candidate was asked for before the last reaction."""
        if constraint_violation is not None and not self._violations:
            self._told_violations = True
            self._require_known_violations(self.reaction)
        loss = self._accept(candidate, loss)
        may_be_best = candidate.uid not in self._outdated and _is_within(constraint_violation)
        self._telling, self._untold = (candidate, loss, constraint_violation, penalty_style), None
        try:
            self._watcher._before_tell(self, candidate, loss, may_be_best)
            for callback in self._callbacks.get("tell", ()):
                callback(self, candidate, loss)
        finally:
            self._telling = None
        if candidate.uid in self._outdated:
            self._outdated.remove(candidate.uid)
        else:
            # The stock optimizer never hears of the old best: it would hurt DE, and break SPSA and EDA.
            if candidate.uid != self._old_best_uid:
                told = candidate if candidate.uid in self._asked else self._for_inner(candidate)
                with self._global_random_state:
                    self._reactor.tell(told, loss, constraint_violation, penalty_style)
            if loss < self._best_loss and may_be_best and candidate.satisfies_constraints():
                self._best, self._best_loss = candidate, loss
        self._count_tell(candidate.uid)
        if self._reactor.threaded and not self._asked and self._counter.benchmark.finished:
            self.close()

    def recommend(self) -> Any:
        """Return the best feasible candidate since the last change that was noticed."""
        return self._best

    def minimize(self, objective_function: Any, *args: Any, **kwargs: Any) -> Any:
        """Run to the end of the budget, as `Optimizer.minimize` does. An error leaves no thread behind."""
        if isinstance(objective_function, GMPBFunction) and objective_function is not self.function:
            raise BadValueError(
                "this optimizer watches another function; after loading a checkpoint, call "
                "optimizer.minimize(optimizer.function)"
            )
        self._counter.adopt()  # A checkpoint may hold jobs, which nevergrad evaluates before it asks.
        self._objective = None if objective_function is self.function else objective_function
        given = inspect.signature(super().minimize).bind(objective_function, *args, **kwargs).arguments
        self._violations = given.get("constraint_violation") or ()
        with self, warnings.catch_warnings():
            warnings.filterwarnings("ignore", NEEDLESS_WARNINGS)
            if self._untold is not None and not self._finished_jobs:
                self.tell(*self._untold)
            return super().minimize(objective_function, *args, **kwargs)

    def __enter__(self) -> Self:
        self._global_random_state.__enter__()
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        try:
            if error is not None:
                self.close()
        finally:
            self._global_random_state.__exit__(kind, error, trace)

    def close(self) -> None:
        """End the thread of an optimizer such as Powell. The end of the run does so by itself."""
        if self._reactor.close() and self._counter.benchmark.evaluations < self.budget:
            self._interrupted = True

    def reevaluate(self) -> None:
        """Refresh every value that steers the search, paid from the budget."""
        self._act("reevaluate")

    def diversify(self, share: float = SHARE) -> None:
        """Replace the worst `share` of the population by uniform random points, and refresh all values."""
        self._act("diversify", share=share)

    def restart(self) -> None:
        """Start afresh, with new random numbers."""
        self._act("restart")
        self._old_best = None

    def warm_restart(self, spread: float = SPREAD) -> None:
        """Start afresh around `recommend()`, which is the next candidate and so gets a fresh value.

        `spread` is the first step, as a share of the box's width.
        """
        self._act("warm-restart", spread=spread)
        if self._best is not self.parametrization and self._best.satisfies_constraints():
            self._old_best = regions.exact_copy(self._best)

    @property
    def _counter(self) -> Any:
        return self._watcher._counter

    def _checked_budget(self, budget: int | None) -> int:
        if own := self._watcher._own_run:
            if budget is None:
                raise BadTypeError("a function of your own has no budget; pass one, as in budget=100_000")
            own.budget = whole_number("budget", budget, 1)
        elif budget is not None and budget != self.function.budget:
            raise BadValueError(f"the benchmark has a budget of {self.function.budget:,}; leave out budget=")
        return int(self._counter.budget)

    def _violation_functions(self) -> Constraints:
        return self._violations

    def _require_known_violations(self, reaction: Reaction) -> None:
        if self._told_violations and not callable(reaction) and without_options(reaction) in REFRESHING:
            raise BadValueError(
                f"the reaction {reaction} evaluates points again, but cannot know the constraint violations "
                "that your loop tells; pass their functions to minimize as constraint_violation=[...], "
                "register them as cheap constraints, or choose restart or warm-restart"
            )

    def _act(self, word: str, **options: float) -> None:
        factories.checked_reaction(word, self._reactor.factory)
        self._require_known_violations(word)
        options = {name: checked_fraction(name, value) for name, value in options.items()}
        with self._global_random_state:
            NamedReaction(word, options).apply(self._reactor)
        self._outdated |= self._asked
        self._postponed = None
        self._interrupted, self._has_acted = False, True
        best = self.current_bests["minimum"]
        self._best_loss = best.mean
        if best.mean < np.inf:  # A new optimizer has no best yet.
            self._best = best.parameter
            if (own := self._watcher._own_run) and best.mean < LARGEST_LOSS:
                own.offer(self._best.value, best.mean)

    def _react(self) -> None:
        self._best_loss = np.inf
        self._reacting, self._has_acted = True, False
        try:
            with self._counter._paying_overhead():
                if callable(self.reaction):
                    self.reaction(self)
                else:
                    NamedReaction.parse(self.reaction).apply(self)
        finally:
            self._reacting = False
        # Only now, so that a reaction that raised is tried again if the run is resumed.
        self._answered = len(self.detections)
        self._watcher.report(self._counter.benchmark)

    def _next_candidate(self) -> Any:
        benchmark = self._counter.benchmark
        has_changed = self._answered < len(self._watcher.detections)
        # The budget runs out first if a sentinel is late, and some optimizers fail past their budget.
        if (has_changed or self._reactor.optimizer._num_ask >= self.inner_budget) and not benchmark.finished:
            restarts = self._reactor.restarts
            self._react()
            self.revivals += 0 if has_changed else self._reactor.restarts - restarts
        if benchmark.finished:
            # The run is over, but a loop that counts its own asks may not know yet.
            candidate = self._best.spawn_child()
            self._outdated.add(candidate.uid)
            return candidate
        if self._suggestions:
            return self._ask_inner()
        if self._postponed is not None:
            candidate, self._postponed = self._postponed, None
            return candidate
        return self._ask_inner() if self._old_best is None else self._ask_old_best()

    def _ask_old_best(self) -> Any:
        """Hand out the old best point once. Some optimizers, such as OnePlusOne, begin with it anyway."""
        first, old_best, self._old_best = self._ask_inner(), self._old_best, None
        if regions.is_same_point(first, old_best):
            return first
        self._postponed, self._old_best_uid = first, old_best.uid
        return old_best

    def _paid_losses(self, candidates: list[Any]) -> Array:
        return self._watcher._paid_losses(candidates, self._objective)

    def _refreshed_losses(self, candidates: list[Any]) -> Array:
        """Evaluate candidates for a reaction. One that violates a constraint gets an infinite loss."""
        losses = np.fmin(self._paid_losses(candidates), LARGEST_LOSS)
        for row, candidate in enumerate(candidates if self._violations else ()):
            if not _is_within([violation(candidate.value) for violation in self._violations]):
                losses[row] = np.inf
        return losses

    def _new_reactor(self, factory: Any) -> Reactor:
        budget, workers, box = self.inner_budget, self.num_workers, self._watcher._box
        return Reactor(
            factory, self.parametrization, budget, workers, box, self._refreshed_losses, self.recommend
        )

    def _one_at_a_time(self, advice: str) -> str:
        return (
            f"{self._reactor.threaded[0].name} takes one point at a time, and would wait for ever; {advice}"
        )

    def __getstate__(self) -> dict[str, Any]:
        self.enable_pickling()
        state = vars(self) | {"_objective": None, "_violations": (), "_telling": None, "_reacting": False}
        state["_untold"] = self._telling or self._untold
        # The user's reaction may save at its end, and must not act twice.
        if self._reacting and self._has_acted:
            state["_answered"] = len(self.detections)
        return state


def _is_within(violation: Any) -> bool:
    return violation is None or bool(np.max(violation, initial=0) <= 0)
