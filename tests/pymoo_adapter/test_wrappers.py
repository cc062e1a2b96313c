"""pymoo's problem wrappers share the clock of the problem inside, or the error says what to write."""

import copy

import cloudpickle
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.constraints.from_bounds import ConstraintsFromBounds
from pymoo.core.meta import Meta
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.decomposition.weighted_sum import WeightedSum
from pymoo.gradient.grad_complex import ComplexNumberGradient
from pymoo.optimize import minimize
from pymoo.problems.multi_to_single import MultiToSingleObjective
from pymoo.problems.zero_to_one import ZeroToOne

from gmpb_adapters.pymoo import ChangeCallback, GMPBProblem
from gmpb_pymoo.reactions.base import best_point
from tests.pymoo_adapter.helpers import SCENARIO, small, solve


class PassingOn(Meta, Problem):
    def _evaluate(self, x, out, *args, **kwargs):
        super()._evaluate(x, out, *args, **kwargs)


class Constrained(GMPBProblem):
    def __init__(self):
        super().__init__(SCENARIO, seed=1)
        self.n_ieq_constr = 1

    def _evaluate(self, x, out, *args, **kwargs):
        super()._evaluate(x, out)
        out["G"] = np.abs(x[:, 0]) - 1


WRAPPERS = {
    "penalty": ConstraintsAsPenalty,
    "bounds": ConstraintsFromBounds,
    "two in one": lambda problem: ConstraintsAsPenalty(ConstraintsFromBounds(problem)),
    "decomposition": lambda problem: MultiToSingleObjective(
        problem, WeightedSum(), {"weights": np.ones(1), "_type": "many_to_one"}
    ),
    "the user's": PassingOn,
}


@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_a_wrapper_that_changes_no_value_changes_no_score(wrapper):
    problem = GMPBProblem(SCENARIO, seed=1)
    wrapped = WRAPPERS[wrapper](problem)
    minimize(wrapped, small(), problem.termination(), callback=ChangeCallback(), seed=1, save_history=True)
    assert wrapped.benchmark is problem.benchmark
    assert problem.benchmark.result() == solve(small(), ChangeCallback()).benchmark.result()
    with pytest.raises(ValueError, match="already used"):
        minimize(WRAPPERS[wrapper](problem), small(), problem.termination())


@pytest.mark.parametrize("reaction", ["reevaluate", "diversify", "restart", "warm-restart"])
def test_constraints_may_become_an_objective(reaction):
    problem, callback = Constrained(), ChangeCallback(reaction)
    wrapped, algorithm = ConstraintsAsObjective(problem), NSGA2(pop_size=10)
    minimize(wrapped, algorithm, problem.termination(), callback=callback, seed=1)
    assert (problem.benchmark.result().evaluations, len(callback.detections)) == (SCENARIO.budget, 2)


def test_the_best_point_is_the_best_feasible_one_if_the_violation_is_an_objective():
    algorithm = NSGA2().setup(ConstraintsAsObjective(Constrained()))
    algorithm.opt = Population.new(X=np.eye(3), F=np.array([[0.0, 5.0], [2.0, 1.0], [0.0, 3.0]]))
    assert best_point(algorithm).tolist() == [0, 0, 1]


def test_a_sentinel_does_not_take_a_penalty_for_a_change():
    problem, callback = ConstraintsAsPenalty(Constrained()), ChangeCallback(detection="sentinel")
    algorithm = small().setup(problem, termination=problem.termination(), callback=callback, seed=1)
    algorithm.tell(infills=algorithm.evaluator.eval(problem, algorithm.ask()))
    assert algorithm.off[0].get("__G__") > 0
    assert callback.detections == []


@pytest.mark.parametrize(
    "duplicate", [copy.deepcopy, lambda each: cloudpickle.loads(cloudpickle.dumps(each))]
)
def test_a_copy_of_a_wrapper_counts_on_a_clock_of_its_own(duplicate):
    problem = GMPBProblem(SCENARIO, seed=1)
    twin = duplicate(ConstraintsAsPenalty(problem))
    twin.evaluate(np.zeros((4, 3)), return_values_of=["F", "G", "H"], return_as_dictionary=True)
    assert (twin.benchmark.evaluations, problem.benchmark.evaluations) == (4, 0)


@pytest.mark.parametrize(
    ("wrapper", "advice"), [(ZeroToOne, "subclass"), (ComplexNumberGradient, "differences")]
)
def test_a_wrapper_that_cannot_work_is_refused_with_advice(wrapper, advice):
    with pytest.raises(TypeError, match=f"{wrapper.__name__} cannot wrap.*{advice}"):
        wrapper(GMPBProblem(SCENARIO, seed=1))


def test_a_problem_that_only_holds_ours_is_told_to_be_a_subclass():
    problem = GMPBProblem(SCENARIO, seed=1)

    class Holding(Problem):
        def _evaluate(self, x, out):
            out["F"] = problem.evaluate(x)

    with pytest.raises(TypeError, match=r"not on Holding.*write a subclass"):
        minimize(Holding(3, xl=-50, xu=50), small(), problem.termination(), seed=1)
