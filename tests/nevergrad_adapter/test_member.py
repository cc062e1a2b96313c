"""What the reactions do to a nevergrad optimizer in a cooperation."""

import nevergrad as ng
import numpy as np
import pytest

from gmpb_adapters import run
from gmpb_adapters.baselines.coevolution.context import Context
from gmpb_adapters.baselines.coevolution.cooperation import Subproblem
from gmpb_adapters.baselines.coevolution.nevergrad_member import NevergradMember
from tests.baselines.objectives import Plain
from tests.nevergrad_adapter.helpers import SMALL

SIZE = 8


class Watched(Subproblem):
    """A sphere with its peak away from the centre. It keeps the points that it is asked for."""

    def __init__(self):
        objective = Plain(lambda x: -np.sum((x - 3) ** 2, axis=-1), SIZE)
        super().__init__(Context(objective, [np.arange(SIZE)], np.random.default_rng(1)), 0)
        self.points = []

    def losses(self, points):
        self.points.extend(points)
        return super().losses(points)


def after_six_turns(name, reaction, budget=10**6):
    subproblem = Watched()
    member = NevergradMember(subproblem, ng.optimizers.registry[name], reaction, 1, budget)
    for _ in range(6):
        member.take_turn()
    earlier, subproblem.points = {point.tobytes() for point in subproblem.points}, []
    return member, subproblem, earlier


def share_of_box(subproblem, centre):
    lower, upper = subproblem.bounds
    return np.sqrt(np.mean(((subproblem.points - centre) / (upper - lower)) ** 2))


@pytest.mark.parametrize(
    ("reaction", "old", "new"), [("none", 0, 0), ("reevaluate", 30, 0), ("diversify(share=0.2)", 24, 6)]
)
def test_a_refresh_evaluates_the_population(reaction, old, new):
    member, subproblem, earlier = after_six_turns("DE", reaction)
    member.react()
    known = [point.tobytes() in earlier for point in subproblem.points]
    assert (known.count(True), known.count(False), member.reaction_restarts) == (old, new, 0)


@pytest.mark.parametrize("spread", [0.005, 0.1])
@pytest.mark.parametrize("name", ["TwoPointsDE", "RealSpacePSO", "DiagonalCMA"])
def test_a_warm_restart_begins_one_spread_from_the_best(name, spread):
    member, subproblem, _ = after_six_turns(name, f"warm-restart(spread={spread})")
    best = subproblem.best
    member.react()
    member.take_turn()
    assert share_of_box(subproblem, best) == pytest.approx(spread, rel=0.3)
    assert (member.reaction_restarts, member.revivals) == (1, 0)


def test_a_restart_is_uniform_in_the_box():
    member, subproblem, _ = after_six_turns("DE", "restart")
    member.react()
    member.take_turn()
    assert share_of_box(subproblem, np.mean(subproblem.bounds, axis=0)) == pytest.approx(12**-0.5, rel=0.2)


def test_a_member_without_budget_is_revived_three_percent_from_its_best():
    member, subproblem, _ = after_six_turns("DE", "none", budget=60)
    best = subproblem.best
    member.take_turn()
    assert share_of_box(subproblem, best) == pytest.approx(0.03, rel=0.3)
    assert (member.reaction_restarts, member.revivals) == (0, 1)


def test_the_result_shows_the_option():
    result = run("cooperative:nevergrad:OnePlusOne", SMALL, seed=1, reaction="warm-restart(spread=0.123)")
    assert (result.details["spread"], result.details["detections"]) == (0.123, 2)
