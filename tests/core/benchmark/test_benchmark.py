import copy
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gmpb_adapters import Benchmark, BudgetExhaustedError, IncompleteRunError, Scenario
from tests.core.instances import landscapes
from tests.equations import plain, plain_optimum

SCENARIO = Scenario(groups=(2, 3), separable=2, change_frequency=70, environments=3)
POINTS = np.random.default_rng(0).uniform(-50, 50, (210, 7))


@pytest.fixture
def benchmark():
    return Benchmark(SCENARIO, seed=1)


def whole_run():
    benchmark = Benchmark(SCENARIO, seed=1)
    benchmark.evaluate(POINTS)
    return benchmark.result()


def test_the_indicators_follow_their_definitions():
    pieces = list(zip(landscapes(SCENARIO), POINTS.reshape(3, 70, 7), strict=True))
    values = np.array([plain(landscape, points) for landscape, points in pieces])
    optima = np.array([plain_optimum(landscape) for landscape, _ in pieces])
    errors = optima[:, None] - np.maximum.accumulate(values, axis=1)
    result = whole_run()
    assert result.e_bbc == pytest.approx(errors[:, -1].mean(), rel=1e-12)
    assert result.offline_error == pytest.approx(errors.mean(), rel=1e-12)
    assert_allclose(result.trace.errors, errors.ravel()[result.trace.evaluations - 1], rtol=1e-12)
    assert {1, 70, 71, 210} <= set(result.trace.evaluations)
    for record, (_, points), row in zip(result.records, pieces, values.argmax(axis=1), strict=True):
        assert_array_equal(record.best_position, points[row])


@pytest.mark.parametrize("size", [1, 7, 69, 70, 71, 150])
def test_batching_changes_no_bit_of_the_result(benchmark, size):
    for start in range(0, 210, size):
        benchmark.evaluate(POINTS[start : start + size])
    assert benchmark.result() == whole_run()


def test_the_end_is_final(benchmark):
    benchmark.evaluate(POINTS)
    with pytest.raises(BudgetExhaustedError, match="all 210 evaluations"):
        benchmark.evaluate(POINTS[0])
    assert (
        benchmark.evaluate_to_end(benchmark.landscape.optimum_position) == benchmark.landscape.optimum_value
    )
    assert (benchmark.evaluations, benchmark.environment, benchmark.result()) == (210, 2, whole_run())


def test_a_partial_result_covers_only_ended_environments(benchmark):
    assert np.isnan(benchmark.result(partial=True).e_bbc)
    benchmark.evaluate(POINTS[:100])
    with pytest.raises(IncompleteRunError, match="only 100 of 210"):
        benchmark.result()
    partial, first = benchmark.result(partial=True), whole_run().records[0]
    assert (partial.complete, partial.evaluations, partial.records) == (False, 100, (first,))
    assert (partial.e_bbc, partial.offline_error) == (first.error, first.offline_error)


def test_points_outside_the_box_are_evaluated_and_counted(benchmark):
    points = np.concatenate([POINTS, POINTS[:5]])
    points[[0, 69, 70, 212], 3] = [50.001, -80, 1e6, 99]  # The last is past the budget.
    points[1] = benchmark.upper
    expected = plain(benchmark.landscape, points[:70])
    assert_allclose(benchmark.evaluate(points)[:70], expected)
    assert benchmark.result().out_of_bounds == 3


def test_an_environment_of_overflowing_points_has_an_infinite_error_not_a_made_up_one():
    benchmark = Benchmark(replace(SCENARIO, environments=1, change_frequency=2), seed=1)
    benchmark.evaluate(np.full((2, 7), 1e300))
    assert benchmark.result().e_bbc == benchmark.result().offline_error == np.inf


WHOLE = np.arange(-10, 11).reshape(3, 7)


@pytest.mark.parametrize(
    "x",
    [
        WHOLE,
        WHOLE.tolist(),
        tuple(map(tuple, WHOLE)),
        WHOLE.astype(np.float32),
        WHOLE.astype(">f8"),
        WHOLE.astype(object) * Fraction(1),
        np.asfortranarray(WHOLE, dtype=float),
        np.repeat(WHOLE.astype(float), 2, axis=1)[:, ::2],
        np.frombuffer(WHOLE.astype(float).tobytes()).reshape(3, 7),
        np.ma.array(WHOLE),
    ],
)
def test_any_array_of_numbers_works(benchmark, x):
    assert_allclose(benchmark.evaluate(x), plain(benchmark.landscape, WHOLE))
    assert type(benchmark.evaluate(x[0])) is float


def test_the_callers_arrays_are_neither_changed_nor_kept(benchmark):
    for point in POINTS:
        mine = point.copy()
        benchmark.evaluate(mine)
        assert_array_equal(mine, point)
        mine[:] = 0
        benchmark.lower[:] = 0
    assert benchmark.result() == whole_run()
    with pytest.raises(ValueError, match="read-only"):
        benchmark.records[0].best_position[0] = 0


