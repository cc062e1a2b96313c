"""Stock optimizers in cooperation."""

import threading

import numpy as np
import pytest
from nevergrad.optimization.base import registry
from nevergrad.optimization.differentialevolution import DifferentialEvolution
from numpy.testing import assert_allclose
from pymoo.algorithms.soo.nonconvex.de import DE

from gmpb_adapters import Scenario, run
from gmpb_adapters.baselines.coevolution.context import Context
from gmpb_adapters.baselines.coevolution.cooperation import Cooperation, Member, Subproblem
from gmpb_adapters.baselines.coevolution.nevergrad_member import NevergradMember
from gmpb_adapters.baselines.coevolution.pymoo_member import PymooMember
from gmpb_adapters.solvers import family, find_solver
from tests.baselines.objectives import Plain, cones, repeat

SMALL = Scenario(groups=(2,), separable=1, change_frequency=173, environments=3)
SMALL_DE = DifferentialEvolution(popsize=10)
MEMBERS = {
    "pymoo": lambda part, reaction: PymooMember(part, DE(pop_size=10), reaction, seed=1),
    "nevergrad": lambda part, reaction: NevergradMember(part, registry["OnePlusOne"], reaction, 1, 10**6),
}
POPULATIONS = MEMBERS | {
    "nevergrad": lambda part, reaction: NevergradMember(part, SMALL_DE, reaction, 1, 10**6),
}


def cooperation(function, groups, new_member):
    context = Context(Plain(function, sum(map(len, groups))), groups, np.random.default_rng(1))
    return context, Cooperation(context, new_member)


class Stepper(Member):
    """Raises its variables by a small step in each turn."""

    def __init__(self, part):
        self.part, self.reactions = part, 0

    def take_turn(self):
        self.part.losses(self.part.best[None] + 1e-3)

    def react(self):
        self.reactions += 1


def steppers(slopes):
    members = []
    context, team = cooperation(
        lambda rows: rows @ slopes,
        ((0,), (1, 2, 3)),
        lambda part: members.append(Stepper(part)) or members[-1],
    )
    return context, team, members


@pytest.mark.parametrize(
    ("slopes", "shares"),
    [([9, 1, 1, 1], [5 / 8, 3 / 8]), ([1, 1, 1, 1], [1 / 8, 7 / 8]), ([-1, -1, -1, -1], [1 / 4, 3 / 4])],
)
def test_half_the_evaluations_go_by_size_and_half_to_the_group_that_gains_most(slopes, shares):
    _, team, members = steppers(slopes)
    repeat(team.iterate, 400)
    assert_allclose([member.part.evaluations / 400 for member in members], shares, atol=0.01)


def test_every_member_reacts_once_to_a_change():
    context, team, members = steppers([1, 1, 1, 1])
    repeat(team.iterate, 20)
    context.objective.change(context.objective.function)
    repeat(team.iterate, 20)
    assert [member.reactions for member in members] == [1, 1]


@pytest.mark.parametrize("framework", MEMBERS)
@pytest.mark.parametrize("reaction", ["restart", "warm-restart"])
def test_members_follow_a_moving_optimum(framework, reaction):
    def cone(center, height):
        return lambda rows: height - np.hypot(*(rows - center)[:, ::2].T) - abs(rows - center)[:, 1]

    context, team = cooperation(
        cone([10, 20, 30], 0), ((0, 2), (1,)), lambda p: MEMBERS[framework](p, reaction)
    )
    repeat(team.iterate, 80)
    assert_allclose(context.vector, [10, 20, 30], atol=0.2)
    context.objective.change(cone([11, 19, 31], -100))
    repeat(team.iterate, 80)
    assert_allclose(context.vector, [11, 19, 31], atol=0.2)


