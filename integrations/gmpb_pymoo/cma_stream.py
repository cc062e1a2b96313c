"""pymoo's CMAES drives a generator under a bare `except`, so every failure looks like convergence."""

from collections.abc import Generator
from types import FrameType
from typing import Any

from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.core.algorithm import Algorithm

from gmpb_core.basics.errors import BadValueError


class WatchedStream:
    """Stands in for that generator, and remembers how it ended."""

    def __init__(self, generator: Generator[Any, Any, Any]) -> None:
        self._generator = generator
        self.ending: BaseException | None = None

    @property
    def gi_frame(self) -> FrameType | None:
        """pymoo's verbose output reads the step size from here."""
        return getattr(self._generator, "gi_frame", None)

    def send(self, values: Any) -> Any:
        """Tell the values, and get the next points."""
        try:
            return self._generator.send(values)
        except BaseException as ending:
            self.ending = ending
            raise


def watch_stream(algorithm: CMAES) -> None:
    """Start watching the generator of an initialised algorithm."""
    if isinstance(algorithm.es, Generator):
        algorithm.es = WatchedStream(algorithm.es)


def raise_swallowed_error(algorithm: Algorithm) -> None:
    """Raise what CMAES swallowed in its last iteration, if anything. Other algorithms pass."""
    if not isinstance(algorithm, CMAES):
        return
    if not hasattr(algorithm, "es"):
        raise RuntimeError(
            f"{type(algorithm).__name__} cannot resume from a checkpoint or a copy, because pymoo leaves "
            "its search state out of both; SimpleCMAES can"
        )
    if isinstance(algorithm.es, WatchedStream) and algorithm.next_X is None:
        # No ending means that the error struck just outside `send`, which only Ctrl-C can do.
        ending = algorithm.es.ending or KeyboardInterrupt()
        if not _is_regular_end(ending):
            raise ending
    watch_stream(algorithm)


def _is_regular_end(ending: BaseException) -> bool:
    # The generator's last line adds a tuple to the result, which recent releases of cma do not allow.
    return isinstance(ending, StopIteration) or (
        isinstance(ending, TypeError) and "for +: 'CMAEvolutionStrategyResult" in str(ending)
    )


def check_settings(algorithm: Algorithm) -> None:
    """Refuse the settings that CMAES accepts and cannot honour. Other algorithms pass."""
    if not isinstance(algorithm, CMAES):
        return
    if not algorithm.parallelize:
        raise BadValueError("pymoo's CMAES hangs with parallelize=False; leave that option out")
    if "callback" in algorithm.options:
        raise BadValueError(
            "pymoo's CMAES hands a constructor's callback on to cma; pass it to minimize instead, or set "
            "algorithm.callback after making the algorithm"
        )
