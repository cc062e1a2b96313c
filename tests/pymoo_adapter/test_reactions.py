"""What each reaction does to each algorithm."""

import dataclasses

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.de import DE, Variant
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.algorithm import Algorithm
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.optimize import minimize

from gmpb_adapters.pymoo import ChangeCallback, GMPBProblem
from gmpb_adapters.solvers.setup import OptimizerSetup
from gmpb_core.adapting.reactions import SHARE
from gmpb_pymoo.seeding import seeded_operators
from tests.pymoo_adapter.helpers import (
    SCENARIO,
    individuals,
    is_stale,
    offering,
    set_up,
    small,
    solve,
    until_first_reaction,
)

REFRESHING = [
    (name, reaction)
    for reaction in ("reevaluate", "diversify", "restart", "warm-restart")
    for name in offering(reaction)
]


@pytest.fixture(autouse=True)
def _seeded():
    with seeded_operators(1):
        yield


def points_of(population):
    return {tuple(point) for point in population.get("X")}


def before_and_after(name, reaction, **options):
    """Two like runs at their first change: one has not reacted, the other has."""
    for chosen in ("none", reaction):
        with seeded_operators(1):
            algorithm = until_first_reaction(small(name, **options), ChangeCallback(chosen))
        yield algorithm


def test_without_a_reaction_stale_values_stay():
    algorithm = until_first_reaction(small(), ChangeCallback("none"))
    assert any(is_stale(member, algorithm.problem) for member in algorithm.pop)


@pytest.mark.parametrize(("name", "reaction"), REFRESHING)
def test_no_stale_value_survives_a_reaction(name, reaction):
    algorithm = until_first_reaction(small(name), ChangeCallback(reaction))
    assert algorithm.problem.benchmark.environment == 1
    assert not any(is_stale(member, algorithm.problem) for member in (*algorithm.pop, *algorithm.opt))
    assert algorithm.opt.get("F").min() <= algorithm.pop.get("F").min()


@pytest.mark.parametrize("name", offering("reevaluate"))
def test_values_outside_the_population_are_fresh_or_never_read(name):
    def rest_of_run(spoiled_by):
        with seeded_operators(1):
            algorithm = until_first_reaction(small(name), ChangeCallback("reevaluate"))
            for member in individuals(vars(algorithm)):
                if is_stale(member, algorithm.problem):
                    member.F = np.array([spoiled_by])
            algorithm.run()
        return algorithm.problem.benchmark.records

    assert rest_of_run(-1e30) == rest_of_run(1e30)


@pytest.mark.parametrize("name", offering("reevaluate"))
def test_reevaluating_moves_no_point_and_is_paid_for(name):
    before, after = before_and_after(name, "reevaluate")
    assert points_of(after.pop) <= points_of(before.pop)
    paid = after.problem.benchmark.evaluations - before.problem.benchmark.evaluations
    assert len(after.pop) <= paid <= len(after.pop) + 1
    assert paid == after.evaluator.n_eval - before.evaluator.n_eval


@pytest.mark.parametrize("name", ["GA", "BRKGA", "G3PCX", "ES", "SRES", "ISRES", "NelderMead"])
def test_a_sorted_population_is_sorted_by_its_new_values(name):
    values = until_first_reaction(small(name), ChangeCallback("diversify")).pop.get("f")
    assert list(values) == sorted(values)


@pytest.mark.parametrize("name", ["DE", "NRBO", "EPPSO"])
def test_ranks_follow_the_new_values(name):
    values, ranks = until_first_reaction(small(name), ChangeCallback("diversify")).pop.get("f", "rank")
    assert list(values[np.argsort(ranks)]) == sorted(values)


def test_each_particle_of_a_ring_follows_the_best_of_its_neighbours():
    algorithm = until_first_reaction(small("EPPSO", topology="ring"), ChangeCallback("reevaluate"))
    values = algorithm.pop.get("f")
    assert list(algorithm.lbest.get("f")) == list(np.min([np.roll(values, k) for k in (-1, 0, 1)], axis=0))


