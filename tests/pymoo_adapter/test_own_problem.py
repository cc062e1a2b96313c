"""ChangeCallback on a user's own problem, and its reactions under constraints."""

import copy
import pickle

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.evaluator import Evaluator
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.repair import Repair
from pymoo.core.variable import Choice, Integer, Real
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import (
    BinaryRandomSampling,
    IntegerRandomSampling,
    PermutationRandomSampling,
)
from pymoo.optimize import minimize
from pymoo.problems.static import StaticProblem

from gmpb_adapters import Scenario, Sentinel
from gmpb_adapters.pymoo import ChangeCallback, GMPBProblem
from gmpb_pymoo.options import known_options
from gmpb_pymoo.reactions import STOCK

OFTEN = Sentinel(interval=10)
MAKING_POINTS = ("diversify", "restart", "warm-restart")
PAIRS = [
    pytest.param(kind, word, id=f"{kind.__name__}-{word}")
    for kind, reactions in STOCK.items()
    for word in reactions.supported
    if word not in ("none", "built-in")
]


class Drifting(Problem):
    def __init__(self, period=300, **options):
        super().__init__(**{"n_var": 3, "xl": 0, "xu": 10} | options)
        self.period, self.seen = period, []

    def stage(self):
        return len(self.seen) // self.period

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = np.square(x - 3 - 4 * (self.stage() % 2)).sum(axis=1) + self.stage()
        self.seen.extend(x.copy())


class Wall(Problem):
    """Only the constraint moves, from x0 <= 5 to x0 >= 5."""

    def __init__(self):
        super().__init__(n_var=2, n_ieq_constr=1, xl=0.0, xu=10.0)
        self.side = 1

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"], out["G"] = np.square(x - 4).sum(axis=1), self.side * (x[:, 0] - 5)


def small(kind, **options):
    sizes = {"pop_size": 12, "n_elites": 4, "n_mutants": 4, "n_points_per_iteration": 12}
    sizes |= {"n_offsprings": 24} if kind.__name__ in ("ES", "SRES", "ISRES", "BRKGA") else {}
    known = {name: size for name, size in sizes.items() if name in known_options(kind)}
    return copy.deepcopy(kind(**known | options))  # pymoo's instances share their default operators.


@pytest.mark.parametrize(("kind", "word"), PAIRS)
def test_a_moved_constraint_is_noticed_and_leaves_no_stale_feasibility(kind, word):
    problem, callback = Wall(), ChangeCallback(word, Sentinel(interval=1))
    algorithm = small(kind).setup(problem, termination=("n_eval", 1000), callback=callback, seed=1)
    while (algorithm.n_iter or 0) < 3:
        algorithm.next()
    problem.side = -1
    while not callback.detections:
        algorithm.next()
    members = [*algorithm.pop, *algorithm.opt]
    assert [member.feas for member in members] == [member.X[0] >= 5 for member in members]
    assert algorithm.opt[0].feas or not any(member.feas for member in members)


class Whole(Repair):
    def _do(self, problem, X, **kwargs):
        return X.round()


@pytest.mark.parametrize("word", MAKING_POINTS)
@pytest.mark.parametrize("name", ["GA", "NicheGA", "DE", "PSO", "EPPSO", "NRBO", "G3PCX"])
def test_sentinels_and_reactions_pass_the_repair(name, word):
    algorithm = small(next(kind for kind in STOCK if kind.__name__ == name), repair=Whole())
    problem, callback = Drifting(40), ChangeCallback(word, OFTEN)
    made = []  # pymoo's swarms leave some of their own points unrepaired.

    def noting(algorithm):
        before = len(problem.seen)
        callback(algorithm)
        earlier = {x.tobytes() for x in problem.seen[:before]}
        made.extend(x for x in problem.seen[before:] if x.tobytes() not in earlier)

    algorithm.setup(problem, termination=("n_eval", 1000), callback=noting, seed=1)
    while not callback.detections:
        algorithm.next()
    assert len(made) > 4
    assert np.array_equal(made, np.round(made))


