"""An algorithm has one callback, which may be a collection of others."""

from collections.abc import Iterator

from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import CallbackCollection

from gmpb_core.benchmark import Benchmark


class RunCallback:
    """A callback that is also called at moments for which pymoo has no call."""

    def _check(self, algorithm: Algorithm) -> None:
        """Refuse an algorithm before it has spent anything."""
        raise NotImplementedError

    def _before_first_evaluation(self, benchmark: Benchmark) -> None:
        raise NotImplementedError

    def _resume(self, algorithm: Algorithm) -> None:
        """Do what was still due in the iteration in which a checkpoint was taken."""
        raise NotImplementedError


class CallbackSequence(CallbackCollection):
    """Calls each member as pymoo calls a lone callback. pymoo's own collection skips `notify`."""

    def update(self, algorithm: Algorithm) -> None:
        for callback in self.callbacks:
            callback(algorithm)


def members(callback: object) -> Iterator[object]:
    """A callback itself, or all those inside a collection."""
    if isinstance(callback, CallbackCollection):
        for member in callback.callbacks:
            yield from members(member)
    else:
        yield callback
