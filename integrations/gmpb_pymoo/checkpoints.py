"""Resuming a checkpoint of an algorithm.

An algorithm that goes on in another process takes its benchmark with it. If the checkpoint was taken inside a
callback, other callbacks and the step of pymoo's counter are still due, and the algorithm first catches up.
"""

import functools
from collections.abc import Callable
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import CallbackCollection

from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_pymoo.callback_tree import CallbackSequence, Members, RunCallback, members, track_members

Step = Callable[[Algorithm], object]

WRAPPED = ("has_next", "next", "infill", "advance", "_post_advance")
"""The algorithm's methods that a `Resumer` stands in for."""

# pymoo keeps no note of where it is in an iteration, so the `Resumer` does.
BETWEEN, SEARCHING, CALLING_BACK, CALLING_BACK_FIRST = "between", "searching", "calling back", "first"


class Resumer:
    """Kept on an algorithm, so that it is pickled and copied with it.

    Attributes:
        callbacks: those of ours that have been called, since one of the user's may hide them.
    """

    def __init__(self, algorithm: Algorithm) -> None:
        self.callbacks: set[RunCallback] = set()
        self._algorithm = algorithm
        self._due: list[Step] = []
        self._replaced = {name: vars(algorithm)[name] for name in WRAPPED if name in vars(algorithm)}
        # It arrives during the first iteration: at its evaluation, or with ask and tell at its callbacks.
        self._phase = CALLING_BACK_FIRST if algorithm.is_initialized else SEARCHING
        self._wrap()
        track_members(algorithm.callback)

    @classmethod
    def of(cls, algorithm: Algorithm) -> "Resumer":
        """Return the one on this algorithm, and put one there if it has none."""
        if not hasattr(algorithm, "_gmpb_resumer"):
            algorithm._gmpb_resumer = cls(algorithm)
        resumer: Resumer = algorithm._gmpb_resumer
        return resumer

    def _has_next(self) -> Any:
        if self._due:
            self._go_on()
        return self._original("has_next")()

    def _next(self) -> Any:
        self._go_on()
        return self._in_phase(SEARCHING, self._original("next"))

    def _infill(self) -> Any:
        self._go_on()
        return self._original("infill")()

    def _advance(self, *args: Any, **kwargs: Any) -> Any:
        if self._due == [_refuse_lost_batch]:  # The user has kept the batch, and tells it now.
            self._due = []
        self._go_on()
        return self._original("advance")(*args, **kwargs)

    def _post_advance(self) -> None:
        track_members(self._algorithm.callback)
        self._in_phase(CALLING_BACK, self._original("_post_advance"))

    def _wrap(self) -> None:
        for name in WRAPPED:
            setattr(self._algorithm, name, getattr(self, f"_{name.lstrip('_')}"))

    def _original(self, name: str) -> Any:
        algorithm = self._algorithm
        return self._replaced.get(name) or functools.partial(getattr(type(algorithm), name), algorithm)

    def _in_phase(self, phase: str, method: Callable[[], Any]) -> Any:
        self._phase = phase
        try:
            return method()
        finally:
            self._phase = BETWEEN

    def _go_on(self) -> None:
        """Adopt the benchmark, and do what was due when the checkpoint was taken."""
        algorithm = self._algorithm
        if self._due == [_refuse_lost_batch]:
            _refuse_lost_batch(algorithm)
        if isinstance(benchmark := getattr(algorithm.problem, "benchmark", None), Benchmark):
            benchmark.adopt()
        while self._due:
            self._due.pop(0)(algorithm)

    def _rest_of_iteration(self) -> list[Step]:
        algorithm, phase = self._algorithm, self._phase
        if phase == BETWEEN or (phase == CALLING_BACK_FIRST and algorithm.n_iter != 1):
            return []
        later = None if phase == SEARCHING else _later_members(algorithm.callback)
        if later is None:
            return [_refuse_lost_batch]
        waiting = {id(each) for member, _ in later for each in members(member)}
        ours = self.callbacks | {
            each for each in members(algorithm.callback) if isinstance(each, RunCallback)
        }
        begun = [each._resume for each in ours if id(each) not in waiting]
        return [*begun, *(step for _, step in later), _end_iteration]

    def __getstate__(self) -> dict[str, Any]:
        if self._algorithm.callback is None:  # pymoo is making an entry of its history.
            return vars(self) | {"_phase": BETWEEN, "_due": [], "callbacks": set()}
        return vars(self) | {"_phase": BETWEEN, "_due": self._due or self._rest_of_iteration()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._wrap()


def _later_members(callback: object) -> list[tuple[object, Step]] | None:
    """Return a collection's members after the running one, each with its call; None if none is running."""
    if not isinstance(callback, CallbackCollection):
        return []
    callbacks = callback.callbacks
    if not isinstance(callbacks, Members) or callbacks.running is None:
        return None
    inside = _later_members(callbacks[callbacks.running])
    whole = isinstance(callback, CallbackSequence)
    later = [(each, each if whole else each.update) for each in callbacks[callbacks.running + 1 :]]
    return None if inside is None else inside + later


def _end_iteration(algorithm: Algorithm) -> None:
    algorithm.n_iter += 1
    if algorithm.archive is not None and algorithm.off is not None:
        algorithm.archive = algorithm.archive.add(algorithm.off)


def _refuse_lost_batch(algorithm: Algorithm) -> None:
    raise RuntimeError(
        "this checkpoint was taken in the middle of an iteration, so the run would go on without a part of "
        "that iteration and get another score; take checkpoints in the algorithm's callback or between "
        "iterations"
    )
