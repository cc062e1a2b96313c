"""Reactions for the direct searches."""

from pymoo.core.algorithm import Algorithm

from gmpb_pymoo.reactions.base import WARM_STEP, Reactions, replaced
from gmpb_pymoo.reactions.populations import Sorted


class Simplex(Sorted):
    """Nelder-Mead: the population is the simplex."""

    auto = "warm-restart"  # A collapsed simplex stays so.
    adapted = ("is_simplex_initialized",)

    def _reorder(self, algorithm: Algorithm) -> None:
        super()._reorder(algorithm)
        algorithm.x0 = algorithm.pop[0]


class Pattern(Reactions):
    """Hooke and Jeeves: a centre, a point explored from it, and a step that only ever shrinks."""

    supported = ("none", "reevaluate", "restart", "warm-restart")
    auto = "reevaluate"
    adapted = ("n_not_improved", "_rho")

    def reevaluate(self, algorithm: Algorithm) -> None:
        super().reevaluate(algorithm)
        # The step had shrunk for failures that the old values caused, and the search would stay stuck.
        vars(algorithm).update(self._at_start)
        algorithm._center = algorithm._explr = algorithm.opt[0]

    def warm_restart(self, algorithm: Algorithm) -> None:
        with replaced(algorithm, "init_delta", WARM_STEP / algorithm.init_rho):
            super().warm_restart(algorithm)


class Sampler(Reactions):
    """Random search: it remembers nothing but its best point."""

    supported = ("none", "reevaluate", "restart")
    auto = "reevaluate"

    def restart(self, algorithm: Algorithm) -> None:
        self._start(algorithm)

    def reevaluate(self, algorithm: Algorithm) -> None:
        algorithm.pop = algorithm.opt
        super().reevaluate(algorithm)


class Rectangles(Reactions):
    """DIRECT: each point is the centre of its box, so none can be moved."""

    supported = ("none", "reevaluate", "restart")
    auto = "restart"

    def restart(self, algorithm: Algorithm) -> None:
        # The first point's box has been divided in place.
        algorithm._setup(algorithm.problem)
        self._start(algorithm)
