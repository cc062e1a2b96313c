"""What an optimizer may know of a benchmark."""

import weakref
from typing import Any, ClassVar, Self, overload

from gmpb_core.arrays import Array, Batch, Point, UnknownShape
from gmpb_core.benchmark import Benchmark
from gmpb_core.guard import WHOLE_RUNS_ONLY


class BlackBox:
    """A benchmark without its landscape, seed and score: the box, counted values and the clock.

    Examples:
        >>> from gmpb_adapters import BlackBox, get_scenario, run
        >>> def corner(problem: BlackBox, seed: int) -> None:
        ...     while not problem.finished:
        ...         problem.evaluate(problem.lower)
        >>> run(corner, get_scenario("f1", environments=2, change_frequency=10), seed=1).evaluations
        20

    Attributes:
        dimension: the number of variables.
        lower: the lower bound of each variable.
        upper: the upper bound of each variable.
        change_frequency: the number of evaluations in each environment.
        budget: the number of evaluations in the whole run.
    """

    def __init__(self, benchmark: Benchmark) -> None:
        self.__benchmark = benchmark
        self.dimension = benchmark.dimension
        self.lower = benchmark.lower
        self.upper = benchmark.upper
        self.change_frequency = benchmark.change_frequency
        self.budget = benchmark.budget

    @property
    def evaluations(self) -> int:
        """The number of evaluations counted so far."""
        return self.__benchmark.evaluations

    @property
    def environment(self) -> int:
        """The index of the present environment: the signal of a change."""
        return self.__benchmark.environment

    @property
    def finished(self) -> bool:
        """Whether the whole budget is used."""
        return self.__benchmark.finished

    @overload
    def evaluate(self, x: UnknownShape) -> Any: ...
    @overload
    def evaluate(self, x: Point) -> float: ...
    @overload
    def evaluate(self, x: Batch) -> Array: ...
    def evaluate(self, x: Any) -> float | Array:
        """As `Benchmark.evaluate`: counted, and higher is better."""
        values: float | Array = self.__benchmark.evaluate(x)
        return values


class SoleBlackBox(BlackBox):
    """The black box of a scored run. No copy of it has a clock of its own.

    In the same process a copy or a pickle is this very object, so its evaluations count. In another
    process it gives no values, and the attempt leaves the run without a score.
    """

    _live: ClassVar[weakref.WeakValueDictionary[str, "SoleBlackBox"]] = weakref.WeakValueDictionary()

    def __init__(self, benchmark: Benchmark) -> None:
        super().__init__(benchmark)
        benchmark._guard.sole, benchmark._guard.refusal = True, WHOLE_RUNS_ONLY
        self._token = benchmark._guard.token
        self._live[self._token] = self

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return _find_black_box, (self._token, vars(self))


def _find_black_box(token: str, state: dict[str, Any]) -> SoleBlackBox:
    box = SoleBlackBox._live.get(token)
    if box is None:
        box = object.__new__(SoleBlackBox)
        vars(box).update(state)
    return box
