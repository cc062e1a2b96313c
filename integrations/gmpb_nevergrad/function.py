"""The benchmark as a nevergrad function."""

from typing import Any

import nevergrad as ng
import numpy as np
from nevergrad.functions import ExperimentFunction

from gmpb_core.arrays import Array
from gmpb_core.benchmark import Benchmark
from gmpb_core.scenario import Scenario


class GMPBFunction(ExperimentFunction):
    """One run on one instance. nevergrad minimises, so the function returns -F."""

    def __init__(self, scenario: Scenario | str, seed: int) -> None:
        self.benchmark = Benchmark(scenario, seed)
        lower, upper = self.benchmark.lower, self.benchmark.upper
        box = ng.p.Array(init=(lower + upper) / 2).set_mutation(sigma=np.min(upper - lower) / 6)
        super().__init__(self._loss, box.set_bounds(lower, upper).set_name("box"))

    @property
    def budget(self) -> int:
        """The number of evaluations in the whole run."""
        return self.benchmark.budget

    def evaluation_function(self, *recommendations: Any) -> float:
        """E_BBC of the finished run. It spends no evaluation."""
        return self.benchmark.result().e_bbc

    def _loss(self, x: Array) -> Any:
        return -self.benchmark.evaluate_to_end(x)
