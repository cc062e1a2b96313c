"""What an optimizer may know of a benchmark."""

from typing import Any

from numpy.typing import ArrayLike

from gmpb_core.benchmark import Benchmark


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
