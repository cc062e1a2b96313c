"""pymoo's silent ways of spoiling a run. Each gives the right score, or an error that names the cause."""

import dataclasses
import multiprocessing
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pymoo.util
import pytest
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.callback import CallbackCollection
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.core.repair import Repair
from pymoo.optimize import minimize
from pymoo.parallelization import StarmapParallelization
from pymoo.problems.dyn import TimeSimulation
from pymoo.problems.static import StaticProblem

from gmpb_adapters import IncompleteRunError, run
from gmpb_adapters.pymoo import ChangeCallback, GMPBProblem
from tests.pymoo_adapter.helpers import SCENARIO, set_up, small, solve


@pytest.fixture(scope="module")
def plain_records():
    """Those of DE with a callback, when nothing unusual is done."""
    return solve(small(), ChangeCallback()).benchmark.result().records


@pytest.fixture(scope="module")
def pool():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        yield pool


def test_the_default_termination_leaves_no_score():
    problem = GMPBProblem(dataclasses.replace(SCENARIO, change_frequency=100_000), seed=1)
    minimize(problem, small(), callback=ChangeCallback(), seed=1)
    with pytest.raises(IncompleteRunError, match=r"pass problem\.termination\(\)"):
        problem.benchmark.result()


def test_a_termination_that_comes_too_late_is_brought_forward(plain_records):
    problem = GMPBProblem(SCENARIO, seed=1)
    result = minimize(problem, small(), ("n_gen", 10**6), callback=ChangeCallback(), seed=1)
    assert (result.algorithm.evaluator.n_eval, problem.benchmark.records) == (300, plain_records)


@pytest.mark.parametrize(("generations", "used"), [(3, 30), (30, 291)])
def test_a_problem_refuses_a_second_run(generations, used):
    problem = GMPBProblem(SCENARIO, seed=1)
    minimize(problem, small(), ("n_gen", generations))
    with pytest.raises(ValueError, match=f"already used for another run \\({used} of 291"):
        minimize(problem, small(), problem.termination())
    assert problem.benchmark.evaluations == used


def ask_and_tell(problem, termination):
    algorithm = small(pop_size=100).setup(problem, termination=termination)
    while algorithm.has_next():
        algorithm.tell(infills=algorithm.evaluator.eval(problem, algorithm.ask()))


@pytest.mark.parametrize("own_termination", [True, False])
def test_a_problem_refuses_a_second_run_by_ask_and_tell(own_termination):
    problem = GMPBProblem(dataclasses.replace(SCENARIO, change_frequency=500), seed=1)
    termination = problem.termination if own_termination else lambda: ("n_eval", 1500)
    ask_and_tell(problem, termination())
    with pytest.raises(ValueError, match="already used for another run"):
        ask_and_tell(problem, termination())


def test_algorithms_may_share_a_budget_on_request():
    problem = GMPBProblem(SCENARIO, seed=1, allow_reuse=True)
    minimize(problem, small("GA"), ("n_gen", 3))
    second = minimize(problem, small(), problem.termination())
    assert (second.algorithm.evaluator.n_eval, problem.benchmark.finished) == (270, True)


def test_a_callback_refuses_a_second_run():
    callback = ChangeCallback()
    solve(small(), callback)
    with pytest.raises(ValueError, match="already watched another run"):
        solve(small(), callback)


@pytest.mark.parametrize("wrap", [lambda callback: callback, CallbackCollection])
def test_a_callback_given_to_the_constructor_is_not_copied(wrap, plain_records):
    callback = ChangeCallback()
    problem = solve(DE(pop_size=10, callback=wrap(callback)))
    assert problem.benchmark.records == tuple(callback.records) == plain_records


def test_a_constructors_callback_that_minimize_replaces_is_refused(plain_records):
    with pytest.raises(ValueError, match="has replaced the ChangeCallback"):
        solve(DE(pop_size=10, callback=ChangeCallback()), TimeSimulation())
    replaced = solve(DE(pop_size=10, callback=ChangeCallback("none")), ChangeCallback())
    assert replaced.benchmark.records == plain_records


def test_pymoo_is_unpatched_after_a_run_and_after_an_error():
    def fail(_):
        raise LookupError("mine")

    run("pymoo:PatternSearch", SCENARIO, seed=1)
    assert pymoo.util.np is np
    with pytest.raises(LookupError, match="mine"):
        run("pymoo:PatternSearch", SCENARIO, seed=1, reaction=fail)
    assert pymoo.util.np is np


