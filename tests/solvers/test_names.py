"""A name shows the settings that can be written down, and never a digest of code."""

import dataclasses
import functools
import random
import threading

import nevergrad as ng
import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.algorithm import Algorithm
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM

from gmpb_adapters import Scenario, Study, run
from gmpb_adapters.solvers import find_solver
from gmpb_adapters.studies.study import jobs_of

SCENARIO = Scenario(groups=(2,), change_frequency=40, environments=2)


class Probe:
    def __init__(self, share=0.5, size=1, *, inner=None):
        self._share, self.count, self.inner, self.calls = share, size, inner, 0

    def __call__(self, problem, seed):
        self.calls += 1
        problem.evaluate([problem.upper * self._share] * problem.budget)


class Adaptive:
    def __init__(self, sigma=1.0):
        self.sigma, self.first_sigma = sigma, sigma

    def __call__(self, problem, seed):
        self.sigma = self.first_sigma / 2
        problem.evaluate([problem.upper * self.sigma] * problem.budget)


@dataclasses.dataclass(frozen=True, slots=True)
class Frozen:
    rate: float = 1.0

    def search(self, problem, seed):
        pass


class Tuned(DE):
    def __init__(self, decay=0.9, **options):
        super().__init__(**options)
        self.decay = decay


class MyGA(GA):
    pass


class Nudge(Mutation):
    def __init__(self, step=1.0):
        super().__init__()
        self.step = abs(step)


class Sampler(Algorithm):
    def __init__(self, offspring=10, **options):
        super().__init__(**options)
        self.offspring = offspring

    def _infill(self):
        return Population.new(X=self.random_state.uniform(-50, 50, (self.offspring, self.problem.n_var)))

    _initialize_infill = _infill


def refresh(algorithm, times=1):
    for _ in range(times):
        algorithm.evaluator.eval(algorithm.problem, algorithm.pop, skip_already_evaluated=False)


@pytest.mark.parametrize(
    ("optimizer", "name"),
    [
        (Probe(), "M:Probe"),
        (Probe(0.1, 3), "M:Probe(share=0.1)"),
        (Probe(np.float64(0.1), inner="secret"), "M:Probe(share=0.1)"),
        (Probe(inner=[1, "secret", {"key": "secret"}]), "M:Probe(inner=[1, str, dict])"),
        (Probe(inner=Frozen("secret")), "M:Probe(inner=Frozen)"),
        (f"{__name__}:Probe(inner='written',size=3,share=0.5)", "M:Probe(inner='written',size=3)"),
        (DE(variant="DE/rand/1/bin", pop_size=20), "pymoo:modified-DE(pop_size=20)"),
        (
            ng.families.Chaining([ng.optimizers.DE], []),
            "nevergrad:modified-Chaining(budgets=[],optimizers=[DE])",
        ),
        (Probe(inner=Frozen(2.0)), "M:Probe(inner=Frozen(rate=2.0))"),
        (Probe(inner=list(range(1000))), "M:Probe(inner=list)"),
        (Frozen(3.0).search, "M:Frozen.search(rate=3.0)"),
        (Tuned(), "pymoo:M.Tuned"),
        (Tuned(0.5, pop_size=20, CR=0.3), "pymoo:M.Tuned(CR=0.3,decay=0.5,pop_size=20)"),
        (GA(crossover=SBX(eta=5)), "pymoo:GA(crossover=SBX(eta=5))"),
        (MyGA(mutation=PM(eta=3)), "pymoo:M.MyGA(mutation=PM(eta=3))"),
        (GA(10, mutation=Nudge(0.2)), "pymoo:GA(mutation=Nudge(step=0.2),pop_size=10)"),
        (Sampler(13, seed=4), "pymoo:M.Sampler(offspring=13)"),
    ],
)
def test_the_name_of_an_object(optimizer, name):
    assert find_solver(optimizer).name.replace(__name__, "M") == name


@pytest.mark.parametrize(
    ("made", "text"),
    [(Probe(0.1), "Probe(share=0.1)"), (Tuned(0.5, pop_size=10), "Tuned(decay=0.5,pop_size=10)")],
)
def test_a_class_with_options_is_the_run_of_its_object(made, text):
    by_object, by_name = run(made, SCENARIO, 1), run(f"{__name__}:{text}", SCENARIO, 1)
    assert (by_name.optimizer, by_name.code, by_name.records) == (
        by_object.optimizer,
        by_object.code,
        by_object.records,
    )


def test_a_reaction_is_found_by_the_name_that_its_results_carry():
    first = run("pymoo:DE(pop_size=5)", SCENARIO, 1, functools.partial(refresh, times=2))
    assert first.reaction == f"{__name__}:refresh(times=2)"
    assert run("pymoo:DE(pop_size=5)", SCENARIO, 1, first.reaction).records == first.records
    (job,) = jobs_of(Study("pymoo:DE(pop_size=5)", SCENARIO, reaction=first.reaction))
    assert (job.identity.method.reaction, job.identity.method.code) == (first.reaction, first.code)


def test_only_the_users_algorithm_can_say_that_it_reacts_by_itself():
    said, none = (run(Sampler(), SCENARIO, 1, reaction) for reaction in ("built-in", "none"))
    assert (said.reaction, said.records) == ("built-in", none.records)
    with pytest.raises(ValueError, match="'built-in' cannot work with pymoo:DE"):
        run(DE(), SCENARIO, 1, "built-in")


def test_a_name_that_the_user_registers_with_nevergrad_has_a_digest():
    def code(popsize):
        ng.families.DifferentialEvolution(popsize=popsize).set_name("MyOwnDE", register=True)
        try:
            return jobs_of(Study("nevergrad:MyOwnDE", SCENARIO))[0].identity.method.code
        finally:
            ng.optimizers.registry.unregister("MyOwnDE")

    assert code(10) == code(10) != code(11)
    assert run("nevergrad:TwoPointsDE", SCENARIO, 1).code is None


def test_run_works_on_a_copy_of_the_object():
    optimizer = Adaptive(0.5)
    first, second = (run(optimizer, SCENARIO, 1) for _ in range(2))
    assert (first.optimizer, optimizer.sigma) == (f"{__name__}:Adaptive(sigma=0.5)", 0.5)
    assert (first.code, first.records) == (second.code, second.records)


def test_the_copy_still_draws_from_the_seeded_global_generators():
    class Drawing:
        def __init__(self):
            self.draws, self.lock = (random.random, np.random.random), threading.Lock()

        def __call__(self, problem, seed):
            problem.evaluate([[draw() for draw in self.draws]] * problem.budget)

    result = run(Drawing(), SCENARIO, 1, optimizer_seed=5)
    expected = [random.Random(5).random(), np.random.RandomState(5).random()]
    assert result.records[0].best_position.tolist() == expected


@pytest.mark.parametrize(
    ("kind", "cause"),
    [
        (type("Works", (), {"__init__": lambda self, problem, seed: None}), "made from its options alone"),
        (type("Idle", (), {}), "is no optimizer"),
    ],
)
def test_a_class_whose_object_is_no_optimizer_is_refused(kind, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        run(kind, SCENARIO, 1)
