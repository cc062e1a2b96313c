"""pymoo's algorithms in `run`: options, configured objects and their names."""

import dataclasses
import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE, Variant
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.callback import Callback
from pymoo.core.evaluator import Evaluator
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.sampling.lhs import LHS
from pymoo.operators.selection.tournament import TournamentSelection
from pymoo.problems import get_problem

from gmpb_adapters import Study, run
from gmpb_adapters.pymoo import ChangeCallback
from gmpb_adapters.runs.making import execute
from gmpb_adapters.solvers import find_solver
from gmpb_adapters.solvers.setup import OptimizerSetup
from gmpb_adapters.studies.study import jobs_of
from gmpb_core.adapting.reactions import SHARE
from gmpb_pymoo.seeding import seeded_operators
from tests.pymoo_adapter.helpers import KINDS, SCENARIO, set_up, small, solve


def name_of(optimizer):
    return find_solver(optimizer).name


def test_a_run_equals_minimize_with_the_same_options_and_seed():
    result = run("pymoo:de(pop_size=1e1,CR=0.9,variant='DE/rand/1/bin')", SCENARIO, 1, reaction="diversify")
    algorithm = DE(pop_size=10, CR=0.9, variant="DE/rand/1/bin")
    by_hand = solve(algorithm, ChangeCallback("diversify"), seed=result.optimizer_seed)
    assert result.records == by_hand.benchmark.records
    assert result.optimizer == "pymoo:DE(CR=0.9,pop_size=10,variant='DE/rand/1/bin')"


@pytest.mark.parametrize("prefix", ["", "cooperative:"])
@pytest.mark.parametrize(
    ("reaction", "restarts", "options"),
    [
        ("restart", 2, {}),
        ("warm-restart(spread=0.07)", 2, {"spread": 0.07}),
        ("diversify", 0, {"share": SHARE}),
    ],
)
def test_the_details_hold_the_counters_and_the_options(prefix, reaction, restarts, options):
    result = run(
        f"{prefix}pymoo:DE(pop_size=5)",
        dataclasses.replace(SCENARIO, change_frequency=200),
        1,
        reaction=reaction,
    )
    members = result.details.get("groups", 1)
    expected = {"detections": 2, "restarts": restarts * members, "revivals": 0} | options
    assert result.reaction == reaction
    assert result.details.items() >= expected.items()


@pytest.mark.parametrize("name", KINDS)
def test_the_quick_bookkeeping_of_a_run_changes_no_score(name):
    result = run(small(name), SCENARIO, 1)
    with seeded_operators(result.optimizer_seed):
        by_hand = solve(small(name), ChangeCallback(), seed=result.optimizer_seed)
    assert result.records == by_hand.benchmark.records


def test_a_starting_point_may_be_a_list():
    once = dataclasses.replace(SCENARIO, change_frequency=1, environments=1)
    assert run("pymoo:NelderMead(x0=[1,2,3])", once, 1).records[0].best_position.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("DE(popsize=50)", "did you mean 'pop_size'"),
        ("DE(cr=0.9)", "did you mean 'CR'"),
        ("DE(mutation=0.5)", "unknown option of pymoo:DE 'mutation'"),
        ("CMAES(sigma0=0.5)", "did you mean 'sigma'"),
        ("DE(seed=1)", "a run has its own seed"),
        ("NelderMead(init_simplex_scale=0.5)", "never reads it"),
        ("DE(pop_size=0)", "at least 1"),
        ("DE(pop_size=7.5)", "whole number"),
        ("PSO(adaptive='False')", "True or False"),
        ("DE(variant='best')", "valid variant"),
        ("GA(mutation=0.5)", "cannot start on custom"),
        ("CMAES(x0=[1,2])", "cannot start on custom"),
        ("SimpleCMAES(opts={'size':6})", "size is not a valid option"),
        ("CMAES(parallelize=False)", "hangs"),
        ("CMAES(restart_from_best='1+1')", "run as code"),
        ("SimpleCMAES(opts={'popsize':'4+4'})", "run as code"),
    ],
)
def test_a_bad_option_is_refused_before_the_run(name, cause):
    with pytest.raises(ValueError, match=cause):
        OptimizerSetup.checked(f"pymoo:{name}", "auto", "informed", SCENARIO)


@pytest.mark.parametrize(
    "optimizer",
    [
        "pymoo:DNSGA2(pop_size=10,version='B')",
        "pymoo:SimpleCMAES(opts={'popsize':6})",
        DE(pop_size=10, variant=Variant()),
    ],
    ids=["DNSGA2", "SimpleCMAES", "controlled DE"],
)
def test_a_solver_repeats_its_score_also_after_a_pickle(optimizer):
    setup = OptimizerSetup.checked(optimizer, "auto", "informed", SCENARIO)
    first, again, pickled = (
        execute(each, SCENARIO, 0, None) for each in (setup, setup, pickle.loads(pickle.dumps(setup)))
    )
    assert first.records == again.records == pickled.records


