"""A stock name is given only to the optimizer that it builds in an untouched framework."""

import copy

import cloudpickle
import nevergrad as ng
import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover import sbx

from gmpb_adapters import Scenario, Study, run, run_study
from gmpb_adapters.solvers import family, find_solver, untouched

SCENARIO = Scenario(groups=(3,), change_frequency=300, environments=2)


@pytest.mark.parametrize(
    ("optimizer", "name"),
    [
        (copy.deepcopy(GA(pop_size=20)), "pymoo:GA(pop_size=20)"),
        (DE(pop_size=np.int64(20), CR=np.float64(0.5)), "pymoo:DE(CR=0.5,pop_size=20)"),
        (CMAES(sigma=0.2, restarts=1), "pymoo:CMAES(restarts=1,sigma=0.2)"),
        (
            ng.families.DifferentialEvolution(F1=np.float64(0.5), crossover="twopoints"),
            "nevergrad:DifferentialEvolution(F1=0.5,crossover='twopoints')",
        ),
        (ng.optimizers.NGOpt, "nevergrad:NGOpt"),
    ],
)
def test_an_object_that_a_name_builds_has_that_name_and_no_digest(optimizer, name):
    solver = find_solver(optimizer)
    assert (solver.name, solver._own_code()) == (name, [])


@pytest.mark.parametrize("framework", ["pymoo", "nevergrad"])
def test_every_stock_optimizer_equals_that_of_a_fresh_interpreter(framework):
    module = family(framework)
    assert untouched.change_to(module.__name__, framework, untouched.stock_names(module.__name__)) is None


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.setattr(GA().mating.crossover.eta, "value", 1.0),
        lambda patch: patch.setattr(sbx, "cross_sbx", lambda parents, *_, **__: parents),
    ],
    ids=["shared default", "patched function"],
)
def test_a_changed_pymoo_gives_no_stock_name_and_its_change_reaches_a_worker(monkeypatch, change):
    stock = run(GA(), SCENARIO, 1)
    change(monkeypatch)
    for name in ("pymoo:GA", "cooperative:pymoo:GA(pop_size=10)"):
        with pytest.raises(ValueError, match="no longer means the stock optimizer"):
            run(name, SCENARIO, 1)
    changed = run(GA(), SCENARIO, 1)
    assert (changed.optimizer, bool(changed.code)) == ("pymoo:modified-GA", True)
    assert run(GA(), SCENARIO, 1, optimizer_seed=stock.optimizer_seed).records != stock.records

    def inside(problem, seed):
        problem.evaluate([[GA().mating.crossover.eta.value, 0, 0]] * problem.budget)

    studied = run_study(Study([GA(), inside], SCENARIO), jobs=1, progress=False)
    assert [each.records for each in studied] == [changed.records, run(inside, SCENARIO, 1).records]


def test_looking_at_a_class_or_copying_its_objects_does_not_change_it():
    assert all(isinstance(kind.__annotations__, dict) for kind in GA.__mro__[:-1])
    cloudpickle.dumps(copy.copy(GA()))
    assert find_solver(GA()).name == "pymoo:GA"


def test_a_setting_that_is_assigned_to_a_nevergrad_configuration_makes_it_the_users():
    tuned = ng.families.DifferentialEvolution(popsize=12)
    tuned.F1 = 0.1
    result = run(tuned, SCENARIO, 1)
    assert (result.optimizer, bool(result.code)) == (
        "nevergrad:modified-DifferentialEvolution(popsize=12)",
        True,
    )


@pytest.mark.parametrize("name", ["TwoPointsDE", "TwoPointsDE(popsize=12)", "Portfolio", "NGOpt"])
def test_a_changed_entry_of_nevergrads_registry_is_refused_also_inside_another(monkeypatch, name):
    monkeypatch.setattr(ng.optimizers.TwoPointsDE, "F1", 0.1)
    with pytest.raises(ValueError, match="has changed nevergrad's"):
        run(f"nevergrad:{name}", SCENARIO, 1)
    assert find_solver(ng.optimizers.TwoPointsDE).name == "nevergrad:modified-TwoPointsDE"
