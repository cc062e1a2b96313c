"""A checkpoint resumes to the score of the unbroken run, wherever it was taken."""

import copy
import dataclasses
import pickle
from pathlib import Path

import cloudpickle
import pytest
from pymoo.core.callback import Callback, CallbackCollection
from pymoo.core.evaluator import Evaluator
from pymoo.optimize import minimize

from gmpb_adapters import IncompleteRunError, run
from gmpb_adapters.pymoo import ChangeCallback, GMPBProblem
from tests.pymoo_adapter.helpers import SCENARIO, set_up, small, solve

SAVED = []


@pytest.fixture(scope="module")
def plain_records():
    return solve(small(), ChangeCallback()).benchmark.result().records


@pytest.fixture(autouse=True)
def _nothing_saved():
    SAVED.clear()


@pytest.mark.parametrize("detection", ["informed", "sentinel"])
@pytest.mark.parametrize(("name", "module"), [("DE", pickle), ("PSO", pickle), ("GA", cloudpickle)])
def test_a_checkpoint_resumes_exactly(name, module, detection):
    algorithm = set_up(small(name), ChangeCallback("diversify", detection))
    for _ in range(13):
        algorithm.next()
    resumed = module.loads(module.dumps(algorithm))
    algorithm.run()
    resumed.run()
    assert resumed.problem.benchmark.result().records == algorithm.problem.benchmark.records
    assert resumed.callback.records == algorithm.callback.records
    assert resumed.callback.detections == algorithm.callback.detections


def test_a_checkpoint_resumes_through_minimize(plain_records):
    algorithm = set_up(small(), ChangeCallback())
    for _ in range(13):
        algorithm.next()
    resumed = pickle.loads(pickle.dumps(algorithm))
    assert minimize(resumed.problem, resumed).problem.benchmark.result().records == plain_records
    with pytest.raises(IncompleteRunError, match="evaluated a copy"):
        resumed.problem.benchmark.result()


def test_a_run_that_was_stopped_goes_on_with_a_new_termination(plain_records):
    problem = GMPBProblem(SCENARIO, seed=1)
    algorithm = minimize(problem, small(), ("n_gen", 13), callback=ChangeCallback(), seed=1).algorithm
    algorithm.termination = problem.termination()
    minimize(problem, algorithm, copy_algorithm=False)
    assert problem.benchmark.result().records == plain_records


class Save(Callback):
    """Takes a checkpoint in each of the first iterations, and in those around the first change."""

    algorithm = None

    def update(self, algorithm):
        if algorithm.n_gen == 1 or 80 < algorithm.problem.benchmark.evaluations < 125:
            SAVED.append(pickle.dumps(algorithm))

    def on_change(self, record):
        SAVED.append(pickle.dumps(self.algorithm))


class Tune(Callback):
    """A callback of the user's that steers the search."""

    def update(self, algorithm):
        algorithm.random_state.random(algorithm.n_gen)


class Hiding(Callback):
    def __init__(self, *callbacks):
        super().__init__()
        self.hidden = callbacks

    def notify(self, algorithm):
        for each in self.hidden:
            each(algorithm)


class SavingChangeCallback(ChangeCallback):
    def notify(self, algorithm):
        Save().update(algorithm)


def assert_all_resume(records, saved, go_on=lambda algorithm: algorithm.run()):
    assert saved
    for checkpoint in saved:
        assert go_on(pickle.loads(checkpoint)).problem.benchmark.result().records == records


ARRANGEMENTS = {
    "first": lambda *given: CallbackCollection(Save(), Tune(), ChangeCallback(*given)),
    "last": lambda *given: CallbackCollection(ChangeCallback(*given), Tune(), Save()),
    "nested": lambda *given: CallbackCollection(
        CallbackCollection(Tune(), Save(), ChangeCallback(*given)), Tune()
    ),
    "hidden": lambda *given: Hiding(Save(), ChangeCallback(*given)),
    "subclass": SavingChangeCallback,
}


