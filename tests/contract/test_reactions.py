"""`spread` is what every listed optimizer really does after a warm restart."""

import copy
import dataclasses

import numpy as np
import pytest

from gmpb_adapters import Scenario
from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer
from gmpb_adapters.pymoo import ChangeCallback, GMPBProblem
from gmpb_adapters.solvers import family, find_solver
from gmpb_core.adapting.reactions import SPREAD
from gmpb_pymoo.seeding import seeded_operators

SCENARIO = Scenario(groups=(4, 4), separable=12, change_frequency=300, environments=3)
WIDTH = 100
ONE_COORDINATE_AT_A_TIME = {"PatternSearch", "NelderMead", "Powell", "Cobyla", "DiscreteOnePlusOne"}
ONE_COORDINATE_AT_A_TIME |= {"DiscreteLenglerOnePlusOne"}
ONE_COORDINATE_AT_A_TIME |= {"Shiwa", "NGOpt", "NgIohTuned"}  # On this scenario they begin with Cobyla.
SOME_COORDINATES = {"PortfolioDiscreteOnePlusOne"}
"""They move a random number of coordinates, so only those that have moved count."""
STEADY_STATE = {"G3PCX", "RotatedTwoPointsDE"}
"""They follow each improvement at once and travel within a generation, so only its first ten points count."""
NEVERGRAD_GENERATIONS = {
    "DE": 30,
    "PSO": 40,
    "CMA": 12,
    "TBPSA": 80,
    "EDA": 80,
    "ES": 40,
    "DiscreteOnePlusOne": 10,
}
"""Their sizes at 20 variables, by the end of the name. The others adapt their step from point to point."""
FEW_POINTS = 3


def pymoo_generations(name, reaction):
    """The old best point, the points of the restart itself, and those of the next iteration."""
    algorithm, callback = copy.deepcopy(find_solver(f"pymoo:{name}").algorithm), ChangeCallback(reaction)
    scenario = dataclasses.replace(SCENARIO, change_frequency=1500) if name == "BRKGA" else SCENARIO
    problem, points, losses = GMPBProblem(scenario, seed=101), [], []
    problem.callback = lambda batch, out: (points.extend(np.atleast_2d(batch)), losses.extend(out["F"].flat))
    with seeded_operators(1):
        algorithm.setup(problem, termination=problem.termination(), callback=callback, seed=1)
        while not callback.detections:
            algorithm.next()
        change, restarted, iteration = callback.detections[0], len(points), algorithm.n_iter
        algorithm.callback = lambda _: None
        while algorithm.n_iter == iteration:
            algorithm.next()
    return points[np.argmin(losses[:change])], [points[change:restarted], points[restarted:]]


def nevergrad_generations(name, reaction):
    """The old best point, and the first two generations after the change."""
    size = next((size for end, size in NEVERGRAD_GENERATIONS.items() if name.endswith(end)), FEW_POINTS)
    function, change, points, losses = GMPBFunction(SCENARIO, seed=101), SCENARIO.change_frequency, [], []
    with ReactiveOptimizer(name, function, reaction=reaction, seed=1) as optimizer:
        for _ in range(change + 2 * size):
            candidate = optimizer.ask()
            points.append(candidate.value)
            losses.append(function(candidate.value))
            optimizer.tell(candidate, losses[-1])
    return points[np.argmin(losses[:change])], [points[change : change + size], points[change + size :]]


GENERATIONS = {"pymoo": pymoo_generations, "nevergrad": nevergrad_generations}
OFFERING = [
    line.name for name in GENERATIONS for line in family(name).listing() if "warm-restart" in line.reactions
]


@pytest.mark.parametrize("spread", [0.005, SPREAD])
@pytest.mark.parametrize("optimizer", OFFERING)
def test_the_first_points_after_a_warm_restart_lie_one_spread_from_the_old_best(optimizer, spread):
    framework, _, name = optimizer.partition(":")
    best, generations = GENERATIONS[framework](name, f"warm-restart(spread={spread})")
    if name in STEADY_STATE:
        del generations[1][10:]
    moves = [(np.array(points) - best) / WIDTH for points in generations]
    # Many begin with the old best itself, which is no step.
    moves = [each[np.abs(each).max(axis=1) > 1e-9] for each in moves]
    if name in ONE_COORDINATE_AT_A_TIME:
        moves = [np.abs(each).max(axis=1) for each in moves]
    if name in SOME_COORDINATES:
        moves = [each[np.abs(each) > 1e-9] for each in moves]
    steps = [np.sqrt(np.mean(np.square(each))) / spread for each in moves if len(each)]
    assert 0.5 <= min(steps) <= max(steps) <= 2
