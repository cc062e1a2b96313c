"""The benchmark as a pymoo problem."""

from typing import Any

from pymoo.core.termination import Termination
from pymoo.problems.dyn import DynamicProblem

from gmpb_core.arrays import Array
from gmpb_core.benchmark import Benchmark
from gmpb_core.scenario import Scenario


class GMPBProblem(DynamicProblem):
    """One run on one instance. pymoo minimises, so the objective is -F."""

    def __init__(self, scenario: Scenario | str, seed: int) -> None:
        self.benchmark = Benchmark(scenario, seed)
        super().__init__(
            n_var=self.benchmark.dimension, n_obj=1, xl=self.benchmark.lower, xu=self.benchmark.upper
        )

    def termination(self) -> Termination:
        """Stops the algorithm when the benchmark's budget is used."""
        return BudgetTermination()

    def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = -self.benchmark.evaluate_to_end(x)


class BudgetTermination(Termination):
    """Ends a run when its problem's budget is used."""

    def _update(self, algorithm: Any) -> float:
        # pymoo deep-copies the termination, so a problem kept here would be a frozen twin.
        benchmark: Benchmark = algorithm.problem.benchmark
        return benchmark.evaluations / benchmark.budget
