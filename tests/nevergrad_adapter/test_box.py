"""The lean parametrization, held against nevergrad's own bounded Array."""

import copy
import pickle

import nevergrad as ng
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

from gmpb_adapters.nevergrad import GMPBFunction
from gmpb_core.adapting.global_random import GlobalRandomState
from gmpb_nevergrad import threads
from gmpb_nevergrad.box import Box
from tests.nevergrad_adapter.helpers import SMALL, step

pytestmark = pytest.mark.filterwarnings("ignore:orphanated injected solution")

OPTIMIZERS = [
    *("OnePlusOne", "CauchyOnePlusOne", "DiscreteOnePlusOne", "SmoothDiscreteOnePlusOne"),
    *("DiscreteOnePlusOneT", "DE", "TwoPointsDE", "LhsDE", "QODE", "GeneticDE", "PSO", "RealSpacePSO"),
    *("CMA", "DiagonalCMA", "TBPSA", "ES", "RecES", "EDA", "SPSA", "Powell", "NelderMead"),
    *("RandomSearch", "ScrHammersleySearch", "Portfolio", "RescaledCMA", "NGOpt"),
]


def seeded(parametrization):
    parametrization.random_state = np.random.RandomState(7)
    return parametrization


def lean():
    return seeded(GMPBFunction(SMALL, seed=1).parametrization.copy())


def stock():
    return seeded(ng.p.Array(shape=(6,)).set_mutation(sigma=100 / 6).set_bounds(-50, 50))


def points_asked(name, parametrization):
    with GlobalRandomState(0):
        optimizer = ng.optimizers.registry[name](parametrization, budget=120)
        try:
            return step(optimizer, GMPBFunction(SMALL, seed=1), 120)
        finally:
            threads.stop_threads(threads.threaded(threads.members(optimizer)))


@pytest.mark.parametrize("name", OPTIMIZERS)
def test_an_optimizer_asks_the_same_points_as_with_the_stock_array(name):
    assert_array_equal(points_asked(name, lean()), points_asked(name, stock()))


def test_it_is_a_bounded_array_with_a_step_of_a_sixth():
    box = lean()
    assert isinstance(box, ng.p.Array)
    assert_array_equal(box.bounds, [[-50] * 6, [50] * 6])
    assert (box.dimension, box.sigma.value) == (6, 100 / 6)
    assert ng.p.helpers.Normalizer(box).fully_bounded


def test_samples_are_uniform():
    box = lean()
    samples = np.concatenate([box.sample().value for _ in range(300)])
    assert stats.kstest(samples, stats.uniform(-50, 100).cdf).pvalue > 0.01


def test_it_bounces_once_and_then_clips():
    child = lean().set_standardized_data(np.array([60, 140, 200, -60, 50, 0]) * 6 / 100)
    assert child.value == pytest.approx([40, -40, -50, -40, 50, 0])


def test_each_variable_has_the_step_of_its_own_range():
    box = Box.whole(np.array([0.0, -600.0]), np.array([6.0, 600.0]))
    assert box.spawn_child().set_standardized_data([1, 1]).value == pytest.approx([4, 200])


@pytest.mark.parametrize(
    "change",
    [
        lambda array: array.set_mutation(sigma=2.0),
        lambda array: array.set_mutation(sigma=ng.p.Scalar(init=3.0)),
        lambda array: array.set_integer_casting(),
        lambda array: 2 * array + 1,
        ng.p.Tuple,
        lambda array: pickle.loads(pickle.dumps(array)),
        copy.deepcopy,
    ],
)
def test_what_can_be_done_to_a_stock_array_has_the_same_effect(change):
    def offspring(array):
        parent = seeded(change(array))
        child = parent.spawn_child()
        child.mutate()
        child.recombine(parent.sample())
        return child.value, child.generation

    np.testing.assert_equal(offspring(lean()), offspring(stock()))


@pytest.mark.parametrize(
    ("value", "error"), [(np.full(6, 51.0), ValueError), (np.zeros(5), ValueError), ("text", TypeError)]
)
def test_a_bad_value_is_refused(value, error):
    with pytest.raises(error):
        lean().spawn_child(new_value=value)


def test_a_child_shares_no_state_with_its_frozen_parent():
    parent = lean()
    parent.freeze()
    child = parent.spawn_child()
    child.value[0], child.heritage["mark"] = 9, 1
    assert (parent.value[0], "mark" in parent.heritage) == (0, False)
    assert child.parents_uids == [parent.uid] != [child.uid]
    with pytest.raises(RuntimeError, match="frozen"):
        parent.mutate()


def test_a_cheap_constraint_is_kept():
    def first_is_positive(x):
        return x[0]

    box = lean()
    box.register_cheap_constraint(first_is_positive)
    assert (points_asked("RandomSearch", box)[:, 0] >= 0).all()
