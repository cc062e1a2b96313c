"""A warm restart evaluates the old best point again, once."""

import pickle

import nevergrad as ng
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gmpb_adapters import Scenario, run
from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer
from gmpb_adapters.solvers.nevergrad import BEGIN_AT_OLD_BEST, listing
from tests.nevergrad_adapter.helpers import FREQUENCY, SMALL, reactive, step

pytestmark = pytest.mark.filterwarnings("ignore:orphanated injected solution", "ignore:COBYLA")

RESTARTING = [line.name.removeprefix("nevergrad:") for line in listing() if "warm-restart" in line.reactions]


@pytest.mark.parametrize("name", RESTARTING)
def test_the_old_best_point_comes_first_and_only_once(name):
    with reactive(name, reaction="warm-restart") as optimizer:
        function = optimizer.function
        step(optimizer, function, FREQUENCY)
        old_best = optimizer.recommend().value.copy()
        (first,) = step(optimizer, function)
        assert_allclose(first, old_best, rtol=0, atol=1e-13)  # Powell's own start is off by a rounding.
        assert optimizer.recommend().loss == -function.benchmark.landscape.evaluate(first)
        if f"nevergrad:{name}" in BEGIN_AT_OLD_BEST:
            assert optimizer.inner.num_tell == 1
        assert optimizer.inner.num_tell_not_asked == 0
        if name != "Powell":  # SciPy's line search begins at its start once more, under any reaction.
            assert not np.allclose(step(optimizer, function)[0], old_best)
        optimizer.close()


@pytest.mark.parametrize("name", ["nevergrad:TBPSA", "pymoo:GA", "cooperative:nevergrad:TwoPointsDE"])
def test_a_change_that_moves_nothing_loses_nothing(name):
    kinds = ("shift", "height", "width", "angle", "tau", "eta")
    still = {f"{kind}_severity": 0 for kind in kinds}
    scenario = Scenario(groups=(5, 5), change_frequency=1000, environments=2, rotation="none", **still)
    first, second = run(name, scenario, seed=101, reaction="warm-restart").records
    assert second.trace[3] <= first.error * (1 + 1e-9)


def test_a_loop_with_its_own_variables_evaluates_the_old_best_itself():
    function = GMPBFunction(SMALL, seed=1)
    halves = {side: ng.p.Array(shape=(3,), lower=-50, upper=50) for side in ("left", "right")}
    function.parametrization = ng.p.Instrumentation(**halves)
    optimizer = ReactiveOptimizer("DE", function, reaction="warm-restart", seed=1)
    points, losses = [], []
    for _ in range(FREQUENCY + 1):
        candidate = optimizer.ask()
        points.append(np.concatenate([candidate.kwargs["left"], candidate.kwargs["right"]]))
        losses.append(function(points[-1]))
        optimizer.tell(candidate, losses[-1])
    assert_array_equal(points[-1], points[np.argmin(losses[:-1])])


def test_a_checkpoint_just_after_the_old_best_resumes_on_the_same_path():
    optimizer = reactive("DE", reaction="warm-restart")
    step(optimizer, optimizer.function, FREQUENCY + 1)
    resumed = pickle.loads(pickle.dumps(optimizer))
    assert_array_equal(step(resumed, resumed.function, 50), step(optimizer, optimizer.function, 50))