@pytest.mark.parametrize("name", offering("diversify"))
@pytest.mark.parametrize(("reaction", "share"), [("diversify", SHARE), ("diversify(share=0.5)", 0.5)])
def test_diversifying_replaces_the_worst_share(name, reaction, share):
    before, after = before_and_after(name, reaction)
    kept = before.pop[np.argsort(before.pop.get("f"))[: len(before.pop) - round(share * len(before.pop))]]
    assert len(after.pop) == len(before.pop)
    assert points_of(after.pop) & points_of(before.pop) == points_of(kept)


def test_diversifying_never_replaces_the_best():
    before, after = before_and_after("DE", "diversify(share=1)")
    assert points_of(after.pop) & points_of(before.pop) == points_of(before.opt)


@pytest.mark.parametrize("name", [name for name in offering("restart") if name != "DIRECT"])
def test_a_restart_draws_new_points_from_the_whole_box(name):
    first = set_up(small(name), ChangeCallback())
    first.next()
    before, after = before_and_after(name, "restart")
    assert not points_of(after.pop) & (points_of(before.pop) | points_of(first.pop))
    assert np.ptp(after.pop.get("X"), axis=0).min() > 40


def test_direct_restarts_from_the_undivided_box():
    _, after = before_and_after("DIRECT", "restart")
    assert [after.pop.get(key).tolist() for key in ("X", "xl", "xu")] == [[[0] * 3], [[-50] * 3], [[50] * 3]]


@pytest.mark.parametrize("name", [name for name in offering("warm-restart") if name != "G3PCX"])
def test_a_warm_restart_goes_on_near_the_algorithms_own_best(name):
    before, after = before_and_after(name, "warm-restart")
    best = before.opt[before.opt.get("F").argmin()].X
    assert tuple(best) in points_of(after.pop)


@pytest.mark.parametrize("name", ["CMAES", "SimpleCMAES", "ES"])
def test_a_warm_strategy_samples_with_the_spread_as_its_step(name):
    # The first point is the old best. With no other, the offspring show the step alone.
    algorithm = small(name)
    algorithm.pop_size = algorithm.n_sample_points = 1
    until_first_reaction(algorithm, ChangeCallback("warm-restart(spread=0.03)"))
    best = algorithm.opt[0].X
    assert 1.5 < np.sqrt(np.mean(np.square(algorithm.ask().get("X") - best))) < 6


@pytest.mark.parametrize("spread", [0.01, 0.1])
def test_a_warm_swarm_begins_with_speeds_up_to_the_spread(spread):
    swarm = until_first_reaction(small("PSO"), ChangeCallback(f"warm-restart(spread={spread})"))
    assert 50 * spread < swarm.particles.get("V").max() <= 100 * spread


def test_random_velocities_shrink_with_the_cloud():
    _, after = before_and_after("EPPSO", "warm-restart(spread=0.01)", init_V="random")
    assert 0.1 < np.abs(after.swarm.get("V")).max() < 1


def test_offspring_that_are_drawn_in_are_repaired_again():
    _, after = before_and_after("BRKGA", "warm-restart(spread=0.05)", repair=RoundingRepair())
    points = after.ask().get("X")
    assert np.array_equal(points, points.round())


def test_reevaluating_gives_a_pattern_search_its_first_step_back():
    scenario = dataclasses.replace(SCENARIO, change_frequency=200)
    algorithm = set_up(small("PatternSearch"), ChangeCallback("reevaluate"), scenario)
    while not algorithm.callback.detections:
        algorithm.next()
    # pymoo's first step is init_rho * init_delta = 0.5 * 0.25 of a box that is 100 wide.
    assert np.abs(algorithm.ask().X - algorithm.opt[0].X).max() == pytest.approx(12.5)


def test_a_restart_does_not_bring_back_an_evaluated_starting_population():
    callback, problem = ChangeCallback("restart"), GMPBProblem(SCENARIO, seed=1)
    start = Evaluator().eval(problem, Population.new(X=np.random.default_rng(1).uniform(-50, 50, (10, 3))))
    algorithm = small(sampling=start).setup(problem, termination=problem.termination(), callback=callback)
    while not callback.detections:
        algorithm.next()
    assert not any(is_stale(member, problem) for member in algorithm.pop)


