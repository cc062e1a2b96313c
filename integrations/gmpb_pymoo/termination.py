"""The end of a run."""

from pymoo.core.algorithm import Algorithm
from pymoo.core.termination import Termination
from pymoo.util.display.single import SingleObjectiveOutput

from gmpb_pymoo.guard import checked_benchmark


class BudgetTermination(Termination):
    """Ends a run when its problem's budget is used."""

    def update(self, algorithm: Algorithm) -> float:
        """The share of the budget that is used."""
        # Not in `_update`, which pymoo skips once CMAES has mistaken an error for the end.
        checked_benchmark(algorithm)
        _refresh_printed_gap(algorithm)
        return float(super().update(algorithm))

    def _update(self, algorithm: Algorithm) -> float:
        benchmark = algorithm.problem.benchmark
        return float(benchmark.evaluations / benchmark.budget)


def _refresh_printed_gap(algorithm: Algorithm) -> None:
    """The `f_gap` column of `verbose=True` would be measured from the first optimum for ever."""
    output = algorithm.output
    if isinstance(output, SingleObjectiveOutput) and output.best is not None:
        output.best = algorithm.problem.pareto_front().item()