def test_cmaes_refuses_a_callback_in_its_constructor():
    with pytest.raises(ValueError, match="pass it to minimize"):
        solve(CMAES(callback=ChangeCallback()))


def test_a_history_changes_no_score_and_keeps_each_generations_clock(plain_records):
    problem = GMPBProblem(SCENARIO, seed=1)
    result = minimize(
        problem, small(), problem.termination(), callback=ChangeCallback(), seed=1, save_history=True
    )
    assert problem.benchmark.records == plain_records
    assert [past.problem.benchmark.evaluations for past in result.history[:3]] == [10, 20, 30]


@pytest.mark.parametrize("name", ["CMAES", "G3PCX", "NelderMead"])
def test_a_history_works_with_algorithms_that_hold_a_generator(name):
    with_history = solve(small(name), ChangeCallback(), save_history=True)
    assert with_history.benchmark.records == solve(small(name), ChangeCallback()).benchmark.records


def test_an_algorithm_that_is_already_set_up_is_refused():
    with pytest.raises(ValueError, match="already set up"):
        solve(set_up(small(), ChangeCallback()))


def test_an_operator_cannot_evaluate_a_copy_of_the_problem_for_free():
    problem = GMPBProblem(SCENARIO, seed=1)

    class Probing(Repair):
        def __init__(self):
            super().__init__()
            self.problem = problem

        def _do(self, problem, x, **kwargs):
            self.problem.evaluate(x)
            return x

    with pytest.raises(ValueError, match="one of its parts keeps the problem"):
        minimize(problem, small("GA", repair=Probing()), problem.termination())


def test_pymoos_process_pool_is_refused(pool):
    problem = GMPBProblem(SCENARIO, seed=1)
    problem.elementwise, problem.elementwise_runner = True, StarmapParallelization(pool.starmap)
    with pytest.raises(RuntimeError, match="process pool"):
        minimize(problem, small(), problem.termination())


@pytest.mark.parametrize("first_in_pool", [1, 3])
def test_the_users_process_pool_is_refused(pool, first_in_pool):
    algorithm = set_up(small(), ChangeCallback())

    def loop():
        for generation in range(1, 100):
            asked = algorithm.ask()
            evaluate = pool.map if generation >= first_in_pool else map
            values = np.array(list(evaluate(algorithm.problem.evaluate, asked.get("X"))))
            Evaluator().eval(StaticProblem(algorithm.problem, F=values), asked)
            algorithm.tell(infills=asked)

    with pytest.raises(RuntimeError, match="process pool"):
        loop()


def finish(algorithm, by_ask_and_tell):
    if not algorithm.is_initialized:  # Only a run that has begun is a checkpoint, which adopts by itself.
        algorithm.problem.benchmark.adopt()
    while algorithm.has_next():
        if by_ask_and_tell:
            algorithm.tell(infills=algorithm.evaluator.eval(algorithm.problem, algorithm.ask()))
        else:
            algorithm.next()
    return algorithm


@pytest.mark.parametrize("by_ask_and_tell", [False, True])
@pytest.mark.parametrize("generations", [0, 13])
def test_a_whole_run_may_go_on_in_a_pools_worker(pool, plain_records, generations, by_ask_and_tell):
    algorithm = set_up(small(), ChangeCallback())
    algorithm.save_history = True
    for _ in range(generations):
        algorithm.next()
    returned = pool.apply(finish, (algorithm, by_ask_and_tell))
    assert returned.problem.benchmark.result().records == plain_records
    assert algorithm.run().problem.benchmark.result().records == plain_records


def evaluate_with(problem, points, algorithm):
    return problem.evaluate(points, algorithm=algorithm)


def test_an_evaluator_that_shares_each_batch_with_a_pool_is_refused(pool):
    class Sharing(Evaluator):
        def _eval(self, problem, pop, evaluate_values_of, algorithm):
            here, there = np.split(pop.get("X"), 2)
            values = pool.apply(evaluate_with, (problem, there, algorithm))
            pop.set("F", np.vstack([evaluate_with(problem, here, algorithm), values]))

        def __reduce__(self):
            return Evaluator, ()

    with pytest.raises(RuntimeError, match="process pool"):
        small(evaluator=None).setup(
            GMPBProblem(SCENARIO, 1), termination=("n_gen", 99), evaluator=Sharing()
        ).run()


def starting_population(problem, evaluated):
    start = Population.new(X=np.random.default_rng(1).uniform(-50, 50, (10, 3)))
    Evaluator().eval(problem, start[:evaluated])
    return start


