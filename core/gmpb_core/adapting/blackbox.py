"""What an optimizer may know of a benchmark."""

import os
import weakref
from typing import Any, ClassVar, Self, cast, overload

from numpy.typing import ArrayLike

from gmpb_core.adapting.detection import Detection, Detector, new_detector
from gmpb_core.adapting.problem import ChangingProblem
from gmpb_core.basics.arrays import Array, Batch, Point, UnknownShape
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.landscape.points import as_points


class BlackBox:
    """A benchmark without its landscape, seed and score: the box, counted values and the clock.

    Examples:
        >>> from gmpb_adapters import BlackBox, get_scenario, run
        >>> def corner(problem: BlackBox, seed: int) -> None:
        ...     while not problem.finished:
        ...         problem.evaluate(problem.lower)
        >>> run(corner, get_scenario("f1", environments=2, change_frequency=10), seed=1).evaluations
        20

    Args:
        benchmark: gives the values.
        detection: "informed", "sentinel" or a `Sentinel`. Sentinels are checked after an evaluation whenever
            they are due, and are paid from the budget.

    Attributes:
        dimension: the number of variables.
        lower: the lower bound of each variable.
        upper: the upper bound of each variable.
        budget: the number of evaluations in the whole run.
    """

    __sentinels: Detector | None = None

    def __init__(self, benchmark: ChangingProblem, detection: Detection = "informed") -> None:
        self.__benchmark = benchmark
        self.dimension = benchmark.dimension
        self.lower = benchmark.lower
        self.upper = benchmark.upper
        self.budget = benchmark.budget
        if detection != "informed":
            self.__sentinels, self.__noticed = new_detector(detection, benchmark), 0
            self.__sentinels.changed()  # They take their first values.

    @property
    def change_frequency(self) -> int:
        """The number of evaluations in each environment. With sentinels it is withheld."""
        if self.__sentinels:
            raise AttributeError(
                "change_frequency is withheld when sentinels detect the changes, because it would tell when "
                "they come; watch problem.environment instead"
            )
        return cast(Benchmark, self.__benchmark).change_frequency

    @property
    def evaluations(self) -> int:
        """The number of evaluations counted so far."""
        return self.__benchmark.evaluations

    @property
    def environment(self) -> int:
        """The signal of a change: the present environment's index, or how many changes sentinels noticed."""
        return self.__noticed if self.__sentinels else cast(Benchmark, self.__benchmark).environment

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
        """Count and evaluate a point or a batch, as `Benchmark.evaluate` does. Higher is better."""
        values: float | Array = self.__benchmark.evaluate(x)
        if self.__sentinels:
            with self.__benchmark._lock:  # Threads must not both count one change.
                self.__noticed += not self.finished and self.__sentinels.changed()
        return values

    @overload
    def loss(self, x: UnknownShape) -> Any: ...
    @overload
    def loss(self, x: Point) -> float: ...
    @overload
    def loss(self, x: Batch) -> Array: ...
    def loss(self, x: Any) -> float | Array:
        """Return minus `evaluate(x)`, for libraries that minimise."""
        values: float | Array = self.evaluate(x)
        return -values

    def evaluate_until_change(self, points: ArrayLike) -> Array:
        """Evaluate a batch up to the next change or to the end. Later rows cost nothing.

        There may thus be fewer values than rows. Sentinels notice a change only after a batch, so with them
        every row is evaluated.
        """
        rows, _ = as_points(points, self.dimension)
        with self.__benchmark._lock:
            if not self.__sentinels:
                rows = rows[: self.change_frequency - self.evaluations % self.change_frequency]
            values: Array = self.evaluate(rows)
        return values


class SoleBlackBox(BlackBox):
    """The black box of a scored run. No copy of it has a clock of its own.

    In the same process a copy or a pickle is this very object, so its evaluations count. In another
    process it gives no values.
    """

    _live: ClassVar[weakref.WeakValueDictionary[str, "SoleBlackBox"]] = weakref.WeakValueDictionary()

    def __init__(self, benchmark: ChangingProblem, detection: Detection = "informed") -> None:
        super().__init__(benchmark, detection)
        self._token = os.urandom(16).hex()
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
