"""What a user's function gets, and how its run ends."""

import contextlib
import random
import sys
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from scipy.optimize import differential_evolution

from gmpb_adapters import Benchmark, BlackBox, IncompleteRunError, Scenario, Sentinel, get_scenario, run
from gmpb_adapters.basics.warning import ResultsWarning

SCENARIO = Scenario(groups=(3,), change_frequency=100, environments=3)
POINTS = np.random.default_rng(1).uniform(-50, 50, (70, 3))
pytestmark = pytest.mark.filterwarnings("error::gmpb_adapters.basics.warning.ResultsWarning")


def test_a_batch_stops_at_a_change_and_the_loss_is_minus_the_value():
    benchmark = Benchmark(SCENARIO, 1)
    problem, expected = BlackBox(benchmark), benchmark.landscape.evaluate(POINTS)
    assert problem.loss(POINTS).tolist() == (-expected).tolist()
    assert problem.evaluate_until_change(POINTS).tolist() == expected[:30].tolist()
    assert (problem.evaluations, problem.environment) == (100, 1)


def test_sentinels_are_paid_for_and_are_the_only_signal():
    def watch(problem, seed):
        with pytest.raises(AttributeError, match="withheld"):
            problem.change_frequency  # noqa: B018
        noticed = {}
        while not problem.finished:
            problem.evaluate_until_change(POINTS[:1])
            noticed.setdefault(problem.environment, problem.evaluations)
        return {"noticed": list(noticed.values())}

    # Two sentinels first, and again after each 40 points: checks end at 44, 86, 128, 170 and 212.
    result = run(watch, SCENARIO, 1, detection=Sentinel(points=2, interval=40))
    assert result.details == {"noticed": [3, 128, 212]}


def skipping(problem, caught):
    while True:
        with contextlib.suppress(caught):
            problem.evaluate(POINTS[0])


def bare(problem, _):
    while True:
        try:
            problem.evaluate(POINTS[0])
        except:  # noqa: E722
            continue


def wrapping(problem, kind):
    try:
        skipping(problem, KeyError)
    except RuntimeError as error:
        raise kind(str(error)) from None


def in_a_thread(problem, caught):
    with ThreadPoolExecutor(1) as thread:
        thread.submit(skipping, problem, caught).result()


def ignoring_its_threads(problem, _):
    with ThreadPoolExecutor(1) as thread:
        while True:
            thread.submit(problem.evaluate, POINTS[0]).exception()


@pytest.mark.parametrize(
    ("framework", "kind"),
    [
        *((skipping, Exception), (skipping, BaseException), (bare, None), (in_a_thread, Exception)),
        *((wrapping, ValueError), (wrapping, SystemExit), (ignoring_its_threads, None)),
    ],
)
def test_the_end_of_the_budget_ends_the_run_with_its_score(framework, kind):
    benchmark, tracer = Benchmark(SCENARIO, 1), sys.gettrace()
    benchmark.evaluate(POINTS[[0] * 300])
    result = run(lambda problem, seed: framework(problem, kind), SCENARIO, 1)
    assert (result.records, result.details, sys.gettrace()) == (benchmark.records, {}, tracer)
    assert sys.exception() is None


def test_an_error_after_the_end_is_named_and_costs_no_score():
    def careless(problem, seed):
        problem.evaluate(POINTS[[0] * 300])
        return [][0]

    with pytest.warns(ResultsWarning, match="keeps its score, but raised .* IndexError"):
        assert run(careless, SCENARIO, 1).complete


def test_a_function_that_ignores_the_refusal_of_its_points_is_stopped():
    def stubborn(problem, seed):
        while True:
            with contextlib.suppress(Exception):
                problem.evaluate([0.0])

    with pytest.raises(IncompleteRunError, match=r"10,000 failed evaluations.*ValueError"):
        run(stubborn, SCENARIO, 1)


def test_details_that_no_file_can_hold_cost_no_score():
    def hoarding(problem, seed):
        problem.evaluate(POINTS[[0] * 300])
        return {"history": np.zeros(10**6)}

    with pytest.warns(ResultsWarning, match="details .* are left out"):
        assert "history" not in run(hoarding, SCENARIO, 1).details


def evolution(problem, seed, member):
    bounds = list(zip(problem.lower, problem.upper, strict=True))
    differential_evolution(getattr(problem, member), bounds, popsize=4, maxiter=10**6, tol=-1, rng=seed)


# The sample notices about nine runs in ten, so the optimizer's seeds are pinned.
@pytest.mark.parametrize(("seed", "pinned"), [(101, 1818011980), (102, 1855304832), (103, 2061521873)])
def test_a_library_that_minimises_the_values_is_noticed(seed, pinned):
    scenario = Scenario(groups=(3, 2), change_frequency=800, environments=1)
    with pytest.warns(ResultsWarning, match="Check the sign"):
        result = run(f"{__name__}:evolution(member='evaluate')", scenario, seed, optimizer_seed=pinned)
    assert result.notes["minimising"] is True
    assert run(f"{__name__}:evolution(member='loss')", scenario, seed).notes == {}


@pytest.mark.parametrize("spread", [0, 1, 30])
def test_a_function_that_is_merely_bad_is_not_suspected(spread):
    def centre_first(problem, seed):
        rng = np.random.default_rng(seed)
        while not problem.finished:
            problem.evaluate(rng.normal(50 * (spread < 30), spread, (10, problem.dimension)).clip(-50, 50))

    scenario = get_scenario("f1", change_frequency=200, environments=1)
    assert [run(centre_first, scenario, seed).notes for seed in range(101, 106)] == [{}] * 5


@numba.njit
def draw():
    return np.random.random(), random.random(), 0.0


def test_numbas_generators_are_seeded_for_the_run():
    def sample(problem, seed):
        while not problem.finished:
            problem.evaluate(draw())

    first, again, other = (run(sample, SCENARIO, seed) for seed in (1, 1, 2))
    assert first.records == again.records
    assert first.records[0].best_position[0] != other.records[0].best_position[0]


def test_pytorchs_generator_is_seeded_for_the_run():
    torch = pytest.importorskip("torch")

    def sample(problem, seed):
        problem.evaluate(torch.rand(problem.budget, 3).numpy())

    first, again, other = (run(sample, SCENARIO, seed).records[0].best_position for seed in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()
