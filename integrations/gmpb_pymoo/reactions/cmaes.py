"""Reactions for the CMA-ES family, which stops by itself and seeds NumPy's global generator."""

from typing import Any, ClassVar

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population

from gmpb_pymoo.cma_stream import watch_stream
from gmpb_pymoo.reactions.base import Reactions, replaced, warm_step


class Covariance(Reactions):
    """CMAES and BIPOPCMAES."""

    supported = ("none", "reevaluate", "restart", "warm-restart")
    auto = "warm-restart"
    reasons: ClassVar = {"diversify": "it samples each generation anew and keeps no population"}

    def __init__(self, algorithm: Algorithm) -> None:
        super().__init__(algorithm)
        # For a seed of 0 the cma package takes the time. No point of its making has been evaluated yet.
        if self._options(algorithm)["seed"] == 0:
            self._reseed(algorithm)
            algorithm._initialize_advance(infills=algorithm.pop)
            watch_stream(algorithm)

    def warm_restart(self, algorithm: Algorithm, spread: float) -> None:
        step = spread if algorithm.normalize else float(np.min(warm_step(algorithm.problem, spread)))
        with replaced(algorithm, "sigma", step):
            super().warm_restart(algorithm, spread)

    def has_stopped(self, algorithm: Algorithm) -> bool:
        return algorithm.next_X is None

    def revive(self, algorithm: Algorithm) -> None:
        # The point it converged to may remain the best of this environment: a warm restart will want it.
        best = algorithm.opt
        super().revive(algorithm)
        algorithm.opt = Population.merge(best, algorithm.opt)
        algorithm._set_optimum()

    def _start(self, algorithm: Algorithm) -> None:
        self._reseed(algorithm)
        super()._start(algorithm)
        watch_stream(algorithm)

    def _reseed(self, algorithm: Algorithm) -> None:
        self._options(algorithm)["seed"] = int(algorithm.random_state.integers(1, 2**31))

    def _options(self, algorithm: Algorithm) -> Any:
        return algorithm.options


class SimpleCovariance(Covariance):
    """SimpleCMAES holds the strategy itself, not a generator that runs it."""

    def has_stopped(self, algorithm: Algorithm) -> bool:
        return bool(algorithm.es.stop(check=False))

    def _options(self, algorithm: Algorithm) -> Any:
        return algorithm.opts
