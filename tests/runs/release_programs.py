"""What release 0.1 was asked in order to make the files of the folder release-0.1. Never make them again."""

import numpy as np
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.mutation.pm import PM

from gmpb_adapters import Scenario, Study

SCENARIO = Scenario(groups=(2, 3), separable=2, change_frequency=150, environments=3, name="small")
POINTS = np.random.RandomState(0).uniform(-50, 50, (450, 7))


def search(problem, seed, step=10.0):
    """A docstring."""
    rng = np.random.default_rng(seed)
    while not problem.finished:
        problem.evaluate([rng.normal(0, step, problem.dimension) for _ in range(10)])


class Undocumented(DE):
    def setup(self, problem, **options):
        return super().setup(problem, **options)


def study():
    stock = ("pymoo:DE(pop_size=10)", "nevergrad:TwoPointsDE", "cooperative:nevergrad:OnePlusOne")
    optimizers = [
        *({"name": name, "reaction": ["none", "reevaluate", "restart"]} for name in stock),
        *({"name": each, "reaction": "none"} for each in (GA(10, mutation=PM(eta=3)), Undocumented(10))),
        *("baseline:mqso", "baseline:cooperative-pso", search),
    ]
    return Study(optimizers, SCENARIO, seeds=101)
