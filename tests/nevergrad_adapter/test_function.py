"""What is nevergrad's own in `GMPBFunction`. Values, the clock and bad input are in tests/contract."""

import multiprocessing
import operator
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import nevergrad as ng
import numpy as np
import pytest

from gmpb_adapters import BudgetExhaustedError, IncompleteRunError, get_scenario
from gmpb_adapters.nevergrad import ChangeCallback, GMPBFunction, ReactiveOptimizer
from tests.nevergrad_adapter.helpers import BUDGET, SMALL, finish, reactive, step

CENTRE = np.zeros(6)


@pytest.fixture
def function():
    return GMPBFunction(SMALL, seed=1)


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield pool


def minimize(function, budget=BUDGET, num_workers=1, executor=None):
    optimizer = ng.optimizers.TwoPointsDE(function.parametrization, budget, num_workers)
    return optimizer.minimize(function, executor)


def test_a_copy_is_the_same_instance_at_evaluation_zero():
    function = GMPBFunction(SMALL, seed=1, allow_reuse=True)
    first = function(CENTRE)
    minimize(function, budget=200)
    twin = function.copy()
    assert isinstance(twin, ng.functions.ExperimentFunction)
    assert twin(CENTRE) == first != function(CENTRE)
    assert (twin.benchmark.evaluations, function.benchmark.evaluations) == (1, 202)


def test_a_copy_keeps_a_changed_step_and_has_random_numbers_of_its_own(function):
    function.parametrization = function.parametrization.spawn_child().set_mutation(sigma=2.0)
    twin = function.copy()
    assert twin.parametrization.sigma.value == 2.0
    assert twin.parametrization.random_state is not function.parametrization.random_state


def test_descriptors_name_the_instance_and_leave_the_seed_column_alone():
    descriptors = GMPBFunction("F2", seed=np.int64(4)).copy().descriptors
    assert (descriptors["scenario"], descriptors["instance"], descriptors["dimension"]) == ("f2", 4, 50)
    assert "seed" not in descriptors


def test_descriptors_tell_variants_of_a_scenario_apart():
    variants = ["f1", get_scenario("F1"), get_scenario("f1", "shift"), get_scenario("f1", environments=3)]
    digests = [GMPBFunction(variant, seed=1).descriptors["scenario_digest"] for variant in variants]
    assert digests[0] == digests[1]
    assert len(set(digests)) == 3


def test_evaluation_function_gives_e_bbc_and_spends_nothing(function):
    with pytest.raises(IncompleteRunError):
        function.evaluation_function(function.parametrization)
    assert function.benchmark.evaluations == 0
    recommendation = minimize(function)
    errors = [record.optimum_value - record.best_value for record in function.benchmark.records]
    assert function.evaluation_function(recommendation) == pytest.approx(np.mean(errors))


def test_too_small_a_budget_gives_no_score(function):
    minimize(function, budget=BUDGET - 1)
    with pytest.raises(IncompleteRunError, match=r"budget=function\.budget"):
        function.benchmark.result()


def test_a_second_run_on_one_function_is_stopped_and_leaves_the_score(function):
    early = ng.optimizers.DE(function.parametrization, BUDGET)
    minimize(function)
    first = function.benchmark.result()
    with (
        pytest.warns(RuntimeWarning, match="count for nothing"),
        pytest.raises(BudgetExhaustedError, match=r"function\.copy\(\)"),
    ):
        early.minimize(function)
    assert function.benchmark.result() == first


def test_a_used_function_is_refused_before_a_run_starts(function):
    function(CENTRE)
    with pytest.raises(ValueError, match="already made 1 evaluations"):
        ReactiveOptimizer("DE", function)
    with pytest.raises(ValueError, match="already made 1 evaluations"):
        ChangeCallback(function).register(ng.optimizers.DE(function.parametrization, BUDGET))


@pytest.mark.parametrize("used", [1, BUDGET])
@pytest.mark.parametrize("own_parametrization", [False, True])
def test_a_second_stock_optimizer_is_refused(function, used, own_parametrization):
    if own_parametrization:
        function.parametrization = ng.p.Array(shape=(6,))
    minimize(function, budget=used)
    with pytest.raises(ValueError, match=f"already made {used} evaluations"):
        minimize(function)
    assert function.benchmark.evaluations == used


@pytest.mark.filterwarnings("error")
def test_optimizers_may_share_a_budget_on_request():
    function = GMPBFunction(SMALL, seed=1, allow_reuse=True).copy()
    minimize(function, budget=100)
    minimize(function, budget=100)
    last = ReactiveOptimizer("DE", function, reaction="restart")
    assert (finish(last).evaluations, last.num_tell) == (BUDGET, BUDGET - 200)
    with pytest.raises(ValueError, match="already made 450 evaluations"):
        minimize(function)


