"""The benchmark as a pymoo problem."""

import copy
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.termination import Termination
from pymoo.problems.dyn import DynamicProblem

from gmpb_core.adapting.problem import ChangingProblem
from gmpb_core.basics.arrays import Array
from gmpb_core.benchmark.benchmark import Benchmark, as_benchmark
from gmpb_core.landscape.points import as_points
from gmpb_core.scenario.scenario import Scenario
from gmpb_pymoo.guard import RunGuard, copying_an_algorithm, refuse_unusable_wrapper
from gmpb_pymoo.termination import BudgetTermination


class CountedProblem(DynamicProblem):
    """A benchmark, or the problem of `track`, for pymoo. It is tied to the one algorithm that runs on it."""

    def __init__(self, benchmark: ChangingProblem, allow_reuse: bool = False) -> None:
        self.benchmark = benchmark
        self._guard = RunGuard(allow_reuse)
        super().__init__(n_var=benchmark.dimension, xl=benchmark.lower, xu=benchmark.upper, vtype=float)

    def termination(self) -> Termination:
        """Return a termination that stops the algorithm when the benchmark's budget is used."""
        return BudgetTermination()

    def evaluate(self, X: ArrayLike, *args: Any, **kwargs: Any) -> Any:
        """Do as pymoo's `Problem.evaluate` does, with the benchmark's checks. Every row is counted."""
        points, single = as_points(X, self.n_var)
        self._guard.before_batch(kwargs.get("algorithm"), self.benchmark, len(points))
        return super().evaluate(points[0] if single else points, *args, **kwargs)

    def tic(self, elapsed: int = 1) -> None:
        """Do nothing, so that pymoo's `TimeSimulation` is harmless: only evaluations move this clock."""

    def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = -self.benchmark.evaluate_to_end(x)


class GMPBProblem(CountedProblem):
    """One run on one instance. pymoo minimises, so the objective is -F.

    To add constraints, write a subclass. pymoo's wrappers, such as `ConstraintsAsPenalty`, share the clock
    and the score of the problem that they wrap.

    Examples:
        >>> from pymoo.algorithms.soo.nonconvex.de import DE
        >>> from pymoo.optimize import minimize
        >>> from gmpb_adapters import get_scenario
        >>> from gmpb_adapters.pymoo import GMPBProblem
        >>> problem = GMPBProblem(get_scenario("f1", change_frequency=100, environments=3), seed=1)
        >>> _ = minimize(problem, DE(pop_size=20), problem.termination(), seed=1)
        >>> result = problem.benchmark.result()
        >>> result.evaluations, result.e_bbc > 0
        (300, True)

    Args:
        scenario: a `Scenario`, or a name such as "f1". A `Benchmark`, such as one of recorded landscapes,
            takes the place of both the scenario and the seed.
        seed: picks the instance.
        allow_reuse: let several algorithms spend one budget in turn, for one score. Otherwise an
            algorithm is refused on a used problem, because it would inherit the clock and the records.

    Attributes:
        benchmark: the `Benchmark` that counts the evaluations and keeps the score.
    """

    benchmark: Benchmark

    def __init__(
        self, scenario: Scenario | str | Benchmark, seed: int | None = None, *, allow_reuse: bool = False
    ) -> None:
        super().__init__(as_benchmark(scenario, seed), allow_reuse)

    @property
    def cache(self) -> dict[str, Any]:
        """Always empty: here pymoo would keep the optimum of the first environment for ever."""
        return {}

    @property
    def __object__(self) -> "GMPBProblem":
        """The problem inside, if this is one of pymoo's wrappers, such as `ConstraintsAsPenalty`."""
        inner: GMPBProblem = self._inner
        return inner

    @__object__.setter
    def __object__(self, inner: "GMPBProblem") -> None:
        # A wrapper becomes a subclass with a deep copy of our attributes. Some then evaluate that copy and
        # others the problem inside, so both must have one clock.
        refuse_unusable_wrapper(self)
        self._inner, self.benchmark, self._guard = inner, inner.benchmark, inner._guard

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Array:
        return np.array([[-self.benchmark.landscape.optimum_value]])

    def _calc_pareto_set(self, *args: Any, **kwargs: Any) -> Array:
        return self.benchmark.landscape.optimum_position[None]

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = memo[id(self)] = copy.copy(self)
        twin.__dict__.update(copy.deepcopy(vars(self), memo))
        if not self._guard.started and copying_an_algorithm(memo):
            twin._guard.copied_with_algorithm = True
        return twin