def test_sentinels_pass_the_repair_on_the_benchmark_too():
    problem = GMPBProblem(Scenario(groups=(2,), change_frequency=3, environments=1), 1)
    callback = ChangeCallback(detection="sentinel")
    minimize(problem, GA(pop_size=5, repair=Whole()), problem.termination(), callback=callback, seed=1)
    best = problem.benchmark.records[0].best_position
    assert np.array_equal(best, best.round())


@pytest.mark.parametrize("word", ["none", "reevaluate", "warm-restart"])
def test_each_stretch_has_the_best_point_that_was_evaluated_in_it(word, tmp_path):
    problem, reported = Drifting(), []
    callback = ChangeCallback(word, problem.stage, reported.append, tmp_path / "log.csv")
    minimize(problem, DE(pop_size=10), ("n_eval", 590), callback=callback, seed=1)
    assert callback.detections == [300]
    assert reported == callback.records
    assert [(record.start, record.end) for record in reported] == [(0, 300), (300, len(problem.seen))]
    assert reported[1].best_loss == np.square(np.array(problem.seen[300:]) - 7).sum(axis=1).min() + 1
    assert len((tmp_path / "log.csv").read_text().splitlines()) == 3


def test_sentinels_count_against_a_limit_on_evaluations():
    problem = Drifting()
    result = minimize(
        problem, DE(pop_size=10), ("n_eval", 200), callback=ChangeCallback(detection=OFTEN), seed=1
    )
    assert 200 <= result.algorithm.evaluator.n_eval == len(problem.seen) < 210


def test_a_change_during_the_first_generation_is_noticed():
    problem, callback = Drifting(8), ChangeCallback(detection="sentinel")
    minimize(problem, DE(pop_size=10), ("n_gen", 2), callback=callback, seed=1)
    assert len(callback.detections) == 1


def test_ask_and_tell_with_values_from_outside():
    problem, callback = Drifting(100), ChangeCallback(detection=OFTEN)
    algorithm = DE(pop_size=10).setup(problem, termination=("n_gen", 2), callback=callback, seed=1)
    while len(problem.seen) < 180:
        asked = algorithm.ask()
        algorithm.tell(Evaluator().eval(StaticProblem(Drifting(), F=problem.evaluate(asked.get("X"))), asked))
    assert len(callback.detections) == 1


def test_a_checkpoint_goes_on_exactly():
    algorithm = DE(pop_size=10).setup(
        Drifting(100), termination=("n_eval", 290), callback=ChangeCallback(detection=OFTEN), seed=1
    )
    while len(algorithm.problem.seen) < 150:
        algorithm.next()
    resumed = pickle.loads(pickle.dumps(algorithm))
    algorithm.run()
    resumed.run()
    assert np.array_equal(resumed.problem.seen, algorithm.problem.seen)
    assert len(resumed.callback.records) == 3


@pytest.mark.parametrize("word", MAKING_POINTS)
def test_integers_stay_integers(word):
    problem, callback = Drifting(60, vtype=int), ChangeCallback(word, OFTEN)
    operators = {"crossover": SBX(vtype=float, repair=RoundingRepair())}
    operators["mutation"] = PM(vtype=float, repair=RoundingRepair())
    minimize(
        problem, GA(10, IntegerRandomSampling(), **operators), ("n_eval", 110), callback=callback, seed=1
    )
    assert len(callback.detections) == 1
    assert np.array_equal(problem.seen, np.round(problem.seen))


@pytest.mark.parametrize("word", MAKING_POINTS)
def test_bits_stay_bits(word):
    algorithm = GA(10, BinaryRandomSampling(), crossover=TwoPointCrossover(), mutation=BitflipMutation())
    problem, callback = Drifting(60, n_var=20, xu=1, vtype=bool), ChangeCallback(word, OFTEN)
    minimize(problem, algorithm, ("n_eval", 110), callback=callback, seed=1)
    assert len(callback.detections) == 1
    assert np.array(problem.seen).dtype == bool


