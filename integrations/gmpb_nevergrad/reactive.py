"""An optimizer that runs a stock one, notices changes, and reacts to them."""

import contextlib
import warnings
from collections.abc import Callable
from os import PathLike
from typing import Any, Self

import numpy as np
from nevergrad.optimization import base

from gmpb_core.arrays import Array
from gmpb_core.benchmark import Hook
from gmpb_core.detection import Detection
from gmpb_core.errors import whole_number
from gmpb_core.global_random import GlobalRandomState
from gmpb_core.indicators import Record
from gmpb_core.reactions import SHARE, SPREAD, NamedReaction, checked_fraction, counters
from gmpb_nevergrad import factories, threads
from gmpb_nevergrad.callback import ChangeCallback
from gmpb_nevergrad.function import GMPBFunction
from gmpb_nevergrad.reactor import Reactor

Reaction = str | Callable[["ReactiveOptimizer"], object]

# nevergrad's own calls cause these, and the first comes with a new text in each generation.
NEEDLESS_WARNINGS = "orphanated injected solution|COBYLA: Invalid (RHOEND|MAXFUN)"


class ReactiveOptimizer(base.Optimizer):
    """Any nevergrad optimizer, made to follow a moving landscape. Use `minimize`, or `ask` and `tell`.

    Put a loop of your own inside `with optimizer:`. It then runs faster, and an error leaves no thread.

    Args:
        optimizer: a registry name, an optimizer class or a configured optimizer.
        function: an unused function. Its budget is this optimizer's.
        reaction: "auto", "none", "reevaluate", "diversify", "restart", "warm-restart", or a function
            that takes this optimizer and may call the methods of those names.
        detection, on_change, log: as for `ChangeCallback`.
        seed: of the optimizer's random numbers. By default they come from `function.parametrization`.
        num_workers: the number of threads that evaluate at once.

    Attributes:
        inner: the stock optimizer at work. A restart replaces it.
        inner_budget: the budget that it is given: one environment's if the reaction restarts it, else
            the whole run's. A wizard such as NGOpt chooses its algorithm by this number.
        reaction: the reaction in use, never "auto".
        restarts: how often `inner` has been replaced.
    """

    def __init__(
        self,
        optimizer: object,
        function: GMPBFunction,
        *,
        reaction: Reaction = "auto",
        detection: Detection = "informed",
        on_change: Hook | None = None,
        log: str | PathLike[str] | None = None,
        seed: int | None = None,
        num_workers: int = 1,
    ) -> None:
        factory = factories.as_factory(optimizer)
        self.reaction = reaction if callable(reaction) else str(factories.checked_reaction(reaction, factory))
        self._watcher = ChangeCallback(function, detection=detection, on_change=on_change, log=log)
        function._require_unused()
        self.function = function
        parametrization = function.parametrization
        self._global_random_state: Any = contextlib.nullcontext()
        if seed is not None:
            parametrization = parametrization.copy()
            own, shared = np.random.SeedSequence(whole_number("seed", seed, 0)).generate_state(2)
            parametrization.random_state = np.random.RandomState(own)
            parametrization._constraint_checkers = function.parametrization._constraint_checkers
            self._global_random_state = GlobalRandomState(shared)
        super().__init__(parametrization, function.budget, whole_number("num_workers", num_workers, 1))
        self.name = f"Reactive{factories.name_of(factory)}"
        self.inner_budget = factories.inner_budget(self.reaction, function.benchmark.scenario, num_workers)
        self.revivals = 0
        self._answered = 0
        self._outdated: set[str] = set()
        self._best, self._best_loss = self.parametrization, np.inf
        self._interrupted = False
        with self._global_random_state:
            self._reactor = Reactor(
                factory,
                self.parametrization,
                self.inner_budget,
                self.num_workers,
                box=(function.benchmark.lower, function.benchmark.upper),
                losses=self._paid_losses,
                best=self.recommend,
            )
        if self._reactor.threaded and self.num_workers > 1:
            raise ValueError(self._one_at_a_time("use num_workers=1"))
        self._forget_the_past()

    @property
    def inner(self) -> Any:
        """The stock optimizer at work. A restart replaces it."""
        return self._reactor.optimizer

    @property
    def restarts(self) -> int:
        """How often `inner` has been replaced."""
        return self._reactor.restarts

    @property
    def records(self) -> list[Record]:
        """The record of each environment that has ended."""
        return self._watcher.records

    @property
    def detections(self) -> list[int]:
        """The evaluation counts at which a change was noticed."""
        return self._watcher.detections

    @property
    def num_ask(self) -> int:
        """The budget handed out: the candidates asked for, and what sentinels and reactions took."""
        return int(min(self._num_ask + self.function.overhead, self.budget))

    @property
    def details(self) -> dict[str, Any]:
        """Facts about the run so far, ready for JSON."""
        details: dict[str, Any] = {
            **counters(len(self.detections), self.restarts - self.revivals, self.revivals),
            **({} if callable(self.reaction) else NamedReaction.parse(self.reaction).options),
            "optimizer_budget": self.inner_budget,
            "overhead": self.function.overhead,
        }
        if chosen := factories.choice_of(self.inner):
            details["chosen"] = chosen
        if not self._reactor.reproducible:
            details["reproducible"] = False
        return details

    def ask(self) -> Any:
        """React if there has been a change, and give the next candidate."""
        if self._interrupted:
            raise RuntimeError(f"{self.inner.name} ran in a thread that has been ended, so it cannot go on")
        if self._reactor.threaded and self._asked - self._outdated:
            raise RuntimeError(self._one_at_a_time("tell the last candidate before asking for another"))
        if not self._num_ask:  # nevergrad's users seed an optimizer after making it.
            self.inner.parametrization.random_state = self._rng
        for callback in self._callbacks.get("ask", ()):
            callback(self)
        self._watcher._before_ask(self)
        with self._global_random_state:
            candidate = self._next_candidate()
        self._asked.add(candidate.uid)
        self._num_ask += 1
        return candidate

    def tell(
        self, candidate: Any, loss: Any, constraint_violation: Any = None, penalty_style: Any = None
    ) -> None:
        """Pass a value on, unless the candidate was asked for before the last reaction."""
        if not isinstance(candidate, base.p.Parameter):
            raise TypeError(f"tell takes the candidate that ask gave, not {candidate!r}")
        loss = float(loss)
        self._watcher._before_tell(self, candidate, loss)
        for callback in self._callbacks.get("tell", ()):
            candidate.loss = loss
            callback(self, candidate, loss)
        if candidate.uid in self._outdated:
            self._outdated.remove(candidate.uid)
        else:
            with self._global_random_state:
                self._reactor.tell(candidate, loss, constraint_violation, penalty_style)
            self.archive = self._reactor.optimizer.archive
            if loss < self._best_loss:
                self._best, self._best_loss = candidate, loss
        self._num_tell_not_asked += candidate.uid not in self._asked
        self._asked.discard(candidate.uid)
        self._num_tell += 1
        self._num_objectives = 1
        if self._reactor.threaded and not self._asked and self.function.benchmark.finished:
            self.close()

    def recommend(self) -> Any:
        """The best candidate since the last change that was noticed."""
        return self._best

    def minimize(self, objective_function: Any, *args: Any, **kwargs: Any) -> Any:
        """Run to the end of the budget, as `Optimizer.minimize` does. An error leaves no thread behind."""
        if isinstance(objective_function, GMPBFunction) and objective_function is not self.function:
            raise ValueError(
                "this optimizer watches another function; after loading a checkpoint, call "
                "optimizer.minimize(optimizer.function)"
            )
        with self, warnings.catch_warnings():
            warnings.filterwarnings("ignore", NEEDLESS_WARNINGS)
            return super().minimize(objective_function, *args, **kwargs)

    def __enter__(self) -> Self:
        self._global_random_state.__enter__()
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        try:
            if error is not None:
                threads.stop_threads(threads.interrupted_by(error))
                self.close()
        finally:
            self._global_random_state.__exit__(kind, error, trace)

    def close(self) -> None:
        """End the thread of an optimizer such as Powell. The end of the run does so by itself."""
        if self._reactor.close() and not self.function.benchmark.finished:
            self._interrupted = True

    def reevaluate(self) -> None:
        """Refresh every value that steers the search, paid from the budget."""
        factories.checked_reaction("reevaluate", self._reactor.factory)
        self._reactor.reevaluate()
        self._take_refreshed_best()

    def diversify(self, share: float = SHARE) -> None:
        """Replace the worst `share` of the population by uniform random points, and refresh all values."""
        factories.checked_reaction("diversify", self._reactor.factory)
        self._reactor.diversify(checked_fraction("share", share))
        self._take_refreshed_best()

    def restart(self) -> None:
        """Start afresh, with new random numbers."""
        self._reactor.restart()
        self._forget_the_past()

    def warm_restart(self, spread: float = SPREAD) -> None:
        """Start afresh around `recommend()`. `spread` is the first step, as a share of the box's width."""
        factories.checked_reaction("warm-restart", self._reactor.factory)
        self._reactor.warm_restart(checked_fraction("spread", spread))
        self._forget_the_past()

    def _react(self) -> None:
        self._best_loss = np.inf
        with self.function._paying_overhead():
            if callable(self.reaction):
                self.reaction(self)
            else:
                NamedReaction.parse(self.reaction).apply(self)
        # Only now, so that a reaction that raised is tried again if the run is resumed.
        self._answered = len(self.detections)
        self._watcher.report(self.function.benchmark)

    def _next_candidate(self) -> Any:
        benchmark = self.function.benchmark
        has_changed = self._answered < len(self._watcher.detections)
        # The budget runs out first if a sentinel is late, and some optimizers fail past their budget.
        if (has_changed or self._reactor.optimizer._num_ask >= self.inner_budget) and not benchmark.finished:
            restarts = self.restarts
            self._react()
            self.revivals += 0 if has_changed else self.restarts - restarts
        if benchmark.finished:
            # The run is over, but a loop that counts its own asks may not know yet.
            candidate = self._best.spawn_child()
            self._outdated.add(candidate.uid)
            return candidate
        while self._suggestions:
            self.inner.suggest(self._suggestions.popleft().value)
        return self._reactor.optimizer.ask()

    def _paid_losses(self, candidates: list[Any]) -> Array:
        points = np.array([candidate.args[0] for candidate in candidates])
        with self.function._paying_overhead():
            losses: Array = -self.function.benchmark.evaluate_to_end(points)
        return losses

    def _take_refreshed_best(self) -> None:
        self._forget_the_past()
        best = self.current_bests["minimum"]
        self._best, self._best_loss = best.parameter, best.mean

    def _one_at_a_time(self, advice: str) -> str:
        return (
            f"{self._reactor.threaded[0].name} takes one point at a time, and would wait for ever; {advice}"
        )

    def _forget_the_past(self) -> None:
        self._interrupted = False
        self._outdated |= self._asked
        self._best_loss = np.inf
        self.archive, self.current_bests = self.inner.archive, self.inner.current_bests

    def __getstate__(self) -> dict[str, Any]:
        if self._reactor.threaded:
            raise TypeError(
                f"{self.name} cannot be pickled: {self._reactor.threaded[0].name} runs in a thread"
            )
        return self.__dict__
