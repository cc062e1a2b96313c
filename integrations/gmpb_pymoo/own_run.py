"""A run on a user's own problem, which counts nothing and keeps no records by itself."""

from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.termination.max_eval import MaximumFunctionCallTermination

from gmpb_core.adapting.stretches import Stretches
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadValueError
from gmpb_pymoo.points import has_bounds
from gmpb_pymoo.probe import AlgorithmProbe, rows_of


class OwnRun(Stretches, AlgorithmProbe):
    """Reads the count and the best point off an algorithm, whose evaluator also pays for the sentinels."""

    def __init__(self, algorithm: Algorithm) -> None:
        _require_usable(algorithm.problem)
        Stretches.__init__(self)
        AlgorithmProbe.__init__(self, algorithm)
        self._counted = 0
        self._last_iteration: int | None = None
        self._stale: list[Array] = []

    def require_values(self) -> None:
        """Refuse a problem whose values all come from outside, as they may with ask and tell."""
        kind = type(self.algorithm.problem)
        if kind._evaluate is Problem._evaluate and kind.do is Problem.do:
            raise BadValueError(
                f"sentinels and reactions evaluate the problem, but {kind.__name__} has no _evaluate; "
                "give it one, which your own loop can use too"
            )

    def measure(self, points: Any) -> Array:
        self.require_values()
        algorithm, sentinels = self.algorithm, Population.new(X=points.copy())
        algorithm.evaluator.eval(algorithm.problem, sentinels, algorithm=algorithm)
        self._count()
        return rows_of(sentinels)

    def after_iteration(self) -> None:
        """Take note of the algorithm's last iteration."""
        offspring = self.algorithm.off
        offspring = offspring if isinstance(offspring, Population) else Population.empty()
        self._count(at_least=len(offspring))  # With ask and tell, another evaluator may have been used.
        self._offer_fresh([*offspring, *self.algorithm.opt])

    def before_reaction(self) -> None:
        """Remember which of the algorithm's values date from before the change."""
        self._stale = [member.F for member in (*self.algorithm.pop, *self.algorithm.opt)]

    def after_callback(self) -> None:
        """Take note of what a reaction has evaluated, and end the last stretch if the run is over."""
        algorithm, termination = self.algorithm, self.algorithm.termination
        self._count()
        self._offer_fresh(algorithm.opt)
        if isinstance(termination, MaximumFunctionCallTermination):
            termination.update(algorithm)  # Sentinels and reactions count against it.
        if self.finished:
            self.end_stretch()

    @property
    def finished(self) -> bool:
        """Whether the termination has ended the run. A loop of the user's may go on, and is then followed."""
        algorithm = self.algorithm
        if not algorithm.termination.has_terminated():
            self._last_iteration = None
        elif self._last_iteration is None:
            self._last_iteration = algorithm.n_iter
        return bool(self._last_iteration == algorithm.n_iter)

    def _count(self, at_least: int = 0) -> None:
        counted = self.algorithm.evaluator.n_eval
        self.evaluations += counted - self._counted or at_least
        self._counted = counted

    def _offer_fresh(self, members: Any) -> None:
        for member in members:
            is_better = member.F[0] < self.best_loss
            if is_better and member.feas and not any(member.F is stale for stale in self._stale):
                self.offer(member.X, member.F[0])


def _require_usable(problem: Problem) -> None:
    name = type(problem).__name__
    if problem.n_obj != 1:
        raise BadValueError(
            f"ChangeCallback needs a problem with one objective, but {name} has {problem.n_obj}"
        )
    if not has_bounds(problem):
        raise BadValueError(f"ChangeCallback draws new points between bounds; give {name} finite xl and xu")
