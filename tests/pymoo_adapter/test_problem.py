"""The problem and its termination. What all adapters share is in tests/contract."""

import numpy as np
import pytest
from pymoo.core.termination import TerminateIfAny
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.dyn import DynamicProblem
from pymoo.termination import get_termination

from gmpb_adapters.pymoo import ChangeCallback, GMPBProblem
from tests.pymoo_adapter.helpers import SCENARIO, small, solve


def test_the_known_optimum_follows_the_environment_and_costs_nothing():
    problem = GMPBProblem(SCENARIO, seed=1)
    assert isinstance(problem, DynamicProblem)
    fronts = []
    for environment in range(3):
        fronts.append(problem.pareto_front().item())
        assert problem.ideal_point().item() == fronts[-1]
        assert problem.benchmark.evaluations == 97 * environment
        assert problem.evaluate(problem.pareto_set().repeat(97, axis=0)) == pytest.approx(fronts[-1])
    assert len(set(fronts)) == 3
    assert problem.benchmark.result().e_bbc == pytest.approx(0, abs=1e-9)


def test_the_termination_stops_in_the_generation_that_ends_the_budget():
    problem = GMPBProblem(SCENARIO, seed=1)
    result = minimize(problem, small(), problem.termination(), seed=1)
    assert (result.algorithm.evaluator.n_eval, problem.benchmark.result().evaluations) == (300, 291)


def test_the_termination_combines_with_others():
    problem = GMPBProblem(SCENARIO, seed=1)
    either = TerminateIfAny(problem.termination(), get_termination("n_gen", 12))
    minimize(problem, small(), either, seed=1)
    assert problem.benchmark.evaluations == 120


def test_the_printed_gap_is_measured_from_the_present_optimum(capsys):
    problem = GMPBProblem(SCENARIO, seed=1)
    result = minimize(
        problem, small(), problem.termination(), callback=ChangeCallback(), seed=1, verbose=True
    )
    printed = float(capsys.readouterr().out.splitlines()[-1].split("|")[-1])
    assert printed == pytest.approx(result.F[0] + problem.benchmark.landscape.optimum_value, rel=1e-6)


def test_verbose_output_survives_restarts_of_cmaes(capsys):
    problem = solve(small("CMAES", maxfevals=30), ChangeCallback("restart"), verbose=True)
    assert problem.benchmark.finished
    assert "sigma" in capsys.readouterr().out


def test_the_termination_refuses_another_kind_of_problem():
    with pytest.raises(TypeError, match="GMPBProblem, not on Sphere"):
        minimize(get_problem("sphere"), small(), GMPBProblem(SCENARIO, seed=1).termination())


def test_the_problem_leaves_numpys_global_generator_alone():
    np.random.seed(5)
    solve(small(), ChangeCallback("diversify", "sentinel"))
    assert np.random.random() == np.random.RandomState(5).random()
