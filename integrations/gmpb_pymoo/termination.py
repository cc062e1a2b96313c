"""The end of a run."""

from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import Callback
from pymoo.core.termination import Termination

from gmpb_pymoo.callback_tree import CallbackSequence, members
from gmpb_pymoo.guard import checked_benchmark


class BudgetTermination(Termination):
    """Ends a run when its problem's budget is used."""

    def update(self, algorithm: Algorithm) -> float:
        """Return the share of the budget that is used."""
        # Not in `_update`, which pymoo skips once CMAES has mistaken an error for the end.
        checked_benchmark(algorithm)
        return float(super().update(algorithm))

    def _update(self, algorithm: Algorithm) -> float:
        benchmark = algorithm.problem.benchmark
        return float(benchmark.evaluations / benchmark.budget)


class CallbackKeeper(BudgetTermination):
    """Also keeps a callback in place after the algorithm's own, which the user's code may replace any time.

    pymoo updates the termination just before it calls back, so no iteration is missed.
    """

    def __init__(self, callback: Callback) -> None:
        super().__init__()
        self._callback = callback

    def attach(self, algorithm: Algorithm) -> None:
        """Add the callback, unless it is there."""
        if not any(member is self._callback for member in members(algorithm.callback)):
            algorithm.callback = CallbackSequence(algorithm.callback, self._callback)

    def update(self, algorithm: Algorithm) -> float:
        self.attach(algorithm)
        return super().update(algorithm)
