"""The baselines are functions, which run on any problem that has five members."""

import functools

import numpy as np
import pytest

from gmpb_adapters import Scenario, baselines, run

NAMES = {
    "cooperative_es": "cooperative-es",
    "cooperative_pso": "cooperative-pso",
    "mpso": "mpso",
    "mqso": "mqso",
    "random_search": "random",
}
SCENARIO = Scenario(groups=(2,), separable=1, change_frequency=100, environments=2)


class Cone:
    """Its summit, of height 0, jumps from (1, 1) to (-2, -2)."""

    lower, upper = [-5, -5], [5, 5]

    def __init__(self):
        self.environment, self.finished, self.count, self.best = 0, False, 0, [-np.inf, -np.inf]

    def evaluate(self, points):
        assert not self.finished
        values = -np.linalg.norm(points - (1, -2)[self.environment], axis=1)
        self.best[self.environment] = max(self.best[self.environment], *values)
        self.count += len(points)
        self.environment, self.finished = int(self.count >= 5000), self.count >= 10_000
        points[:] = np.nan  # What it does with its argument is its own business.
        return values.tolist()


@pytest.mark.parametrize("name", NAMES)
def test_a_function_is_the_run_that_its_name_is(name):
    by_function, by_name = (
        run(each, SCENARIO, 1) for each in (getattr(baselines, name), f"baseline:{NAMES[name]}")
    )
    assert (by_function.optimizer, by_function.code) == (by_name.optimizer, None)
    assert by_function.records == by_name.records


def test_options_go_with_a_partial():
    assert (
        run(functools.partial(baselines.mqso, swarms=3), SCENARIO, 1).optimizer == "baseline:mqso(swarms=3)"
    )


@pytest.mark.parametrize("name", NAMES)
def test_it_follows_the_summit_of_another_problem(name):
    problem = Cone()
    assert getattr(baselines, name)(problem, seed=101)["detections"] == 1
    assert min(problem.best) > (-0.3 if name == "random_search" else -0.05)


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({"finished": lambda self: False}, {}, "not a method"),
        ({"upper": 5}, {}, "one bound per variable"),
        ({"evaluate": lambda self, points: 1.0}, {}, "one number for each point"),
        ({"evaluate": lambda self, points: points[:, 0] * np.nan}, {}, "gave nan"),
        ({}, {"groups": [[0], [0]]}, "exactly once"),
    ],
)
def test_a_problem_that_cannot_work_is_refused(changes, options, cause):
    members = {"__init__": object.__init__, "environment": 0, "finished": False} | changes
    with pytest.raises((TypeError, ValueError), match=cause):
        baselines.cooperative_es(type("Odd", (Cone,), members)(), 1, **options)


def test_missing_members_and_bad_counts_are_named():
    with pytest.raises(TypeError, match="lacks lower, upper, evaluate, environment, finished"):
        baselines.mpso(object(), 1)
    with pytest.raises(ValueError, match="particles must be a whole number of at least 2"):
        baselines.mpso(Cone(), 1, particles=1)
