"""The reactions in general. The other modules here add what single algorithms need."""

import contextlib
import functools
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from gmpb_core.adapting.reactions import AUTO, REACTIONS, NamedReaction, number_to_replace
from gmpb_core.basics.arrays import Array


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
        places = np.argsort(_losses(population), kind="stable")[len(population) - count :]
        points = _uniform(algorithm.problem, count, algorithm.random_state).get("X")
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
            sampling = _uniform(algorithm.problem, count, algorithm.random_state)
        with replaced(algorithm.initialization, "sampling", sampling):
            self._start(algorithm)

    def warm_restart(self, algorithm: Algorithm, spread: float) -> None:
        """Start afresh from the algorithm's own best point and a normal cloud around it."""
        cloud = functools.partial(_cloud, best_point(algorithm), spread, self.cloud_has_best)
        with replaced(algorithm.initialization, "sampling", cloud):
            self._start(algorithm)

    def has_stopped(self, algorithm: Algorithm) -> bool:
        """Whether the algorithm has given up by itself."""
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

    def _start(self, algorithm: Algorithm) -> None:
        """pymoo's first iteration, but for its clocks: a limit on generations or time must still hold."""
        vars(algorithm).update(self._at_start)
        first = algorithm._initialize_infill()
        first.set("n_gen", algorithm.n_iter, "n_iter", algorithm.n_iter)
        evaluate(algorithm, first)
        algorithm.pop, algorithm.off, algorithm.opt = first, first, None
        algorithm._initialize_advance(infills=first)
        algorithm._set_optimum()


def best_point(algorithm: Algorithm) -> Array:
    """The best point by the values that the algorithm holds."""
    point: Array = algorithm.opt[_losses(algorithm.opt).argmin()].X
    return point


def warm_step(problem: Problem, spread: float) -> Array:
    """The step of a warm restart along each variable."""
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
    algorithm.evaluator.eval(algorithm.problem, population, skip_already_evaluated=False, algorithm=algorithm)


def _losses(population: Population) -> Array:
    losses: Array = population.get("F")[:, -1]  # ConstraintsAsObjective puts the violation first.
    return losses


def _uniform(problem: Problem, count: int, random_state: np.random.Generator) -> Population:
    return Population.new(X=random_state.uniform(problem.xl, problem.xu, (count, problem.n_var)))


def _cloud(
    center: Array,
    spread: float,
    with_center: bool,
    problem: Problem,
    count: int,
    random_state: np.random.Generator,
    **_: Any,
) -> Population:
    points = random_state.normal(center, warm_step(problem, spread), (count, problem.n_var))
    if with_center:
        points[0] = center
    return Population.new(X=points.clip(problem.xl, problem.xu))