@pytest.mark.parametrize("evaluated", [1, 9, 10])
@pytest.mark.parametrize("name", ["DE", "CMAES"])
@pytest.mark.parametrize("way", ["minimize", "another termination", "ask and tell", "run"])
def test_a_population_that_was_evaluated_elsewhere_is_refused(evaluated, name, way):
    algorithm = small(name)
    algorithm.initialization.sampling = starting_population(GMPBProblem(SCENARIO, seed=1), evaluated)
    start = {
        "minimize": lambda: solve(algorithm),
        "another termination": lambda: minimize(GMPBProblem(SCENARIO, seed=1), algorithm, ("n_gen", 50)),
        "ask and tell": lambda: finish(set_up(algorithm, ChangeCallback()), by_ask_and_tell=True),
        "run": lambda: run(algorithm, SCENARIO, seed=1),
    }[way]
    with pytest.raises(RuntimeError, match="evaluated elsewhere"):
        start()


@pytest.mark.parametrize("evaluated", [4, 10])
def test_a_population_that_was_evaluated_on_the_problem_is_counted_once(evaluated):
    def records(evaluated):
        problem = GMPBProblem(SCENARIO, seed=1)
        algorithm = small(sampling=starting_population(problem, evaluated))
        minimize(problem, algorithm, problem.termination(), callback=ChangeCallback(), seed=1)
        return problem.benchmark.result().records

    with warnings.catch_warnings(action="error"):
        assert records(evaluated) == records(0)


@pytest.mark.parametrize("by_ask_and_tell", [False, True])
def test_a_run_on_a_partly_spent_budget_is_refused(by_ask_and_tell):
    algorithm = set_up(small(), ChangeCallback())
    algorithm.problem.evaluate(np.zeros((25, 3)))
    with pytest.raises(ValueError, match="starts with 25 of its 291 evaluations already spent"):
        finish(algorithm, by_ask_and_tell)


def test_pymoos_time_simulation_changes_nothing():
    assert (
        solve(small("DNSGA2"), TimeSimulation()).benchmark.records == solve(small("DNSGA2")).benchmark.records
    )


def test_threads_lose_no_count():
    problem = GMPBProblem(SCENARIO, seed=1)
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(problem.evaluate, np.zeros((290, 3))))
    assert problem.benchmark.evaluations == 290


def test_an_algorithm_that_evaluates_nothing_does_not_hang():
    with pytest.raises(RuntimeError, match="nothing to evaluate"):
        solve(small("G3PCX", pop_size=4, n_offsprings=5))


@pytest.mark.parametrize("name", ["DE", "CMAES"])
def test_a_proposed_nan_is_named_and_costs_nothing(name):
    algorithm = set_up(small(name), ChangeCallback())
    algorithm.next()
    used, asked = algorithm.problem.benchmark.evaluations, algorithm.ask()
    asked[2].X[1] = np.nan
    with pytest.raises(ValueError, match="row 2 has nan for variable 1"):
        algorithm.evaluator.eval(algorithm.problem, asked)
    assert algorithm.problem.benchmark.evaluations == used


@pytest.mark.parametrize("name", ["DE", "CMAES"])
@pytest.mark.parametrize("where", ["hook", "on_change", "reaction"])
def test_an_error_in_the_users_code_ends_the_run_and_leaves_no_score(name, where):
    def fail(_):
        raise LookupError("mine")

    problem = GMPBProblem(SCENARIO, seed=1)
    if where == "hook":
        problem.benchmark.on_change(fail)
    callback = ChangeCallback(**{} if where == "hook" else {where: fail})
    with pytest.raises(LookupError, match="mine"):
        minimize(problem, small(name), problem.termination(), callback=callback)
    with pytest.raises(IncompleteRunError):
        problem.benchmark.result()
    assert len(problem.benchmark.result(partial=True).records) == 1


@pytest.mark.parametrize("reaction", ["reevaluate", "diversify", "restart", "warm-restart"])
def test_the_budget_may_end_within_a_reaction(reaction):
    callback = ChangeCallback(reaction)
    algorithm = set_up(small(), callback, dataclasses.replace(SCENARIO, change_frequency=13, environments=2))
    algorithm.run()
    assert (callback.detections, algorithm.evaluator.n_eval) == ([20], 30)
    assert algorithm.problem.benchmark.result().evaluations == 26
    assert len(callback.records) == 2