@pytest.mark.parametrize("detection", ["informed", "sentinel"])
@pytest.mark.parametrize("arrangement", ARRANGEMENTS)
def test_a_checkpoint_inside_a_callback_resumes_exactly(arrangement, detection):
    problem = solve(small(), ARRANGEMENTS[arrangement]("warm-restart", detection))
    # A hidden callback is not known before its first call.
    assert_all_resume(problem.benchmark.records, SAVED[arrangement == "hidden" :])


@pytest.mark.parametrize("arrangement", ["first", "last"])
def test_the_number_of_the_iteration_resumes_too(arrangement):
    problem = GMPBProblem(SCENARIO, seed=1)
    # NRBO's step follows that number, and its restart sets it back.
    minimize(problem, small("NRBO"), ("n_eval", 291), callback=ARRANGEMENTS[arrangement]("restart"), seed=1)
    assert_all_resume(problem.benchmark.records, SAVED[:], lambda loaded: minimize(loaded.problem, loaded))


@pytest.mark.parametrize("change_frequency", [7, 97])
def test_a_checkpoint_by_on_change_resumes_exactly(change_frequency):
    save, scenario = Save(), dataclasses.replace(SCENARIO, change_frequency=change_frequency, environments=6)
    save.algorithm = set_up(small(), ChangeCallback("diversify", on_change=save.on_change), scenario)
    assert_all_resume(save.algorithm.run().problem.benchmark.records, SAVED[:])


def test_a_checkpoint_inside_run_resumes_exactly():
    assert_all_resume(run(small(callback=Save()), SCENARIO, seed=1).records, SAVED[:])


def test_a_deep_copy_inside_a_callback_resumes_by_ask_and_tell(plain_records):
    class Copy(Callback):
        def update(self, algorithm):
            if algorithm.n_gen == 10:
                SAVED.append(copy.deepcopy(algorithm))

    solve(small(), CallbackCollection(Copy(), ChangeCallback()))
    (twin,) = SAVED
    while not twin.problem.benchmark.finished:
        twin.tell(infills=twin.evaluator.eval(twin.problem, twin.ask()))
    assert twin.problem.benchmark.records == plain_records


def test_a_checkpoint_in_the_middle_of_an_iteration_is_refused():
    save = Save()
    save.algorithm = set_up(small(), ChangeCallback())
    save.algorithm.evaluator = Evaluator(callback=save.on_change)
    save.algorithm.next()
    with pytest.raises(RuntimeError, match="middle of an iteration"):
        pickle.loads(SAVED[0]).next()


def test_a_checkpoint_in_the_first_tell_resumes_exactly(plain_records):
    algorithm = set_up(small(), CallbackCollection(Save(), ChangeCallback()))
    algorithm.tell(infills=algorithm.evaluator.eval(algorithm.problem, algorithm.ask()))
    assert_all_resume(plain_records, [*SAVED, pickle.dumps(algorithm)])


def test_a_method_that_the_user_has_replaced_on_the_algorithm_is_still_called():
    algorithm, calls = set_up(small(), ChangeCallback()), []
    algorithm.infill = lambda: calls.append(1) or type(algorithm).infill(algorithm)
    for _ in range(3):
        algorithm.next()
    assert len(calls) == 3


def test_a_checkpoint_of_release_0_1_goes_on():
    # That release pickled DE after 13 iterations, with its problem and ChangeCallback("reevaluate").
    loaded = pickle.loads((Path(__file__).parent / "data" / "release_0_1_checkpoint.pickle").read_bytes())
    unbroken = solve(small(), ChangeCallback("reevaluate")).benchmark.result()
    assert loaded.problem.benchmark.evaluations == 140
    assert loaded.run().problem.benchmark.result().e_bbc == pytest.approx(unbroken.e_bbc, rel=1e-9)