def test_a_wizard_that_chooses_at_a_told_starting_point_is_no_second_optimizer(function):
    wizard, loss = ng.optimizers.CMA(function.parametrization, BUDGET), function(CENTRE)
    wizard.tell(function.parametrization.spawn_child(new_value=CENTRE), loss)
    step(wizard, function, 3)
    assert function.benchmark.evaluations == 4


def test_evaluations_between_making_an_optimizer_and_its_first_ask_are_refused():
    optimizer = reactive("DE")
    optimizer.function(CENTRE)
    with pytest.raises(ValueError, match="already made 1 evaluations"):
        optimizer.ask()


@pytest.mark.filterwarnings("error")
def test_a_starting_point_that_is_told_and_a_look_at_the_parametrization_cause_no_warning():
    optimizer = reactive("CMA", seed=None, detection="sentinel")
    optimizer.tell(optimizer.parametrization.spawn_child(new_value=CENTRE), optimizer.function(CENTRE))
    optimizer.ask()
    optimizer.function.parametrization.sample().freeze()
    ng.optimizers.DE(optimizer.function.copy().parametrization, BUDGET)


def test_thread_workers_count_exactly(function):
    told = []
    optimizer = ng.optimizers.TwoPointsDE(function.parametrization, BUDGET, num_workers=4)
    optimizer.register_callback("tell", lambda _, candidate, loss: told.append(loss))
    callback = ChangeCallback(function).register(optimizer)
    with ThreadPoolExecutor(4) as pool:
        optimizer.minimize(function, pool)
    assert len(told) == function.benchmark.result().evaluations == BUDGET
    assert len(callback.records) == 3
    assert -min(told) == max(record.best_value for record in callback.records)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("detection", ["informed", "sentinel"])
@pytest.mark.parametrize("reaction", ["reevaluate", "diversify", "warm-restart"])
@pytest.mark.parametrize("name", ["DE", "RealSpacePSO"])
def test_thread_workers_finish_a_run_with_reactions(name, reaction, detection):
    optimizer = reactive(name, reaction=reaction, detection=detection, num_workers=4)
    with ThreadPoolExecutor(4) as pool:
        optimizer.minimize(optimizer.function, pool)
    assert optimizer.function.benchmark.result().evaluations == BUDGET
    assert len(optimizer.detections) == 2
    # Only the candidates that workers held at the end can come too late.
    assert 0 <= optimizer.num_tell + optimizer.function.overhead - BUDGET <= 4


def test_evaluations_in_a_process_pool_are_refused(function, processes):
    with pytest.raises(RuntimeError, match="process pool: each worker would advance its own copy"):
        minimize(function, num_workers=2, executor=processes)
    assert function.benchmark.evaluations == 0


def forgiving(function, x):
    try:
        return function(x)
    except RuntimeError:
        return 0.0


def test_a_worker_that_hides_the_refusal_costs_the_run_nothing(function, processes):
    assert processes.submit(forgiving, function, CENTRE).result() == 0
    assert stock_run(function) == BUDGET


def stock_run(function):
    function.adopt()
    minimize(function)
    return function.benchmark.result().evaluations


def test_a_worker_may_make_a_stock_optimizer_for_a_function_that_it_adopts(function, processes):
    assert processes.submit(stock_run, function).result() == BUDGET


def resume(optimizer, function):
    optimizer.minimize(function)
    return function.benchmark.result()


def test_a_stock_optimizer_takes_its_function_along_to_another_process(function, processes):
    optimizer = ng.optimizers.DE(function.parametrization, BUDGET)
    step(optimizer, function, 40)
    assert processes.submit(resume, optimizer, function).result() == resume(optimizer, function)


@pytest.mark.filterwarnings("ignore:num_workers")
def test_a_checkpoint_with_waiting_jobs_resumes_in_another_process(processes):
    optimizer, checkpoints = reactive("DE", num_workers=3), []

    class SaveOnce:
        def __call__(self, *_):
            if optimizer.num_ask == 8:
                checkpoints.append(pickle.dumps(optimizer))

        def __reduce__(self):
            return operator.attrgetter, ("name",)

    optimizer.register_callback("ask", SaveOnce())
    finish(optimizer)
    assert processes.submit(finish, pickle.loads(checkpoints[0])).result().complete


def test_a_whole_run_may_go_to_a_process_pool(processes):
    assert processes.submit(finish, reactive("DE")).result() == finish(reactive("DE"))


def test_values_from_a_copy_are_refused_at_the_first_tell(function):
    optimizer = ng.optimizers.DE(function.parametrization, BUDGET)
    ChangeCallback(function).register(optimizer)
    with pytest.raises(RuntimeError, match="never counted"):
        optimizer.minimize(pickle.loads(pickle.dumps(function)))
    assert optimizer.num_tell == 0