@pytest.mark.parametrize("empty", [[], np.empty((0, 7))])
def test_an_empty_batch_gives_an_empty_array(benchmark, empty):
    assert benchmark.evaluate(empty).shape == (0,)
    assert benchmark.evaluations == 0


GOOD = [0.0] * 7


@pytest.mark.parametrize(
    ("x", "error", "cause"),
    [
        ([GOOD, [*GOOD[1:], np.nan]], ValueError, "row 1 has nan for variable 6"),
        ([GOOD] * 100 + [[-np.inf] * 7], ValueError, "row 100 has -inf"),
        ([GOOD, [*GOOD[1:], "1"]], TypeError, "row 1 has '1' for variable 6"),
        ([GOOD, [None] * 7], TypeError, "row 1 has None"),
        ([GOOD, [1j] * 7], TypeError, "row 1 has 1j"),
        ([GOOD, [10**400] * 7], ValueError, "row 1 has an integer too large"),
        ([GOOD, GOOD[1:]], ValueError, "row 1 is not a sequence of 7"),
        (np.ma.masked_equal([GOOD, [1.0] * 7], 1), TypeError, "row 1 has 'masked'"),
        (np.zeros((7, 2)), ValueError, "row 0 has 2 values"),
        (np.zeros(14), ValueError, r"not shape \(14,\)"),
        (np.zeros((1, 1, 7)), ValueError, "not shape"),
        (3.0, ValueError, "not shape"),
        (None, TypeError, "None"),
    ],
)
def test_bad_input_is_named_and_uses_no_budget(benchmark, x, error, cause):
    for evaluate in (benchmark.evaluate, benchmark.landscape.evaluate):
        with pytest.raises(error, match=cause):
            evaluate(x)
    assert benchmark.evaluations == 0


@pytest.mark.parametrize("seed", [None, -1, 1.5, "1"])
def test_a_seed_must_be_a_whole_number(seed):
    with pytest.raises((TypeError, ValueError), match="seed"):
        Benchmark("f1", seed)


def test_a_hook_sees_the_moment_of_the_change(benchmark):
    seen = []
    benchmark.on_change(
        lambda record: seen.append((record.environment, benchmark.evaluations, benchmark.finished))
    )
    benchmark.evaluate(POINTS)
    assert seen == [(0, 70, False), (1, 140, False), (2, 210, True)]


def test_a_hook_that_raises_loses_nothing(benchmark):
    seen = []
    benchmark.on_change(lambda record: 1 / 0)
    benchmark.on_change(seen.append)
    with pytest.raises(ZeroDivisionError):
        benchmark.evaluate(POINTS)
    assert tuple(seen) == whole_run().records
    assert benchmark.result() == whole_run()


def test_a_hook_may_not_evaluate(benchmark):
    benchmark.on_change(lambda record: benchmark.evaluate(POINTS[0]))
    with pytest.raises(RuntimeError, match="a hook may only read"):
        benchmark.evaluate(POINTS[:80])
    assert benchmark.evaluations == 80


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda b: pickle.loads(pickle.dumps(b))])
@pytest.mark.parametrize("rotation", ["cumulative", "anchored"])
def test_a_copy_continues_exactly_on_its_own_clock(duplicate, rotation):
    benchmark, seen = Benchmark(replace(SCENARIO, rotation=rotation), seed=1), []
    benchmark.on_change(lambda record: seen.append(record.environment))
    benchmark.evaluate(POINTS[:100])
    twin = duplicate(benchmark)
    values = twin.evaluate(POINTS[100:])
    assert (benchmark.evaluations, seen) == (100, [0])
    assert_array_equal(benchmark.evaluate(POINTS[100:]), values)
    assert twin.result() == benchmark.result()


def allocated_by(work):
    tracemalloc.start()
    try:
        kept = work()  # noqa: F841 (held until it has been measured)
        return tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()


def test_a_deep_copy_shares_the_matrices():
    benchmark = Benchmark("f10", seed=1)  # at least 400 kB of matrices
    assert allocated_by(lambda: copy.deepcopy(benchmark)) < 20_000


def test_memory_holds_one_environment_and_no_evaluations():
    benchmark = Benchmark(Scenario(groups=(50,), peaks=5, change_frequency=2000), seed=1)
    points = np.zeros((2000, 50))
    benchmark.evaluate(points)
    one = allocated_by(lambda: benchmark.evaluate(points).sum())
    many = allocated_by(lambda: [benchmark.evaluate(points).sum() for _ in range(20)])
    assert many < one + 20 * 3000  # A record is about 1.5 kB; one environment's matrices are 100 kB.


def test_threads_lose_no_count():
    benchmark = Benchmark(replace(SCENARIO, change_frequency=250, environments=12), seed=1)
    with ThreadPoolExecutor(4) as pool:
        values = np.concatenate(list(pool.map(benchmark.evaluate, [POINTS[[0, 0, 0]]] * 1000)))
    assert benchmark.finished
    assert np.unique(values, return_counts=True)[1].tolist() == [250] * 12
