"""nevergrad's optimizers by name, with options and as objects, through `run`."""

import importlib.util

import nevergrad as ng
import pytest

from gmpb_adapters import Scenario, get_scenario, run
from gmpb_adapters.solvers import find_solver
from gmpb_adapters.solvers.setup import OptimizerSetup
from tests.nevergrad_adapter.helpers import BUDGET, FREQUENCY, SMALL, reactive

DE = ng.families.DifferentialEvolution


class Centre(ng.optimizers.base.Optimizer):
    def _internal_ask(self):
        return [0.0] * self.dimension


def test_options_reach_the_optimizer():
    seen = []
    result = run("nevergrad:TwoPointsDE( popsize = 12, F1=0.5 )", SMALL, seed=1, reaction=seen.append)
    assert result.optimizer == "nevergrad:TwoPointsDE(F1=0.5,popsize=12)"
    inner = seen[0].inner
    assert (len(inner.population), inner._config.F1, inner._config.crossover) == (12, 0.5, "twopoints")


def test_every_registry_name_can_be_spelled():
    for name in ng.optimizers.registry:
        assert find_solver(f"nevergrad:{name}").name == f"nevergrad:{name.strip()}"


@pytest.mark.parametrize(
    ("configured", "name"),
    [(ng.optimizers.TwoPointsDE, "TwoPointsDE"), (DE(popsize=12), "DifferentialEvolution(popsize=12)")],
)
def test_an_object_and_its_name_are_the_same_run(configured, name):
    by_object, by_name = run(configured, SMALL, seed=1), run(f"nevergrad:{name}", SMALL, seed=1)
    assert (by_object.optimizer, by_object.records) == (by_name.optimizer, by_name.records)


def test_two_configurations_never_share_a_name():
    impostor = DE(popsize=12).set_name("TwoPointsDE")
    assert find_solver(impostor).name == "nevergrad:DifferentialEvolution(popsize=12)"


def test_the_users_own_optimizer_class_runs():
    result = run(Centre, SMALL, seed=1, reaction="restart")
    assert result.optimizer.endswith("test_solver.Centre")
    assert not any(record.best_position.any() for record in result.records)


@pytest.mark.parametrize(
    ("reaction", "budget"),
    [("none", BUDGET), ("restart", FREQUENCY), ("warm-restart(spread=0.1)", FREQUENCY)],
)
def test_the_result_records_the_budget_that_the_optimizer_was_given(reaction, budget):
    assert run("nevergrad:OnePlusOne", SMALL, 1, reaction).details["optimizer_budget"] == budget


def test_a_wizard_chooses_by_that_budget_and_its_choice_is_recorded():
    scenario = get_scenario("f1", change_frequency=500)
    chosen = {}
    for reaction, budget in (("none", 15_000), ("restart", 500)):
        optimizer = reactive("NGOpt10", scenario, reaction=reaction)
        chosen[reaction] = optimizer.details["chosen"]
        shipped = ng.optimizers.NGOpt10(optimizer.function.parametrization, budget)
        assert chosen[reaction] in shipped._info()["sub-optim"]
    assert chosen["none"] != chosen["restart"]


@pytest.mark.parametrize(
    ("optimizer", "message"),
    [
        ("nevergrad:TwoPointDE", "did you mean 'nevergrad:TwoPointsDE'"),
        ("nevergrad:DE(pop_size=50)", "did you mean 'popsize'"),
        ("nevergrad:DE(crossover='threepoints')", "nevergrad refuses DE"),
        ("nevergrad:NGOpt(popsize=50)", "takes no options"),
        ("nevergrad:PymooCMAES", "missing or too new: No module named 'pymoo.factory'"),
    ],
)
def test_what_cannot_work_is_refused_before_the_run(optimizer, message):
    with pytest.raises(ValueError, match=message):
        OptimizerSetup.checked(optimizer, "auto", "informed", SMALL)


@pytest.mark.skipif(importlib.util.find_spec("nlopt") is not None, reason="nlopt is installed")
def test_a_missing_package_is_named_before_the_run_even_for_the_end_of_a_chain(new_threads):
    chain = ng.families.Chaining([ng.optimizers.Powell, ng.optimizers.NLOPT_LN_SBPLX], ["half"])
    with pytest.raises(ValueError, match=r"needs a package .* 'nlopt'"):
        OptimizerSetup.checked(chain, "auto", "informed", SMALL)
    assert not new_threads()


@pytest.mark.parametrize("name", ["OnePlusOne", "TwoPointsDE", "RealSpacePSO", "CMA", "Powell"])
def test_one_variable_is_enough(name):
    scenario = Scenario(separable=1, change_frequency=50, environments=2)
    assert run(f"nevergrad:{name}", scenario, seed=1).evaluations == 100


def test_a_portfolio_does_not_warn_of_the_points_that_its_members_share(recwarn):
    run("nevergrad:Portfolio", get_scenario("f1", change_frequency=600, environments=2), seed=101)
    assert [str(each.message) for each in recwarn if issubclass(each.category, UserWarning)] == []