def test_cmaes_leaves_numpys_global_generator_as_it_was():
    np.random.seed(5)
    run("pymoo:CMAES", SCENARIO, seed=0)
    assert np.random.random() == np.random.RandomState(5).random()


@pytest.mark.parametrize("name", KINDS)
def test_a_class_and_its_default_object_have_the_plain_name(name):
    assert name_of(KINDS[name]) == name_of(KINDS[name]()) == f"pymoo:{name}"


def test_an_object_scores_as_the_name_that_makes_it_and_is_left_alone():
    algorithm = DE(pop_size=10, CR=0.9, seed=7)
    by_object, by_name = (run(each, SCENARIO, 1) for each in (algorithm, "pymoo:DE(pop_size=10,CR=0.9)"))
    assert (by_object.optimizer, by_object.records) == (by_name.optimizer, by_name.records)
    assert (algorithm.problem, algorithm.evaluator.n_eval) == (None, 0)


def configurations():
    def comparing(sign):
        return TournamentSelection(lambda pop, pairs, **_: sign * pairs)

    def subclass(value):
        class Mine(DE):
            rate = value

        return Mine()

    long = np.zeros((2000, 3))
    other = long.copy()
    other[1000, 1] = 1e-12
    return [
        *(DE(), DE(variant="DE/rand/1/bin"), DE(variant=Variant()), DE(sampling=LHS())),
        *(DE(sampling=long), DE(sampling=other), subclass(1), subclass(2)),
        *(GA(crossover=SBX(eta=3)), GA(crossover=SBX(eta=4)), CMAES(pop_size=8), CMAES(pop_size=9)),
        *(GA(selection=comparing(1)), GA(selection=comparing(-1))),
        *(DE(callback=lambda algorithm: 1), DE(callback=lambda algorithm: 2)),
        DE(callback=lambda algorithm: algorithm in {"a", "b", "c"}),
    ]


def identity_of(algorithm):
    return str(jobs_of(Study(algorithm, SCENARIO))[0].identity.method)


def test_configurations_are_told_apart_and_are_the_same_in_another_process():
    names = [identity_of(algorithm) for algorithm in configurations()]
    assert len(set(names)) == len(names)
    program = f"from {__name__} import *; print(*map(identity_of, configurations()), sep='\\n')"
    printed = subprocess.check_output(
        [sys.executable, "-c", program],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": "123"},
        text=True,
    )
    assert printed.splitlines() == names


def test_the_callback_of_a_configured_algorithm_is_part_of_it():
    generations = []

    class Noting(Callback):
        def notify(self, algorithm):
            generations.append(algorithm.n_gen)

    run(small(callback=Noting()), SCENARIO, 1, reaction="none")
    assert generations == list(range(1, 31))


@pytest.mark.parametrize("method", ["_setup", "_initialize_advance", "_advance"])
def test_a_subclass_that_sets_its_callback_loses_neither_that_nor_the_reaction(method):
    called = []

    def replace_callback(self, *args, **kwargs):
        self.callback = lambda algorithm: called.append(algorithm.n_gen)
        return getattr(DE, method)(self, *args, **kwargs)

    result = run(
        type("Mine", (DE,), {method: replace_callback})(pop_size=10), SCENARIO, 1, reaction="restart"
    )
    assert (
        result.records
        == solve(small(), ChangeCallback("restart"), seed=result.optimizer_seed).benchmark.records
    )
    assert called == list(range(2 if method == "_advance" else 1, 29))


def test_a_subclass_that_never_calls_back_gets_no_score():
    class Silent(DE):
        def _post_advance(self):
            self._set_optimum()
            self.termination.update(self)

    with pytest.raises(RuntimeError, match="did not call its callback"):
        run(Silent(pop_size=10), SCENARIO, 1)


def test_the_callback_of_an_evaluator_sees_every_batch():
    sizes = []
    run(
        small(evaluator=Evaluator(callback=lambda pop: sizes.append(len(pop)))),
        SCENARIO,
        1,
        reaction="restart",
    )
    assert sizes == [10] * 30


def test_a_subclass_may_read_the_clock_of_its_problem():
    class Informed(DE):
        def _infill(self):
            self.mating.F.value = 0.5 / (1 + self.problem.benchmark.environment)
            return super()._infill()

    result = run(Informed(pop_size=10), SCENARIO, 1)
    assert (result.complete, result.reaction) == (True, run("pymoo:DE", SCENARIO, 1).reaction)
    assert result.optimizer.endswith("Informed(pop_size=10)")


@pytest.mark.parametrize(
    ("make", "error", "cause"),
    [
        (lambda: set_up(small(), Callback()), ValueError, "already set up"),
        (lambda: DE(callback=ChangeCallback()), ValueError, "pass reaction="),
        (lambda: DE(callback=(each for each in "ab").send), ValueError, "cannot be recorded"),
        (lambda: get_problem("sphere"), TypeError, "must be an Algorithm"),
    ],
)
def test_an_object_that_cannot_run_is_refused(make, error, cause):
    with pytest.raises(error, match=cause):
        OptimizerSetup.checked(make(), "auto", "informed", SCENARIO)
