"""`spread` is what every listed optimizer really does after a warm restart."""

import copy
import dataclasses

import numpy as np
import pytest

from gmpb_adapters import Scenario
from gmpb_adapters.optimizers import family, find_solver
from gmpb_adapters.pymoo import ChangeCallback, GMPBProblem
from gmpb_pymoo.seeding import seeded_operators

SCENARIO = Scenario(groups=(4, 4), separable=12, change_frequency=400, environments=3)
WIDTH = 100
ONE_COORDINATE_AT_A_TIME = ("pymoo:PatternSearch", "pymoo:NelderMead")


def pymoo_generations(name, reaction):
    """The old best point, the points of the restart itself, and those of the next iteration."""
    algorithm, callback = copy.deepcopy(find_solver(name).algorithm), ChangeCallback(reaction)
    frequency = max(SCENARIO.change_frequency, 1500 * (name == "pymoo:BRKGA"))  # It has 1,000 members.
    problem, points, losses = (
        GMPBProblem(dataclasses.replace(SCENARIO, change_frequency=frequency), 101),
        [],
        [],
    )
    problem.callback = lambda batch, out: (points.extend(np.atleast_2d(batch)), losses.extend(out["F"].flat))
    with seeded_operators(1):
        algorithm.setup(problem, termination=problem.termination(), callback=callback, seed=1)
        while not callback.detections:
            algorithm.next()
        change, restarted, iteration = callback.detections[0], len(points), algorithm.n_iter
        algorithm.callback = lambda _: None
        while algorithm.n_iter == iteration:
            algorithm.next()
    if name == "pymoo:G3PCX":  # A generation has two points, and an iteration has fifty generations.
        del points[restarted + 10 :]
    best = points[np.argmin(losses[:change])]
    # A pattern search begins with the old best alone.
    return best, [
        part
        for part in (points[change:restarted], points[restarted:])
        if len(part) > 1 or (part[0] != best).any()
    ]


GENERATIONS = {"pymoo": pymoo_generations}
OFFERING = [
    line.name for name in GENERATIONS for line in family(name).listing() if "warm-restart" in line.reactions
]


@pytest.mark.parametrize("spread", [0.005, 0.08])
@pytest.mark.parametrize("name", OFFERING)
def test_the_first_points_after_a_warm_restart_lie_one_spread_from_the_old_best(name, spread):
    best, generations = GENERATIONS[name.partition(":")[0]](name, f"warm-restart(spread={spread})")
    moves = [(np.array(points) - best) / WIDTH for points in generations]
    if name in ONE_COORDINATE_AT_A_TIME:
        moves = [np.abs(each).max(axis=1) for each in moves]
    steps = [np.sqrt(np.mean(np.square(each))) / spread for each in moves]
    assert 0.5 <= min(steps) <= max(steps) <= 2
