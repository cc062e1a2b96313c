"""ReactiveOptimizer and ChangeCallback on a user's own function, and the reactions under constraints."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import nevergrad as ng
import numpy as np
import pytest
from nevergrad.functions import ExperimentFunction

from gmpb_adapters import Scenario, Sentinel
from gmpb_adapters.nevergrad import ChangeCallback, GMPBFunction, ReactiveOptimizer

OFTEN = Sentinel(interval=20)
WORDS = ("reevaluate", "diversify", "restart", "warm-restart")


class Drifting:
    def __init__(self, period=100):
        self.period, self.seen = period, []

    def stage(self):
        return len(self.seen) // self.period

    def __call__(self, x):
        stage = self.stage()
        self.seen.append(x.copy())
        return float(np.square(x - 0.3 - 0.4 * (stage % 2)).sum() + stage)


def function_of(loss, **bounds):
    return ExperimentFunction(loss, ng.p.Array(shape=(2,), **bounds).set_name(""))


def in_box(loss):
    return function_of(loss, lower=0, upper=1)


@pytest.mark.parametrize("budget", [1, 3, 24, 25, 50, 60, 75])
def test_the_budget_is_exact_if_it_ends_inside_a_check_or_a_reaction(budget):
    function = in_box(loss := Drifting(40))
    optimizer = ReactiveOptimizer(
        "DE", function, budget=budget, reaction="diversify", detection=OFTEN, seed=1
    )
    optimizer.minimize(function)
    assert len(loss.seen) == optimizer.records[-1].end == budget


@pytest.mark.parametrize("bounds", [{"lower": 0, "upper": 1}, {"lower": -1}, {}])
def test_it_follows_a_change_with_and_without_bounds(bounds):
    function = function_of(Drifting(150), **bounds)
    optimizer = ReactiveOptimizer("OnePlusOne", function, budget=300, detection=OFTEN, seed=1)
    best = optimizer.minimize(function).value
    assert np.allclose(best, 0.7, atol=0.02)
    assert len(optimizer.detections) == 1
    assert np.array_equal(optimizer.records[-1].best_position, best)


def test_workers_share_the_budget():
    function = in_box(loss := Drifting(60))
    optimizer = ReactiveOptimizer("DE", function, budget=110, detection=loss.stage, num_workers=3, seed=1)
    with ThreadPoolExecutor(3) as pool:
        optimizer.minimize(function, executor=pool)
    assert (len(loss.seen), len(optimizer.records)) == (110, 2)


@pytest.mark.parametrize("word", WORDS)
def test_mixed_variables_keep_their_types(word):
    calls = []

    def loss(x, n, rate, letter, size):
        assert isinstance(n, int)
        assert 0 <= n <= 9
        assert 1e-4 <= rate <= 1
        calls.append(x)
        return float(x @ x + n + rate + "abc".index(letter) + size + (len(calls) > 60))

    variables = {
        "n": ng.p.Scalar(lower=0, upper=9).set_integer_casting(),
        "rate": ng.p.Log(lower=1e-4, upper=1),
        "letter": ng.p.Choice(["a", "b", "c"]),
        "size": ng.p.TransitionChoice([1, 2, 4]),
    }
    function = ExperimentFunction(
        loss, ng.p.Instrumentation(ng.p.Array(shape=(2,)), **variables).set_name("")
    )
    optimizer = ReactiveOptimizer("DE", function, budget=140, reaction=word, detection=OFTEN, seed=1)
    best = optimizer.minimize(function)
    assert (len(calls), len(optimizer.detections)) == (140, 1)
    assert loss(*best.args, **best.kwargs) == best.loss
    for member in optimizer.inner.population.values():  # A refreshed member keeps the choice that it drew.
        assert loss(*member.args, **member.kwargs) == member.loss


@pytest.mark.parametrize("cheap", [True, False])
@pytest.mark.parametrize(
    ("name", "word"),
    [*(("DE", word) for word in WORDS), ("RealSpacePSO", "diversify"), ("OnePlusOne", "reevaluate")],
)
def test_a_moved_constraint_is_noticed_and_the_recommendation_meets_it(name, word, cheap):
    function = in_box(loss := Drifting(1000))

    def violation(x):
        return x[0] - 0.5 if len(loss.seen) < 70 else 0.4 - x[0]

    def slack(x):
        return -violation(x)

    if cheap:
        function.parametrization.register_cheap_constraint(slack)
    optimizer = ReactiveOptimizer(name, function, budget=190, reaction=word, detection=OFTEN, seed=1)
    best = optimizer.minimize(function, constraint_violation=None if cheap else [violation])
    assert len(optimizer.detections) == 1
    assert best.value[0] >= 0.4
    assert optimizer.records[-1].best_position[0] >= 0.4


def test_sentinels_meet_the_constraints_on_the_benchmark_too():
    function = GMPBFunction(Scenario(groups=(2,), change_frequency=3, environments=1), 1)

    def slack(x):
        return x[0] - 45

    function.parametrization.register_cheap_constraint(slack)
    ReactiveOptimizer("DE", function, detection="sentinel", seed=1).ask()
    assert function.benchmark.records[0].best_position[0] >= 45


def test_a_refresh_is_refused_for_violations_that_it_cannot_work_out():
    function = in_box(Drifting())
    optimizer = ReactiveOptimizer("DE", function, budget=50, reaction="reevaluate", detection=OFTEN)
    with pytest.raises(ValueError, match="constraint_violation"):
        optimizer.tell(optimizer.ask(), 1.0, [2.0])


def test_a_checkpoint_goes_on_exactly():
    function = in_box(Drifting(50))
    optimizer = ReactiveOptimizer("DE", function, budget=140, detection=OFTEN, seed=1)
    for _ in range(70):
        candidate = optimizer.ask()
        optimizer.tell(candidate, function(candidate.value))
    resumed = pickle.loads(pickle.dumps(optimizer))
    optimizer.minimize(function)
    resumed.minimize(resumed.function)
    assert np.array_equal(resumed.function.function.seen, function.function.seen)
    assert len(resumed.records) == 3


def test_a_callback_watches_a_stock_optimizer():
    function = in_box(loss := Drifting(50))
    optimizer = ng.optimizers.OnePlusOne(function.parametrization, budget=80)
    callback = ChangeCallback(function, detection=OFTEN).register(optimizer)
    optimizer.minimize(function)
    assert [int(record.best_loss) for record in callback.records] == [0, 1]
    assert callback.records[-1].end == len(loss.seen) > optimizer.num_tell == 80


def test_what_cannot_work_is_refused():
    function = in_box(lambda x: x)
    with pytest.raises(ValueError, match='detection="sentinel"'):
        ReactiveOptimizer("DE", function, budget=10)
    with pytest.raises(TypeError, match="has no budget"):
        ReactiveOptimizer("DE", function, detection=OFTEN)
    with pytest.raises(ValueError, match="one objective"):
        ReactiveOptimizer("DE", function, budget=10, detection=OFTEN).minimize(function)
