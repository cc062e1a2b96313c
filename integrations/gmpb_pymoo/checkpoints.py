"""Checkpoints that are taken inside a callback.

pymoo's iteration is not over by then: other callbacks are still due, and so is the step of its counter. A
loaded algorithm would skip both, and with them a reaction. Here it catches up before it goes on.
"""

import traceback
import warnings
from collections.abc import Callable
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import CallbackCollection

from gmpb_pymoo.callback_tree import CallbackSequence, RunCallback, members

Step = Callable[[Algorithm], object]


class Resumer:
    """Kept on an algorithm, so that it is pickled and copied with it.

    Attributes:
        callbacks: those of ours that have been called, since one of the user's may hide them.
    """

    def __init__(self, algorithm: Algorithm) -> None:
        self.callbacks: set[RunCallback] = set()
        self._algorithm = algorithm
        self._due: list[Step] = []

    @classmethod
    def of(cls, algorithm: Algorithm) -> "Resumer":
        """The one on this algorithm, which is put there if need be."""
        if not hasattr(algorithm, "_gmpb_resumer"):
            algorithm._gmpb_resumer = cls(algorithm)
        resumer: Resumer = algorithm._gmpb_resumer
        return resumer

    def __getstate__(self) -> dict[str, Any]:
        if self._algorithm.callback is None:  # pymoo is making an entry of its history.
            return vars(Resumer(self._algorithm))
        return vars(self) | {"_due": self._due or self._rest_of_iteration()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self._due:  # Every way of going on begins with one of these two.
            self._algorithm.has_next, self._algorithm.infill = self._has_next, self._infill

    def _rest_of_iteration(self) -> list[Step]:
        # pymoo keeps no note of where it is, so only the call stack can tell.
        algorithm = self._algorithm
        running: set[int] = set()
        for frame, _ in traceback.walk_stack(None):
            if frame.f_code is Algorithm._post_advance.__code__ and frame.f_locals["self"] is algorithm:
                later = _later_members(algorithm.callback, running)
                waiting = {id(each) for member, _ in later for each in members(member)}
                ours = self.callbacks | {
                    each for each in members(algorithm.callback) if isinstance(each, RunCallback)
                }
                begun = [each._resume for each in ours if id(each) not in waiting]
                return [*begun, *(step for _, step in later), _end_iteration]
            if frame.f_code is Algorithm.next.__code__ and frame.f_locals["self"] is algorithm:
                return [_warn_of_lost_batch]
            if frame.f_code.co_filename in _COLLECTION_FILES:
                running.add(id(frame.f_locals.get("callback")))
        return []

    def _catch_up(self) -> Algorithm:
        algorithm = self._algorithm
        del algorithm.has_next, algorithm.infill
        while self._due:
            self._due.pop(0)(algorithm)
        return algorithm

    def _has_next(self) -> Any:
        return self._catch_up().has_next()

    def _infill(self) -> Any:
        return self._catch_up().infill()


_COLLECTION_FILES = {kind.update.__code__.co_filename for kind in (CallbackCollection, CallbackSequence)}
"""Both loop over their members under the name `callback`."""


def _later_members(callback: object, running: set[int]) -> list[tuple[object, Step]]:
    """The members of a collection that come after the running one, each with the way it is called."""
    if isinstance(callback, CallbackCollection):
        for place, member in enumerate(callback.callbacks):
            if id(member) in running:
                whole = isinstance(callback, CallbackSequence)
                later = [(each, each if whole else each.update) for each in callback.callbacks[place + 1 :]]
                return _later_members(member, running) + later
    return []


def _end_iteration(algorithm: Algorithm) -> None:
    algorithm.n_iter += 1
    if algorithm.archive is not None and algorithm.off is not None:
        algorithm.archive = algorithm.archive.add(algorithm.off)


def _warn_of_lost_batch(algorithm: Algorithm) -> None:
    warnings.warn(
        "this checkpoint was taken in the middle of an iteration, so the run goes on without that "
        "iteration's values and will differ from the unbroken one; take checkpoints in the algorithm's "
        "callback or between iterations",
        stacklevel=4,
    )
