"""Making an optimizer's first steps after a warm restart as long as its parametrization's sigma.

Left alone, each family scales sigma in its own way: by 2 in OnePlusOne, by 0.00025 in NelderMead.
The rules also apply inside chains and portfolios. A wrapped gradient method, as in TinySQP, keeps its steps.
"""

import copy
import math
from collections.abc import Callable
from functools import singledispatch
from typing import Any

import numpy as np
from nevergrad.optimization import oneshot, optimizerlib, recastlib
from nevergrad.optimization.differentialevolution import _DE

from gmpb_core.basics.arrays import Array

REACH = math.sqrt(3)
"""How many sigmas a space-filling sampler goes each way. Its root mean square is then one sigma."""
SIMPLEX_EDGE = 0.00025
"""The edge of SciPy's first simplex, when Nelder-Mead starts at 0."""
WIDEST_BEND = 0.35
"""The most that one sigma may span of a swarm's arctan. Beyond it, particles overshoot to the bounds."""


def obstacle(settings: dict[str, Any]) -> str | None:
    """Why an optimizer with this configuration cannot step by a given spread, if it cannot."""
    if settings.get("mutation") == "cauchy" or settings.get("sampler") == "cauchy":
        return "its Cauchy steps have no root mean square that a spread could set"
    if any(name in str(settings.get("method")) for name in ("SLSQP", "BFGS")):
        return "the gradient sets the length of its steps, so a spread cannot"
    return None


@singledispatch
def make_one_sigma(optimizer: Any, spread: float) -> None:
    """Adjust an optimizer that has not been asked yet. Those that are not registered step by sigma anyway."""


@make_one_sigma.register(optimizerlib._OnePlusOne)
def _one_plus_one(optimizer: Any, spread: float) -> None:
    optimizer._sigma = 0.5  # The value of the start counts as a success, which doubles the step.


@make_one_sigma.register(_DE)
@make_one_sigma.register(oneshot._RandomSearch)
@make_one_sigma.register(optimizerlib._Rescaled)
def _scaled(optimizer: Any, spread: float) -> None:
    optimizer.scale = 1.0


@make_one_sigma.register(optimizerlib._CMA)
def _cma(optimizer: Any, spread: float) -> None:
    # nevergrad multiplies the scale by a factor that depends on the bounds and the dimension.
    optimizer._config = copy.copy(optimizer._config)
    if not optimizer._config.fcmaes:
        optimizer._config.scale /= optimizer.es.sigma0
        optimizer._es = None


@make_one_sigma.register(optimizerlib._TBPSA)
def _tbpsa(optimizer: Any, spread: float) -> None:
    optimizer.sigma = math.exp(-1 / optimizer.dimension)  # It offsets the log-normal factor of each step.


@make_one_sigma.register(optimizerlib.EDA)
def _eda(optimizer: Any, spread: float) -> None:
    # Later covariances are sums over the parents, not means. This sigma keeps them from growing by that.
    optimizer.covariance *= optimizer.popsize.mu
    optimizer.sigma = 1 / optimizer.popsize.mu


@make_one_sigma.register(optimizerlib.SPSA)
def _spsa(optimizer: Any, spread: float) -> None:
    optimizer.c = 1.0


@make_one_sigma.register(optimizerlib._PSO)
def _pso(optimizer: Any, spread: float) -> None:
    if optimizer._eps is not None:
        # A cold start's sigma is a sixth of the box, so 6 * spread leaves the bend as wide as it was.
        bend = min(6 * spread, WIDEST_BEND)
        optimizer._transform = _Magnified(optimizer._transform, bend, optimizer._eps)
        optimizer._eps = None  # nevergrad then draws speeds of one unit, and leaves the clipping to us.


@make_one_sigma.register(recastlib._NonObjectMinimizeBase)
def _scipy(optimizer: Any, spread: float) -> None:
    if optimizer.method == "Nelder-Mead" and not optimizer.random_restart:
        optimizer.__class__ = _WideNelderMead


class _Magnified:
    """A swarm's map onto [0, 1], in units in which a speed of 1 moves a particle by one sigma.

    In the map's own units a first speed spans all of [0, 1], and throws the particle to the bounds.
    """

    def __init__(self, transform: Any, bend: float, margin: float) -> None:
        self._transform, self._bend, self._margin = transform, bend, margin
        self._unit = float(np.ptp(transform.forward(np.array([0, bend]))))

    def forward(self, x: Array) -> Any:
        return self._transform.forward(x * self._bend) / self._unit

    def backward(self, y: Array) -> Any:
        return self._transform.backward(np.clip(y * self._unit, self._margin, 1 - self._margin)) / self._bend


class _WideNelderMead(recastlib._NonObjectMinimizeBase):
    """Its first simplex has edges of one sigma."""

    def get_optimization_function(self) -> Callable[[Callable[[Array], float]], Array]:
        start = self.current_bests["average"].x
        self.initial_guess = np.zeros(self.dimension)
        search = super().get_optimization_function()

        def widened(x: Array) -> Any:
            return start + x / SIMPLEX_EDGE

        return lambda objective: widened(search(lambda x: objective(widened(x))))
