"""No baseline learns anything from the benchmark but bounds, returned values and the signal of a change.

Each is run on one instance while its answers are recorded. Then it is run on an instance with other peaks
and other groups, but is played the recorded answers. It must ask for the very same points.
"""

import numpy as np
import pytest

from gmpb_adapters import BudgetExhaustedError, Scenario
from gmpb_adapters.baselines.objective import ChangeNoticed, Objective
from gmpb_adapters.solvers import family, find_solver

RECORDED = Scenario(groups=(2,), separable=2, change_frequency=257, environments=3)
OTHER = Scenario(groups=(3,), separable=1, change_frequency=257, environments=3)


class OtherPoints(Exception):
    pass


def record_and_replay(name, monkeypatch):
    """The takes that the second run did not ask for."""
    solver, takes, evaluate = find_solver(name), [], Objective.evaluate

    def recording(objective, points):
        try:
            values = evaluate(objective, points)
        except (ChangeNoticed, BudgetExhaustedError) as signal:
            takes.append((points.copy(), signal))
            raise
        takes.append((points.copy(), values.copy()))
        return values

    def playing(objective, points):
        if not objective._problem.finished:  # Its own instance has nothing more to tell.
            objective._problem.evaluate(np.zeros((OTHER.budget, 4)))
        recorded, answer = takes.pop(0)
        if not np.array_equal(points, recorded):
            raise OtherPoints
        objective.changes += isinstance(answer, ChangeNoticed)
        if isinstance(answer, Exception):
            raise answer
        return answer

    for stand_in, scenario, seed in ((recording, RECORDED, 1), (playing, OTHER, 2)):
        monkeypatch.setattr(Objective, "evaluate", stand_in)
        np.random.seed(5)
        assert solver.solve(scenario, seed, solver.auto, "informed", 5).details["detections"] == 2
    return takes


@pytest.mark.parametrize(
    "name", [line.name for prefix in ("baseline", "cooperative") for line in family(prefix).listing()]
)
def test_the_same_answers_give_the_same_points(name, monkeypatch):
    assert record_and_replay(name, monkeypatch) == []


def test_the_replay_exposes_one_that_reads_the_true_groups(monkeypatch):
    with pytest.raises(OtherPoints):
        record_and_replay("baseline:cooperative-pso(true_groups=True)", monkeypatch)
