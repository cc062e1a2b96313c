"""Reactions keep the structure, the bounds and the constraints of the user's own parametrization."""

import nevergrad as ng
import numpy as np
import pytest

from gmpb_adapters import Scenario
from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer

p = ng.p
SHORT = Scenario(groups=(4,), change_frequency=45, environments=2)


def array(method="bouncing"):
    return p.Array(shape=(4,)).set_bounds(-5, 5, method)


# Each of these keeps to [-5, 5].
NARROW = {
    "bounds": array,
    "arctan": lambda: array("arctan"),
    "constraint": lambda: array("constraint"),
    "scaled": lambda: -0.1 * GMPBFunction(SHORT, seed=1).parametrization,
    "mutable sigma": lambda: p.Array(shape=(4,), lower=-5, upper=5, mutable_sigma=True),
    "argument": lambda: p.Instrumentation(array()),
    "keyword": lambda: p.Instrumentation(x=array()),
    "scalars": lambda: p.Tuple(*(p.Scalar(lower=-5, upper=5) for _ in range(4))),
}


def points_asked(parametrization, name, reaction, as_point=None):
    """Every point that the function gets in the second environment, and the best of the first."""
    function, points = GMPBFunction(SHORT, seed=1), []
    function.parametrization = parametrization.set_name("own")

    def objective(x):
        points.append(as_point(x) if as_point else x)
        return function(points[-1])

    ReactiveOptimizer(name, function, reaction=reaction, seed=1).minimize(objective)
    assert len(points) == function.benchmark.result().evaluations
    return np.array(points[45:]), function.benchmark.records[0].best_position


@pytest.mark.parametrize("name", ["DE", "LhsDE"])
@pytest.mark.parametrize("kind", NARROW)
def test_a_warm_restart_steps_by_a_share_of_the_users_bounds_and_keeps_within_them(kind, name):
    points, best = points_asked(NARROW[kind](), name, "warm-restart(spread=0.02)")
    assert np.abs(points).max() <= 5
    # The median, because a mutable sigma has a long tail. A normal cloud's is 0.67 of its deviation.
    assert 0.1 < np.median(np.abs(points[:30] - best)) / 0.67 < 0.4


@pytest.mark.parametrize("kind", NARROW)
def test_diversify_fills_the_users_bounds(kind):
    points, _ = points_asked(NARROW[kind](), "DE", "diversify(share=1)")
    assert np.abs(points).max() <= 5
    assert points[:30].std() == pytest.approx(10 / 12**0.5, rel=0.2)


@pytest.mark.parametrize(
    "make",
    [lambda: p.Array(shape=(4,)), lambda: p.Instrumentation(GMPBFunction(SHORT, seed=1).parametrization)],
    ids=["unbounded", "the function's own inside another"],
)
def test_without_bounds_of_the_users_the_spread_is_a_share_of_the_benchmarks_box(make):
    points, best = points_asked(make(), "DE", "warm-restart(spread=0.05)")
    assert np.sqrt(np.mean((points[:30] - best) ** 2)) == pytest.approx(5, rel=0.3)


@pytest.mark.parametrize("reaction", ["warm-restart", "diversify"])
def test_integers_choices_and_logarithms_stay_what_they_are(reaction):
    mixed = p.Dict(
        a=p.Scalar(lower=-9, upper=9).set_integer_casting(),
        b=p.Choice([-7.5, 1.5]),
        c=p.TransitionChoice([0.5, 2.5, 4.5]),
        d=p.Log(lower=0.01, upper=10),
    )
    points, _ = points_asked(mixed, "DE", reaction, as_point=lambda values: [values[key] for key in "abcd"])
    assert set(points[:, 0]) <= set(range(-9, 10))
    assert set(points[:, 1]) <= {-7.5, 1.5}
    assert set(points[:, 2]) <= {0.5, 2.5, 4.5}
    assert 0.0099 < points[:, 3].min() <= points[:, 3].max() < 10.01


def first_is_positive(x):
    return x[0]


def test_diversify_evaluates_no_point_that_breaks_a_constraint():
    constrained = array()
    constrained.register_cheap_constraint(first_is_positive)
    points, _ = points_asked(constrained, "DE", "diversify(share=0.5)")
    assert points[:, 0].min() >= 0


@pytest.mark.parametrize("kind", ["argument", "keyword", "scalars"])
def test_the_function_itself_can_reevaluate_any_parametrization_that_it_can_be_called_with(kind):
    function = GMPBFunction(SHORT, seed=1)
    function.parametrization = NARROW[kind]().set_name("own")
    ReactiveOptimizer("DE", function, reaction="reevaluate", seed=1).minimize(function)
    assert (function.overhead, function.benchmark.result().complete) == (30, True)


def test_in_the_users_own_loop_a_parametrization_that_is_no_point_cannot_be_reevaluated():
    function = GMPBFunction(SHORT, seed=1)
    function.parametrization = p.Dict(position=array()).set_name("own")
    optimizer = ReactiveOptimizer("DE", function, reaction="none", seed=1)
    optimizer.tell(candidate := optimizer.ask(), function(candidate.value["position"]))
    with pytest.raises(TypeError, match="pass your own objective to minimize"):
        optimizer.reevaluate()