def test_a_restart_puts_back_what_the_algorithm_had_tuned():
    before, after = before_and_after("PSO", "restart")
    assert (before.w, before.c1, before.c2) != (after.w, after.c1, after.c2) == (0.9, 2.0, 2.0)


def test_a_limit_on_generations_holds_across_restarts():
    problem = GMPBProblem(SCENARIO, seed=1)
    minimize(problem, small(), ("n_gen", 15), callback=ChangeCallback("restart"), seed=1)
    assert problem.benchmark.evaluations == 15 * 10 + 10


@pytest.mark.parametrize("reaction", ["reevaluate", "diversify", "restart", "warm-restart"])
def test_de_with_parameter_control_takes_every_reaction(reaction):
    assert solve(small(variant=Variant()), ChangeCallback(reaction)).benchmark.result().evaluations == 291


def test_reevaluating_lets_a_swarm_follow_a_peak_that_sinks_and_moves():
    cone = {"peaks": 1, "tau_range": 0, "change_frequency": 500, "environments": 5}
    scenario = dataclasses.replace(SCENARIO, **cone)
    stale, fresh = (
        solve(small("PSO"), ChangeCallback(reaction), scenario).benchmark.result().e_bbc
        for reaction in ("none", "reevaluate")
    )
    assert fresh < stale / 2


def test_dnsga2_refreshes_itself_and_the_callback_spends_nothing():
    callback = ChangeCallback()
    algorithm = set_up(small("DNSGA2"), callback)
    while algorithm.problem.benchmark.evaluations < 150:
        algorithm.next()
    assert not any(is_stale(member, algorithm.problem) for member in algorithm.pop)
    algorithm.run()
    assert callback.reaction == "built-in"
    assert algorithm.problem.benchmark.records == solve(small("DNSGA2")).benchmark.records


@pytest.mark.parametrize(
    ("name", "reaction", "advice"),
    [
        ("CMAES", "diversify", "none, reevaluate, restart, warm-restart"),
        ("DIRECT", "warm-restart", "none, reevaluate, restart"),
        ("DNSGA2", "restart", "built-in, none"),
    ],
)
def test_a_pair_that_cannot_work_is_refused_before_the_first_evaluation(name, reaction, advice):
    problem = GMPBProblem(SCENARIO, seed=1)
    with pytest.raises(ValueError, match=f"cannot work with {name}, because .+; use {advice} or auto"):
        minimize(problem, small(name), problem.termination(), callback=ChangeCallback(reaction))
    assert problem.benchmark.evaluations == 0


@pytest.mark.parametrize("parent", [DE, PSO])
def test_a_subclass_reacts_as_its_parent(parent):
    class Mixin:
        pass

    class Child(Mixin, parent):
        pass

    runs = [solve(kind(pop_size=10), ChangeCallback("diversify")) for kind in (parent, Child)]
    assert runs[0].benchmark.records == runs[1].benchmark.records


def test_a_subclass_that_evaluates_by_itself_is_not_taken_for_stopped():
    class SelfServing(GA):
        def _infill(self):
            return None

        def _advance(self, infills=None, **kwargs):
            super()._advance(self.evaluator.eval(self.problem, super()._infill()))

    callback = ChangeCallback()
    assert solve(SelfServing(pop_size=10), callback).benchmark.finished
    assert callback.revivals == 0


class Unknown(Algorithm):
    def _infill(self):
        return Population.new(X=self.random_state.uniform(-50, 50, (10, 3)))

    _initialize_infill = _infill


@pytest.mark.parametrize("reaction", ["auto", "reevaluate"])
def test_an_unknown_algorithm_is_refused_a_named_reaction(reaction):
    with pytest.raises(
        ValueError, match=r"not known where that algorithm keeps values \(a function.+; use none"
    ):
        solve(Unknown(), ChangeCallback(reaction))
    with pytest.raises(ValueError, match="not known where that algorithm keeps values"):
        OptimizerSetup.checked(Unknown(), reaction, "informed", SCENARIO)


def test_an_unknown_algorithm_takes_the_users_reaction():
    reacted = []
    assert solve(Unknown(), ChangeCallback(reacted.append)).benchmark.finished
    assert [type(algorithm) for algorithm in reacted] == [Unknown, Unknown]