def after_a_change(framework, reaction):
    """A member of ten points after 300 evaluations: it, its best, its past points, and its next ten."""
    objective = Plain(cones([[10, 20, 30, -10]], 0), 4)
    context = Context(objective, ((0, 1, 2, 3),), np.random.default_rng(1))
    member = POPULATIONS[framework](Subproblem(context, 0), reaction)
    repeat(member.take_turn, 30)
    best, past = context.vector.copy(), np.vstack(objective.batches)
    member.react()
    member.take_turn()
    return member, best, past, np.vstack(objective.batches)[len(past) :][:10]


def repeats(points, past):
    return sum((point == past).all(axis=1).any() for point in points)


@pytest.mark.parametrize("framework", POPULATIONS)
@pytest.mark.parametrize(
    ("reaction", "kept"), [("reevaluate", 10), ("diversify(share=0.4)", 6), ("restart", 0)]
)
def test_a_reacting_member_evaluates_the_points_that_it_keeps_again(framework, reaction, kept):
    member, _, past, points = after_a_change(framework, reaction)
    assert repeats(points, past) == kept
    assert (member.reaction_restarts, member.revivals) == (int(reaction == "restart"), 0)


@pytest.mark.parametrize("framework", POPULATIONS)
@pytest.mark.parametrize("spread", [0.002, 0.05])
def test_a_members_warm_restart_lies_one_spread_from_its_best(framework, spread):
    member, best, _, points = after_a_change(framework, f"warm-restart(spread={spread})")
    assert spread / 2 < np.sqrt(np.mean(np.square(points - best))) / 100 < spread * 2
    assert member.reaction_restarts == 1


@pytest.mark.parametrize("stock", ["pymoo:DE(pop_size=10)", "nevergrad:TwoPointsDE"])
def test_cooperation_beats_the_same_optimizer_alone_on_separable_variables(stock):
    scenario = Scenario(separable=20, change_frequency=4000, environments=1)
    assert run(f"cooperative:{stock}", scenario, 101).e_bbc < run(stock, scenario, 101).e_bbc


@pytest.mark.parametrize(
    "stock",
    [
        *(line.name for line in family("pymoo").listing() if "DNSGA2" not in line.name),
        *("nevergrad:Powell", "nevergrad:DiagonalCMA", "nevergrad:EDA", "nevergrad:ScrHammersleySearch"),
    ],
)
def test_other_stock_optimizers_finish_in_the_box_and_leave_no_thread(stock):
    threads = set(threading.enumerate())
    result = run(f"cooperative:{stock}", SMALL, 1)
    assert (result.evaluations, result.out_of_bounds, result.details["groups"]) == (519, 0, 2)
    assert set(threading.enumerate()) <= threads


def test_an_optimizer_that_stops_by_itself_is_revived():
    scenario = Scenario(separable=1, change_frequency=1500, environments=1)
    details = run("cooperative:pymoo:CMAES", scenario, 1, reaction="none").details
    assert details["restarts"] == details["revivals"] > 0


def test_the_name_holds_the_options_of_both():
    solver = find_solver("Cooperative:pymoo:DE(true_groups=True, pop_size=10)")
    assert solver.name == "cooperative:pymoo:DE(pop_size=10,true_groups=True)"
    assert run(solver.name, SMALL, 1).details["true_groups"] is True


@pytest.mark.parametrize(
    ("name", "reaction", "message"),
    [
        ("cooperative:DE", "auto", "did you mean 'cooperative:pymoo:DE'"),
        ("cooperative:baseline:mqso", "auto", "unknown optimizer"),
        ("cooperative:nevergrad:OnePlusOn", "auto", "OnePlusOne"),
        ("cooperative:pymoo:DE(popsize=10)", "auto", "pop_size"),
        ("cooperative:pymoo:DNSGA2", "auto", "cannot cooperate"),
        ("cooperative:pymoo:CMAES", "diversify", "cannot work"),
        ("cooperative:pymoo:DE", print, "cannot work"),
    ],
)
def test_what_cannot_work_is_refused(name, reaction, message):
    with pytest.raises(ValueError, match=message):
        run(name, SMALL, 1, reaction=reaction)
