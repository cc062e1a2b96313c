"""An algorithm has one callback, which may be a collection of others."""

from collections.abc import Iterator
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import CallbackCollection


class RunCallback:
    """A callback that is also called at moments for which pymoo has no call."""

    def _check(self, algorithm: Algorithm) -> None:
        """Refuse an algorithm before it has spent anything."""
        raise NotImplementedError

    def _before_first_evaluation(self, algorithm: Algorithm) -> None:
        """Begin to watch, just before the algorithm evaluates its first points."""
        raise NotImplementedError

    def _resume(self, algorithm: Algorithm) -> None:
        """Do what was still due in the iteration in which a checkpoint was taken."""
        raise NotImplementedError


class Members(tuple[Any, ...]):
    """The members of a collection, which note how far the collection's loop over them has come.

    Attributes:
        running: the place of the member that is being called, if any is.
    """

    running: int | None = None

    def __iter__(self) -> Iterator[Any]:
        outer = self.running  # A member may itself look through the collection.
        try:
            for place in range(len(self)):
                self.running = place
                yield self[place]
        finally:
            self.running = outer

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self[:],)


class CallbackSequence(CallbackCollection):
    """Calls each member as pymoo calls a lone callback. pymoo's own collection skips `notify`."""

    def update(self, algorithm: Algorithm) -> None:
        track_members(self)
        for callback in self.callbacks:
            callback(algorithm)


def members(callback: object) -> Iterator[object]:
    """Yield a callback itself, or all those inside a collection."""
    if isinstance(callback, CallbackCollection):
        for member in callback.callbacks[:]:
            yield from members(member)
    else:
        yield callback


def track_members(callback: object) -> None:
    """Let a collection, and each one inside it, note which member is running."""
    if isinstance(callback, CallbackCollection):
        if type(callback.callbacks) is tuple:
            callback.callbacks = Members(callback.callbacks)
        for member in callback.callbacks[:]:
            track_members(member)
