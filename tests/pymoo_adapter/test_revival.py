"""Algorithms that stop by themselves, and what pymoo's CMAES hides when it does."""

import dataclasses
import pickle

import numpy as np
import pytest
from pymoo.operators.mutation.nom import NoMutation

from gmpb_adapters import IncompleteRunError, run
from gmpb_adapters.pymoo import ChangeCallback
from tests.pymoo_adapter.helpers import SCENARIO, set_up, small, solve

LONGER = dataclasses.replace(SCENARIO, change_frequency=301, environments=2)
HASTY = {
    "CMAES": {"tolx": 0.05},
    "BIPOPCMAES": {"tolx": 0.05, "restarts": 1},
    "SimpleCMAES": {"opts": {"tolx": 0.05}},
}


@pytest.mark.parametrize("name", HASTY)
def test_an_algorithm_that_stops_has_no_score_unless_it_is_revived(name):
    with pytest.raises(IncompleteRunError):
        solve(small(name, **HASTY[name]), scenario=LONGER).benchmark.result()
    callback = ChangeCallback("none")
    assert solve(small(name, **HASTY[name]), callback, LONGER).benchmark.result().evaluations == 602
    assert callback.revivals > 0


def test_a_ga_that_breeds_only_duplicates_is_revived():
    barren = small("GA", sampling=np.zeros((2, 3)), mutation=NoMutation())
    barren.mating.n_max_iterations = 2
    assert solve(barren).benchmark.evaluations == 1
    callback = ChangeCallback("none")
    assert solve(barren, callback).benchmark.finished
    assert callback.revivals > 0


@pytest.mark.parametrize("name", ["CMAES", "SimpleCMAES"])
def test_a_revived_cmaes_keeps_the_best_point_of_its_earlier_lives(name):
    callback = ChangeCallback("none")
    algorithm, losses = set_up(small(name, **HASTY[name]), callback, LONGER), []
    algorithm.problem.callback = lambda points, out: losses.extend(out["F"].flat)
    while not callback.revivals:
        best = min(losses, default=None)
        algorithm.next()
    assert min(algorithm.pop.get("f")) > best, "the new life must begin worse, for this test to tell"
    assert algorithm.opt[0].f <= best
    assert (callback.revivals, callback.reaction_restarts) == (1, 0)


def test_the_result_counts_the_restarts():
    # Each life is 20 starting points, 3 generations of 7 and the final mean: 42 evaluations.
    result = run("pymoo:CMAES(maxiter=3)", SCENARIO, seed=1, reaction="none")
    assert result.details == {"detections": 2, "restarts": 291 // 42, "revivals": 291 // 42}


@pytest.mark.parametrize("name", ["CMAES", "SimpleCMAES"])
def test_each_life_has_new_random_numbers(name):
    algorithm = set_up(small(name, **HASTY[name]), ChangeCallback("none"), LONGER)
    seeds = set()
    while algorithm.has_next():
        algorithm.next()
        seeds.add((algorithm.options if name == "CMAES" else algorithm.opts)["seed"])
    assert len(seeds) == algorithm.callback.revivals + 1


@pytest.mark.parametrize("name", ["CMAES", "BIPOPCMAES", "SimpleCMAES"])
def test_seed_0_repeats(name):
    first, second = (solve(small(name), ChangeCallback("none"), seed=0).benchmark.records for _ in range(2))
    assert first == second


@pytest.mark.parametrize("error", [KeyboardInterrupt, TypeError])
@pytest.mark.parametrize("watched", [False, True])
def test_an_error_inside_cmaes_is_not_taken_for_convergence(error, watched):
    def fail(strategy):
        if strategy.countiter == 2:
            raise error("from inside")

    with pytest.raises(error, match="from inside"):
        solve(small("CMAES", termination_callback=fail), ChangeCallback() if watched else None)


def test_cmaes_says_that_it_cannot_resume():
    algorithm = set_up(small("CMAES"), ChangeCallback())
    algorithm.next()
    with pytest.raises(RuntimeError, match="cannot resume from a checkpoint"):
        pickle.loads(pickle.dumps(algorithm)).run()


def test_the_setting_that_hangs_cmaes_is_refused():
    with pytest.raises(ValueError, match="hangs with parallelize=False"):
        solve(small("CMAES", parallelize=False))
