"""Reactions for the direct searches."""

from typing import ClassVar

from pymoo.algorithms.soo.nonconvex.nelder import initialize_simplex
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population

from gmpb_pymoo.reactions.base import Reactions, evaluate, replaced
from gmpb_pymoo.reactions.populations import Sorted


class Simplex(Sorted):
    """Nelder-Mead: the population is the simplex."""

    adapted = ("is_simplex_initialized",)

    def warm_restart(self, algorithm: Algorithm, spread: float) -> None:
        with replaced(algorithm, "n_sample_points", 1):
            super().warm_restart(algorithm, spread)
        # pymoo's own first simplex is always 5% of the box.
        problem = algorithm.problem
        corners = Population.new(
            X=initialize_simplex(problem, algorithm.x0.X, spread).clip(*problem.bounds())
        )
        evaluate(algorithm, corners)
        algorithm.pop, algorithm.is_simplex_initialized = Population.merge(algorithm.pop, corners), True
        self._reorder(algorithm)
        algorithm._set_optimum()

    def _reorder(self, algorithm: Algorithm) -> None:
        super()._reorder(algorithm)
        algorithm.x0 = algorithm.pop[0]


class Pattern(Reactions):
    """Hooke and Jeeves: a centre, a point explored from it, and a step that only ever shrinks."""

    supported = ("none", "reevaluate", "restart", "warm-restart")
    auto = "warm-restart"
    reasons: ClassVar = {"diversify": "it moves a single point and keeps no population"}
    adapted = ("n_not_improved", "_rho")

    def reevaluate(self, algorithm: Algorithm) -> None:
        super().reevaluate(algorithm)
        # The step had shrunk for failures that the old values caused, and the search would stay stuck.
        vars(algorithm).update(self._at_start)
        algorithm._center = algorithm._explr = algorithm.opt[0]

    def warm_restart(self, algorithm: Algorithm, spread: float) -> None:
        # The first step is init_rho * init_delta.
        with (
            replaced(algorithm, "n_sample_points", 1),
            replaced(algorithm, "init_delta", spread / algorithm.init_rho),
        ):
            super().warm_restart(algorithm, spread)


class Sampler(Reactions):
    """Random search: it remembers nothing but its best point."""

    supported = ("none", "reevaluate", "restart")
    auto = "reevaluate"
    reasons: ClassVar = dict.fromkeys(("diversify", "warm-restart"), "it always samples the whole box")

    def restart(self, algorithm: Algorithm) -> None:
        self._start(algorithm)

    def reevaluate(self, algorithm: Algorithm) -> None:
        algorithm.pop = algorithm.opt
        super().reevaluate(algorithm)


class Rectangles(Reactions):
    """DIRECT: it divides the box into ever smaller ones."""

    supported = ("none", "reevaluate", "restart")
    auto = "restart"
    reasons: ClassVar = dict.fromkeys(
        ("diversify", "warm-restart"), "each of its points is the centre of a box and cannot be moved"
    )

    def restart(self, algorithm: Algorithm) -> None:
        # The first point's box has been divided in place.
        algorithm._setup(algorithm.problem)
        self._start(algorithm)
