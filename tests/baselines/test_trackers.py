"""Random search, mQSO and mPSO follow their published descriptions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from gmpb_adapters import Benchmark, Scenario, get_scenario, run
from gmpb_adapters.baselines.mpso import MPSO
from gmpb_adapters.baselines.mqso import MQSO
from gmpb_adapters.baselines.objective import ChangeNoticed
from gmpb_adapters.baselines.random_search import RandomSearch
from gmpb_adapters.baselines.swarms import Swarms, exclusion_radius
from tests.baselines.objectives import Plain, cones, new_objective, repeat

CENTERS, HEIGHTS = np.array([[-30.0, -30.0], [30.0, -20.0], [0.0, 35.0]]), [50, 45, 40]


@pytest.fixture
def objective():
    return Plain(cones(CENTERS, HEIGHTS), 2)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def distance_to_nearest(points, others):
    return np.linalg.norm(points[:, None] - others, axis=2).min(axis=1)


def test_a_batch_ends_at_a_change_as_if_its_points_came_one_by_one():
    benchmark = Benchmark(Scenario(separable=2, change_frequency=7), seed=1)
    with pytest.raises(ChangeNoticed):
        new_objective(benchmark, "informed").evaluate(np.zeros((20, 2)))
    assert benchmark.evaluations == 7


def test_random_search_is_uniform_in_the_box(objective, rng):
    repeat(RandomSearch(objective, rng).iterate, 20)
    for coordinates in np.vstack(objective.batches).T:
        assert stats.kstest(coordinates, stats.uniform(-50, 100).cdf).pvalue > 0.01


def test_the_radius_of_ten_swarms_in_five_dimensions():
    assert exclusion_radius(Plain(None, 5), 10) == pytest.approx(31.5479, abs=1e-4)


def test_a_move_is_constriction_pso_and_stops_at_the_bounds(objective, rng):
    swarms = Swarms(objective, rng, 3, 5)
    repeat(swarms.move, 3)
    swarms.velocities[0, 0] = 1000.0
    x, v, pbest, gbest = (
        a.copy() for a in (swarms.positions, swarms.velocities, swarms.memories, swarms.bests)
    )
    twin = np.random.default_rng()
    twin.bit_generator.state = rng.bit_generator.state
    u1, u2 = twin.random((2, 3, 5, 2))
    v = 0.729843788 * (v + 2.05 * u1 * (pbest - x) + 2.05 * u2 * (gbest[:, None] - x))
    swarms.move()
    assert_allclose(swarms.positions, np.clip(x + v, -50, 50))
    assert_allclose(swarms.velocities, np.where(abs(x + v) > 50, 0, v))
    assert_array_equal(swarms.positions[0, 0], 50)


def test_an_mqso_iteration_moves_50_particles_and_takes_5_samples_around_each_best(objective, rng):
    mqso = MQSO(objective, rng)
    mqso.iterate()
    assert [len(batch) for batch in objective.batches[:6]] == [50, 10, 10, 10, 10, 10]
    particles = objective.batches[0].reshape(10, 5, 2)
    bests = np.array([swarm[objective.function(swarm).argmax()] for swarm in particles])
    for samples in objective.batches[1:6]:
        assert 0.5 < abs(samples - bests).max() <= 1
        better = objective.function(samples) > objective.function(bests)
        bests[better] = samples[better]


def test_mqso_restarts_the_worse_of_two_swarms_on_one_peak(objective, rng):
    mqso = MQSO(objective, rng, swarms=2, quantum_samples=0)
    mqso.swarms.memories[:] = mqso.swarms.positions[:] = CENTERS[0] + np.array([2.0, 1.0])[:, None, None]
    mqso.iterate()
    assert_array_equal(mqso.swarms.bests[1], CENTERS[0] + 1)
    assert np.ptp(mqso.swarms.positions[0]) > 20


def test_mqso_restarts_the_worst_swarm_once_all_have_converged(objective, rng):
    mqso = MQSO(objective, rng, swarms=3, quantum_samples=0)
    mqso.swarms.memories[:] = mqso.swarms.positions[:] = CENTERS[:, None]
    mqso.iterate()
    assert_array_equal(mqso.swarms.bests[:2], CENTERS[:2])
    assert np.ptp(mqso.swarms.positions[2], axis=0).max() > 20


def test_mqso_refreshes_its_memories_and_measures_the_shift_at_a_change(objective, rng):
    mqso = MQSO(objective, rng)
    repeat(mqso.iterate, 5)
    mqso.react()
    assert mqso.quantum_radius == 1
    positions, objective.function = mqso.swarms.positions.copy(), cones(CENTERS, [1, 2, 3])
    mqso.swarms.bests = mqso.swarms._earlier_bests + np.array([3.0, 4.0])
    mqso.react()
    assert mqso.quantum_radius == pytest.approx(5)
    assert_array_equal(objective.batches[-1], mqso.swarms.memories.reshape(50, 2))
    assert_array_equal(
        mqso.swarms.best_values, objective.function(objective.batches[-1]).reshape(10, 5).max(1)
    )
    assert_array_equal(mqso.swarms.positions, positions)


def test_mpso_leaves_a_tracker_on_each_peak_and_scatters_it_at_a_change(objective, rng):
    mpso = MPSO(objective, rng)
    assert len(mpso.swarms) == 1
    repeat(mpso.iterate, 400)
    assert distance_to_nearest(CENTERS, mpso.swarms.bests).max() < 1e-3
    bests, velocities = mpso.swarms.bests[:-1].copy(), mpso.swarms.velocities.copy()
    objective.function = cones(CENTERS + 1, [1, 2, 3])
    mpso.react()
    offsets = mpso.swarms.positions[:-1] - bests[:, None]
    assert_array_equal(offsets[:, 0], 0)
    assert 0.5 < abs(offsets).max() <= 1
    assert_array_equal(mpso.swarms.velocities, velocities)
    assert_array_equal(
        mpso.swarms.memory_values.ravel(), objective.function(mpso.swarms.positions.reshape(-1, 2))
    )
    repeat(mpso.iterate, 100)
    mpso.react()
    assert mpso.shift == pytest.approx(np.sqrt(2), abs=0.01)


@pytest.mark.parametrize("name", ["mqso", "mpso", "cooperative-pso"])
def test_each_specialist_is_far_better_than_random_search(name):
    scenario = get_scenario("cec2025-f2", environments=10)
    assert run(f"baseline:{name}", scenario, 101).e_bbc < run("baseline:random", scenario, 101).e_bbc / 4


@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("baseline:mqs", ValueError, "did you mean 'baseline:mqso'"),
        ("baseline:mqso(swarm=3)", ValueError, "did you mean 'swarms'"),
        ("baseline:mpso(particles=1)", ValueError, "at least 2"),
        ("baseline:random(swarms=2)", ValueError, "unknown option"),
        ("baseline:cooperative-pso(true_group=True)", ValueError, "did you mean 'true_groups'"),
        ("baseline:cooperative-pso(true_groups='no')", TypeError, "True or False"),
    ],
)
def test_a_wrong_name_or_option_is_refused(name, error, message):
    with pytest.raises(error, match=message):
        run(name, "f1", 1)
