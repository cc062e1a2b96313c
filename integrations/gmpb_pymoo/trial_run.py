"""pymoo checks no setting until it uses it, so an algorithm is tried before a study depends on it."""

import copy
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import Callback
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from gmpb_core.adapting.global_random import GlobalRandomState
from gmpb_core.basics.arrays import Array
from gmpb_core.landscape.points import require_finite
from gmpb_core.scenario.memory import is_quick_to_try
from gmpb_core.scenario.scenario import Scenario
from gmpb_pymoo.cma_stream import raise_swallowed_error
from gmpb_pymoo.needs import largest_batch, needed_bytes

BATCHES = 2


class _Sphere(Problem):
    def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        require_finite(x)
        out["F"] = np.square(x).sum(axis=1)


def trial_run(algorithm: Algorithm, scenario: Scenario) -> None:
    """Let a copy take its first steps on a sphere with the scenario's size, and raise what it raises.

    One that is too large to try quickly is left alone.
    """
    dimension = scenario.dimension
    if not is_quick_to_try(
        needed_bytes(algorithm, dimension), dimension, largest_batch(algorithm, dimension)
    ):
        return
    limits = [settings.bounds for settings in scenario.subfunction_settings()]
    problem = _Sphere(n_var=dimension, xl=np.min(limits), xu=np.max(limits), vtype=float)
    with GlobalRandomState(0):  # CMA-ES seeds the global generator.
        trial = copy.deepcopy(algorithm)
        trial.setup(problem, termination=NoTermination(), callback=Callback(), seed=1, save_history=False)
        for _ in range(BATCHES):
            trial.next()
            raise_swallowed_error(trial)
