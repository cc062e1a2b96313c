"""The reactions in general. The other modules here add what single algorithms need."""

import contextlib
import functools
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from gmpb_core.arrays import Array

METHODS = {
    "none": "leave",
    "built-in": "leave",
    "reevaluate": "reevaluate",
    "diversify": "diversify",
    "restart": "restart",
    "warm-restart": "warm_restart",
}
"""The method of a reactions that carries out each reaction."""

DIVERSIFIED_SHARE = 0.3
WARM_STEP = 0.02
"""The standard deviation of a warm restart, as a share of the width of the box."""


class Reactions:
    """How one kind of algorithm reacts. One is made for each run, after the first iteration.

    Attributes:
        supported: those that work. This base class knows nothing of its algorithm, so it offers only "none".
        auto: the one that "auto" stands for.
        adapted: attributes that the algorithm tunes as it runs, and that a restart puts back.
    """

    supported: ClassVar[tuple[str, ...]] = ("none",)
    auto: ClassVar[str] = "auto"
    adapted: ClassVar[tuple[str, ...]] = ()

    def __init__(self, algorithm: Algorithm) -> None:
        self._at_start = {name: getattr(algorithm, name) for name in self.adapted}

    def leave(self, algorithm: Algorithm) -> None:
        """Do nothing."""

    def reevaluate(self, algorithm: Algorithm) -> None:
        """Refresh every remembered value, and all that was derived from the old ones."""
        distinct = {id(member): member for member in self._remembered(algorithm)}
        refreshed = Population.create(*distinct.values())
        _evaluate(algorithm, refreshed)
        self._reorder(algorithm)
        # Some algorithms keep an optimum that has left the population. It competes with its new value.
        algorithm._set_optimum()

    def diversify(self, algorithm: Algorithm) -> None:
        """Move a random share of the population, but never its best, to random points; then refresh."""
        population = algorithm.pop
        others = np.delete(np.arange(len(population)), population.get("F").argmin())
        count = min(max(round(DIVERSIFIED_SHARE * len(population)), 1), len(others))
        places = algorithm.random_state.choice(others, count, replace=False)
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

    def warm_restart(self, algorithm: Algorithm) -> None:
        """Start afresh from the algorithm's own best point and a small cloud around it."""
        best = algorithm.opt[algorithm.opt.get("F").argmin()].X
        with replaced(algorithm.initialization, "sampling", functools.partial(_cloud, best)):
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
        _evaluate(algorithm, first)
        algorithm.pop, algorithm.off, algorithm.opt = first, first, None
        algorithm._initialize_advance(infills=first)
        algorithm._set_optimum()


def warm_step(problem: Problem) -> Array:
    """The step of a warm restart along each variable."""
    step: Array = WARM_STEP * (problem.xu - problem.xl)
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


def _evaluate(algorithm: Algorithm, population: Population) -> None:
    algorithm.evaluator.eval(algorithm.problem, population, skip_already_evaluated=False, algorithm=algorithm)


def _uniform(problem: Problem, count: int, random_state: np.random.Generator) -> Population:
    return Population.new(X=random_state.uniform(problem.xl, problem.xu, (count, problem.n_var)))


def _cloud(
    center: Array, problem: Problem, count: int, random_state: np.random.Generator, **_: Any
) -> Population:
    points = random_state.normal(center, warm_step(problem), (count, problem.n_var))
    points[0] = center
    return Population.new(X=points.clip(problem.xl, problem.xu))
