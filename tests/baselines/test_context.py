"""The context vector."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gmpb_adapters import Benchmark, Scenario
from gmpb_adapters.baselines.coevolution.context import Context
from gmpb_adapters.baselines.coevolution.grouping import as_groups
from tests.baselines.objectives import Plain, new_objective

GROUPS = ((0, 2), (1,))


def two_terms(rows):
    return -np.hypot(rows[:, 0], rows[:, 2]) - 10 * abs(rows[:, 1])


@pytest.fixture
def context():
    context = Context(Plain(two_terms, 3), GROUPS, np.random.default_rng(1))
    context.vector[:] = 30, 5, 40
    return context


def score(context, *candidates):
    owners = np.array([owner for owner, *_ in candidates])
    return context.score(owners, np.concatenate([point for _, *point in candidates], dtype=float))


def test_each_groups_best_candidate_is_adopted_if_it_is_an_improvement(context):
    assert_allclose(score(context, (0, 6, 8), (0, 3, 4), (0, 0, 20), (1, 7)), [40, 45, 30, -20])
    assert_array_equal(context.vector, [3, 5, 4])
    assert_array_equal(context.objective.batches[1], [[6, 5, 8], [3, 5, 4], [0, 5, 20], [30, 7, 40]])


def test_a_score_stays_valid_while_other_groups_improve(context):
    assert_allclose(score(context, (0, 3, 4), (1, 1)), [45, 40])
    assert_allclose(score(context, (1, 0)), [50])
    assert_allclose(score(context, (0, 6, 8), (1, 7)), [40, -20])
    # Five candidates, the first vector, and the one that two improvements made.
    assert context.objective.evaluations == 5 + 2


def test_after_a_change_candidates_are_compared_with_the_vectors_new_value(context):
    score(context, (0, 3, 4))
    context.objective.change(lambda rows: two_terms(rows) + 1000)
    assert_allclose(score(context, (0, 6, 8), (1, 7), (1, 4)), [40, -20, 10])
    assert_array_equal(context.vector, [3, 4, 4])


def test_a_batch_longer_than_an_environment_is_scored_all_the_same():
    benchmark = Benchmark(Scenario(separable=2, change_frequency=10, environments=100), seed=1)
    groups = as_groups(benchmark.landscape.groups)
    context = Context(new_objective(benchmark, "informed"), groups, np.random.default_rng(1))
    assert np.isfinite(context.score(np.zeros(100, dtype=int), np.linspace(-50, 50, 100))).all()
    assert benchmark.evaluations < 300


def test_a_large_round_is_cut_into_batches_of_bounded_size():
    objective = Plain(lambda rows: rows.sum(axis=1), 2000)
    context = Context(objective, tuple((i,) for i in range(2000)), np.random.default_rng(1))
    start = context.vector.copy()
    assert_allclose(context.score(np.arange(2000), np.full(2000, 50.0)), 50 - start, atol=1e-9)
    assert_array_equal(context.vector, 50)
    assert max(batch.nbytes for batch in objective.batches) < 2**20
