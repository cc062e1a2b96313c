"""The one interface through which the contract suite reaches every adapter."""

from abc import ABC, abstractmethod
from typing import Any

from numpy.typing import ArrayLike

from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.scenario.scenario import Scenario


class Driver(ABC):
    """Builds your adapter and calls it as its framework would, so that `AdapterContract` can test it.

    Examples:
        >>> from gmpb_adapters import Scenario
        >>> from gmpb_adapters.pymoo import GMPBProblem
        >>> from gmpb_adapters.testing import Driver
        >>> class PymooDriver(Driver):
        ...     sign = -1
        ...     def __init__(self, scenario, seed):
        ...         self.problem = GMPBProblem(scenario, seed)
        ...         self.benchmark = self.problem.benchmark
        ...     def call(self, points):
        ...         return self.problem.evaluate(points)
        ...     def box(self):
        ...         return self.problem.bounds()
        >>> driver = PymooDriver(Scenario(groups=(2,)), seed=1)
        >>> values = driver.call([[0, 0], [1, 2]])
        >>> driver.benchmark.evaluations
        2

    Attributes:
        sign: -1 if the framework minimises, and 1 if it maximises.
        benchmark: the benchmark that counts the adapter's evaluations.
    """

    sign: int
    benchmark: Benchmark

    @abstractmethod
    def __init__(self, scenario: Scenario, seed: int) -> None:
        """Build the adapter for this instance, and set `self.benchmark`."""

    @abstractmethod
    def call(self, points: Any) -> ArrayLike:
        """Return the values that the framework gets for `points`, which has one row for each point."""

    @abstractmethod
    def box(self) -> tuple[ArrayLike, ArrayLike]:
        """Return the lower and the upper bounds of the variables, as the framework sees them."""
