"""The reactions in general. The other modules here add what single algorithms need."""

import contextlib
import copy
import functools
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import numpy as np
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from gmpb_core.adapting.reactions import AUTO, REACTIONS, NamedReaction, number_to_replace
from gmpb_core.basics.arrays import Array
from gmpb_pymoo.points import points_near, random_points, repair_of, repaired


class Reactions:
    """How one kind of algorithm reacts. One is made for each run, after the first iteration.

    Attributes:
        supported: those that work. This base class knows nothing of its algorithm, so it offers only "none".
        auto: the one that "auto" stands for. It may have options, as in "warm-restart(spread=0.1)".
        reasons: why the others do not work.
        adapted: attributes that the algorithm tunes as it runs, and that a restart puts back.
        cloud_has_best: whether the old best point is itself one of those of a warm restart.
    """

    supported: ClassVar[tuple[str, ...]] = ("none",)
    auto: ClassVar[str] = AUTO
    reasons: ClassVar[Mapping[str, str]] = dict.fromkeys(
        (AUTO, *REACTIONS),
        "it is not known where that algorithm keeps values (a function that takes the algorithm can react)",
    )
    adapted: ClassVar[tuple[str, ...]] = ()
    cloud_has_best: ClassVar[bool] = True

    def __init__(self, algorithm: Algorithm) -> None:
        self._at_start = {name: getattr(algorithm, name) for name in self.adapted}

    def apply(self, reaction: NamedReaction, algorithm: Algorithm) -> bool:
        """Carry out a reaction, and say whether it started the algorithm afresh."""
        reaction.apply(self, algorithm)
        return reaction.word in ("restart", "warm-restart")

    def reevaluate(self, algorithm: Algorithm) -> None:
        """Refresh every remembered value, and all that was derived from the old ones."""
        distinct = {id(member): member for member in self._remembered(algorithm)}
        refreshed = Population.create(*distinct.values())
        evaluate(algorithm, refreshed)
        self._reorder(algorithm)
        # Some algorithms keep an optimum that has left the population. It competes with its new value.
        algorithm._set_optimum()

    def diversify(self, algorithm: Algorithm, share: float) -> None:
        """Move the worst share of the population, by the values it holds, to random points; then refresh."""
        population = algorithm.pop
        count = number_to_replace(share, len(population))
        places = _best_first(algorithm.problem, population)[len(population) - count :]
        rng = algorithm.random_state
        points = repaired(algorithm, random_points(algorithm, count, rng), rng).get("X")
        for place, point in zip(places, points, strict=True):
            # A copy, because algorithms keep data of their own on each individual.
            newcomer = population[place].copy()
            newcomer.X = point
            self._insert(algorithm, place, newcomer)
        self.reevaluate(algorithm)

    def restart(self, algorithm: Algorithm) -> None:
        """Start afresh. A start that the user fixed gives way to as many random points."""
        sampling = algorithm.initialization.sampling
        if not callable(sampling):
            count = len(sampling if isinstance(sampling, Population) else np.atleast_2d(sampling))
            sampling = random_points(algorithm, count, algorithm.random_state)
        self._start_from(algorithm, sampling)

    def warm_restart(self, algorithm: Algorithm, spread: float) -> None:
        """Start afresh from the algorithm's own best point and a normal cloud around it."""
        cloud = functools.partial(_cloud, algorithm, best_point(algorithm), spread, self.cloud_has_best)
        self._start_from(algorithm, cloud)

    def has_stopped(self, algorithm: Algorithm) -> bool:
        """Say whether the algorithm has given up by itself."""
        return False

    def revive(self, algorithm: Algorithm) -> None:
        """Restart an algorithm that has given up."""
        self.restart(algorithm)

    def _remembered(self, algorithm: Algorithm) -> list[Individual]:
        return [*algorithm.pop, *algorithm.opt]

    def _reorder(self, algorithm: Algorithm) -> None:
        """Bring ranks and order into line with refreshed values."""

    def _insert(self, algorithm: Algorithm, place: int, newcomer: Individual) -> None:
        algorithm.pop[place] = newcomer

    def _start_from(self, algorithm: Algorithm, sampling: Any) -> None:
        initialization = algorithm.initialization
        with (
            replaced(initialization, "sampling", sampling),
            replaced(initialization, "repair", repair_of(algorithm) or initialization.repair),
        ):
            self._start(algorithm)

    def _start(self, algorithm: Algorithm) -> None:
        """Repeat pymoo's first iteration. Its clocks go on, so a limit on generations or time still holds."""
        vars(algorithm).update(self._at_start)
        first = algorithm._initialize_infill()
        first.set("n_gen", algorithm.n_iter, "n_iter", algorithm.n_iter)
        evaluate(algorithm, first)
        algorithm.pop, algorithm.off, algorithm.opt = first, first, None
        algorithm._initialize_advance(infills=first)
        algorithm._set_optimum()


def best_point(algorithm: Algorithm) -> Array:
    """Return the best feasible point by the values that the algorithm holds, or the least infeasible."""
    members = algorithm.opt
    if np.isnan(members.get("F")).any():  # Several algorithms take NaN for the lowest loss.
        members = Population.merge(members, algorithm.pop)
    point: Array = members[_best_first(algorithm.problem, members)[0]].X
    return point


def has_one_loss(problem: Problem) -> bool:
    """Say whether a problem has one objective, besides the violation that pymoo's wrapper makes one of."""
    return bool(problem.n_obj == 1 + _has_violation_as_objective(problem))


def warm_step(problem: Problem, spread: float) -> Array:
    """Return the step of a warm restart along each variable."""
    step: Array = spread * (problem.xu - problem.xl)
    return step


@contextlib.contextmanager
def replaced(owner: object, name: str, value: object) -> Iterator[None]:
    """Give an attribute another value for a while."""
    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, original)


def evaluate(algorithm: Algorithm, population: Population) -> None:
    """Evaluate every member at the cost of the algorithm, also those that have a value."""
    for member in population:
        member.CV = None  # pymoo would keep the violation that it has worked out from the old constraints.
    algorithm.evaluator.eval(algorithm.problem, population, skip_already_evaluated=False, algorithm=algorithm)


def _has_violation_as_objective(problem: Problem) -> bool:
    return type(problem).do is ConstraintsAsObjective.do and bool(problem.append)


def _best_first(problem: Problem, population: Population) -> Any:
    """Order the members by their violation and then by their loss, or by their front if they have several."""
    objectives, violations = population.get("F"), population.get("CV")[:, 0]
    if _has_violation_as_objective(problem):
        violations, objectives = objectives[:, 0], objectives[:, 1:]
    if objectives.shape[1] > 1:
        return np.lexsort((NonDominatedSorting().do(objectives, return_rank=True)[1], violations))
    return np.lexsort((objectives[:, 0], violations))


def _cloud(
    owner: Algorithm,
    center: Array,
    spread: float,
    with_center: bool,
    problem: Problem,
    count: int,
    random_state: np.random.Generator,
    **_: Any,
) -> Population:
    points = points_near(owner, center, spread, count, random_state)
    if with_center:
        points[0] = copy.copy(center)
    return Population.new(X=points)