def test_permutations_stay_permutations_and_have_no_warm_restart():
    algorithm = GA(10, PermutationRandomSampling(), crossover=OrderCrossover(), mutation=InversionMutation())
    problem, callback = Drifting(60, n_var=6, xu=5, vtype=int), ChangeCallback(detection=OFTEN)
    minimize(problem, algorithm, ("n_eval", 110), callback=callback, seed=1)
    assert (callback.reaction, len(callback.detections)) == ("diversify", 1)
    assert np.all(np.sort(problem.seen) == np.arange(6))
    with pytest.raises(ValueError, match="in a permutation"):
        minimize(problem, algorithm, ("n_gen", 2), callback=ChangeCallback("warm-restart", OFTEN), seed=1)


@pytest.mark.parametrize("word", ["reevaluate", *MAKING_POINTS])
def test_mixed_variables(word):
    class Mixed(ElementwiseProblem):
        calls = 0

        def _evaluate(self, x, out, *args, **kwargs):
            assert x["n"] in range(10)
            self.calls += 1
            out["F"] = x["x"] + x["n"] + "ab".index(x["letter"]) + self.calls // 60

    variables = {"x": Real(bounds=(0, 1)), "n": Integer(bounds=(0, 9)), "letter": Choice(options=["a", "b"])}
    callback = ChangeCallback(word, OFTEN)
    minimize(Mixed(vars=variables), MixedVariableGA(10), ("n_eval", 105), callback=callback, seed=1)
    assert [set(record.best_position) for record in callback.records] == [set(variables)] * 2


def test_a_second_objective_has_no_warm_restart():
    class WithEffort(GMPBProblem):
        def _evaluate(self, x, out, *args, **kwargs):
            super()._evaluate(x, out, *args, **kwargs)
            out["F"] = np.column_stack([out["F"], np.abs(x).sum(axis=1)])

    problem = WithEffort(Scenario(groups=(2,), change_frequency=60, environments=2), 1)
    problem.n_obj, callback = 2, ChangeCallback(detection="sentinel")
    with pytest.raises(ValueError, match="2 objectives"):
        minimize(problem, NSGA2(10), problem.termination(), callback=ChangeCallback("warm-restart"), seed=1)
    assert problem.benchmark.evaluations == 0
    minimize(problem, NSGA2(10), problem.termination(), callback=callback, seed=1)
    assert (callback.reaction, len(callback.detections)) == ("diversify", 1)


def test_what_cannot_work_is_refused():
    def go(problem, callback, **options):
        minimize(problem, GA(pop_size=5, **options), ("n_gen", 2), callback=callback, seed=1)

    with pytest.raises(ValueError, match='detection="sentinel"'):
        go(Drifting(), ChangeCallback())
    with pytest.raises(ValueError, match="finite xl and xu"):
        go(Drifting(xl=None, xu=None), ChangeCallback(detection=OFTEN), sampling=np.eye(3))
    with pytest.raises(ValueError, match="has no _evaluate"):
        go(Problem(n_var=2, xl=0, xu=1), ChangeCallback(detection=int))
    go(Drifting(), used := ChangeCallback(detection=OFTEN))
    with pytest.raises(ValueError, match="another run"):
        go(Drifting(), used)


@pytest.mark.parametrize("word", ["none", "diversify"])
def test_no_gap_is_printed_for_a_stale_value(word, capsys):
    problem = GMPBProblem(Scenario(groups=(2,), change_frequency=200, environments=5), 1)
    minimize(problem, DE(pop_size=10), ("n_eval", 1000), callback=ChangeCallback(word), seed=1, verbose=True)
    gaps = [line.split("|")[-1].strip() for line in capsys.readouterr().out.splitlines()[3:]]
    assert "-" in gaps
    assert min(float(gap) for gap in gaps if gap != "-") >= 0
