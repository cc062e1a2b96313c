"""What an optimizer may know of a benchmark."""

import weakref
from typing import Any, ClassVar, Self

from numpy.typing import ArrayLike

from gmpb_core.benchmark import Benchmark
from gmpb_core.guard import WHOLE_RUNS_ONLY


class BlackBox:
    """A benchmark without its landscape, seed and score: the box, counted values and the clock."""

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

    def evaluate(self, x: ArrayLike) -> Any:
        """As `Benchmark.evaluate`: counted, and higher is better."""
        return self.__benchmark.evaluate(x)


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
