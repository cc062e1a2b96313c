import csv
import io
import json
import pickle
import sys

import numpy as np
import pytest

from gmpb_adapters import Benchmark, BudgetExhaustedError, Scenario, Sentinel, Solver, run, track

KINDS = [
    "pymoo:DE(pop_size=15)",
    "nevergrad:OnePlusOne",
    "cooperative:pymoo:DE(pop_size=8)",
    "cooperative:nevergrad:OnePlusOne",
    "baseline:cooperative-es",
    "baseline:cooperative-pso",
    "baseline:mqso(swarms=2)",
]
QUICK = "baseline:mqso(swarms=2)"


class Moving:
    """A bowl whose bottom steps from 30% to 70% of the box, and rises by 1, after `period` calls."""

    def __init__(self, period=600, lower=(0, 0), upper=(1, 1)):
        self.period, self.lower, self.upper = period, np.array(lower), np.array(upper)
        self.calls = []

    def stage(self):
        return len(self.calls) // self.period

    def shares(self, x):
        return (x - self.lower) / (self.upper - self.lower)

    def __call__(self, x):
        stage = self.stage()
        self.calls.append(x.copy())
        return np.square(self.shares(x) - (0.7 if stage % 2 else 0.3)).sum() + stage

    def track(self, optimizer, loss=None, budget=1200, **options):
        return track(optimizer, loss or self, self.lower, self.upper, budget=budget, **{"seed": 1} | options)


def sampler(problem, seed):
    rng = np.random.default_rng(seed)
    while True:
        problem.evaluate(rng.uniform(2 * problem.lower, 2 * problem.upper, (7, problem.dimension)))


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_follows_a_change_in_very_different_units_and_around_nan(name):
    moving = Moving(700, lower=(1e-9, -3e7), upper=(2e-9, 5e8))

    def loss(x):
        value = moving(x)
        return np.nan if moving.shares(x)[0] < 0.2 or moving.shares(x)[1] > 0.85 else value

    found = moving.track(name, loss, budget=1399)
    assert len(moving.calls) == found.evaluations == 1399
    assert np.all((moving.lower <= moving.calls) & (moving.calls <= moving.upper))
    assert len(found.detections) == 1
    assert 700 < found.detections[0] < 900
    assert np.allclose(moving.shares(found.best_position), 0.7, atol=0.03)
    assert found.best_loss == np.square(moving.shares(found.best_position) - 0.7).sum() + 1
    assert [int(record.best_loss) for record in found.records] == [0, 1]


@pytest.mark.parametrize(
    "name", [*KINDS[:-1], "pymoo:CMAES", "pymoo:DNSGA2(pop_size=20)", "nevergrad:DE", "baseline:mpso"]
)
def test_track_asks_for_the_same_points_as_run(name, monkeypatch):
    scenario, asked = Scenario(groups=(2,), separable=1, change_frequency=405, environments=2), []
    evaluate = Benchmark._evaluate

    def noting(benchmark, x, refuse_after_end):
        asked.extend(np.array(x, ndmin=2)[: benchmark.budget - benchmark.evaluations])
        return evaluate(benchmark, x, refuse_after_end)

    monkeypatch.setattr(Benchmark, "_evaluate", noting)
    # Under `run`, a nevergrad optimizer that restarts is given one environment as its budget.
    reaction = "reevaluate" if "nevergrad" in name else "auto"
    result = run(name, scenario, 1, reaction, "sentinel", optimizer_seed=7)
    under_run, benchmark = asked.copy(), Benchmark(scenario, 1)
    asked.clear()
    box = benchmark.lower, benchmark.upper
    track(name, lambda x: -benchmark.evaluate(x), *box, budget=810, reaction=reaction, seed=7)
    assert np.array_equal(asked, np.clip(under_run, *box))
    assert benchmark.result().offline_error == result.offline_error or result.out_of_bounds


@pytest.mark.parametrize("budget", [1, 3, 4, 105])
@pytest.mark.parametrize("optimizer", [*KINDS[:3], QUICK, sampler])
def test_the_budget_is_exact_wherever_it_ends(optimizer, budget):
    moving = Moving()
    found = moving.track(optimizer, budget=budget)
    assert len(moving.calls) == budget
    assert np.min(moving.calls) >= 0
    assert np.max(moving.calls) <= 1
    assert found.detections == []
    assert found.best_loss == np.square(np.array(moving.calls) - 0.3).sum(axis=1).min()


def test_a_vectorized_loss_gets_the_same_points_and_may_change_them():
    def batch_loss(points):
        losses = [batched(x) for x in points]
        points[:] = np.nan
        return losses

    single, batched = Moving(), Moving()
    expected, found = single.track(QUICK), batched.track(QUICK, batch_loss, vectorized=True)
    assert np.array_equal(single.calls, batched.calls)
    assert np.array_equal(expected.best_position, found.best_position)


@pytest.mark.parametrize("name", [KINDS[0], KINDS[1], QUICK])
def test_an_announced_change_costs_no_evaluation(name):
    moving, data = Moving(150), {"weights": np.array([np.nan, 0])}

    def version():
        data["weights"][1] = moving.stage()  # It is edited in place.
        return data

    found = moving.track(name, budget=290, detection=version)
    assert len(found.detections) == 1
    assert 150 <= found.detections[0] <= 165
    assert found.details.get("overhead", 0) == 0


def test_noise_is_an_error_until_the_tolerance_covers_it():
    moving, rng = Moving(), np.random.default_rng(1)

    def noisy(x):
        return moving(x) + rng.normal(0, 0.001)

    with pytest.raises(ValueError, match=r"noisy.*tolerance"):
        moving.track(QUICK, noisy)
    moving.calls.clear()
    assert len(moving.track(QUICK, noisy, detection=Sentinel(tolerance=0.01)).detections) == 1


def test_changes_at_several_checks_in_a_row_are_not_noise():
    assert len(Moving(101).track(QUICK, budget=1000).detections) >= 7


def test_a_slow_drift_adds_up_to_the_tolerance():
    moving = Moving(1)
    found = moving.track(QUICK, lambda x: int(moving(x)), budget=1000, detection=Sentinel(tolerance=400))
    assert len(found.detections) == 2


def test_a_loss_that_fails_now_and_then_is_no_change():
    moving = Moving(10_000)
    found = moving.track(QUICK, lambda x: moving(x) * (np.nan if len(moving.calls) % 5 == 1 else 1))
    assert found.detections == []
    assert found.best_loss < 1e-3


@pytest.mark.parametrize("name", KINDS[2:])
def test_a_loss_that_is_always_nan_has_no_best_point(name):
    found = Moving().track(name, lambda x: np.nan, budget=150)
    assert (found.best_position, found.best_loss, found.evaluations) == (None, np.inf, 150)


@pytest.mark.parametrize("error", [KeyboardInterrupt(), BudgetExhaustedError("the user's own")])
@pytest.mark.parametrize("optimizer", ["pymoo:CMAES", "nevergrad:Powell", QUICK, sampler])
def test_an_error_in_the_loss_comes_out_as_it_is_and_the_log_stays(optimizer, error, tmp_path):
    moving = Moving(50)

    def loss(x):
        if len(moving.calls) == 90:
            raise error
        return moving(x)

    with pytest.raises(type(error)) as raised:
        moving.track(optimizer, loss, detection=moving.stage, log=tmp_path / "log.csv")
    assert raised.value is error
    assert len((tmp_path / "log.csv").read_text().splitlines()) == 2


def test_each_stretch_is_reported_and_logged_the_last_one_included(tmp_path):
    reported = []
    found = Moving().track(QUICK, on_change=reported.append, log=tmp_path / "log.csv")
    assert tuple(reported) == found.records
    with (tmp_path / "log.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert [int(row["end"]) for row in rows] == [*found.detections, 1200]
    assert json.loads(rows[-1]["best_position"]) == found.best_position.tolist()
    assert pickle.loads(pickle.dumps(found)).best_loss == float(rows[-1]["best_loss"])


def test_the_seed_of_a_result_repeats_it():
    first, second = Moving(), Moving()
    second.track(QUICK, budget=50, seed=first.track(QUICK, budget=50, seed=None).seed)
    assert np.array_equal(first.calls, second.calls)


def test_a_repair_and_a_start_are_in_the_users_units():
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.operators.repair.rounding import RoundingRepair

    moving = Moving(150, upper=(7, 1000))
    moving.track(GA(pop_size=10, repair=RoundingRepair()), budget=300)
    assert np.array_equal(moving.calls, np.round(moving.calls))
    moving.calls.clear()
    moving.track("pymoo:PatternSearch(x0=[3, 900])", budget=5, detection=moving.stage)
    assert moving.calls[0].tolist() == [3, 900]


def test_progress_is_shown_only_on_a_terminal(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    for stream, is_shown in ((Terminal(), True), (io.StringIO(), False)):
        monkeypatch.setattr(sys, "stderr", stream)
        Moving().track(QUICK, budget=50)
        assert ("50 of 50 evaluations" in stream.getvalue()) == is_shown


class Elsewhere(Solver):
    def solve(self, scenario, seed, reaction, detection, optimizer_seed):
        raise NotImplementedError


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"optimizer": Elsewhere()}, "makes its own benchmark"),
        ({"optimizer": "baseline:cooperative-es(true_groups=True)"}, "leave out true_groups"),
        ({"optimizer": "pymoo:CMAES", "reaction": "diversify"}, "keeps no population"),
        ({"detection": "informed"}, 'pass detection="sentinel"'),
        ({"detection": Sentinel}, "with parentheses"),
        ({"detection": lambda x: x}, "without arguments"),
        ({"budget": 0}, "budget must be"),
        ({"loss": lambda x: None}, "real number"),
        ({"loss": lambda x: x}, "one number for each point"),
        ({"loss": lambda x: x.sum(), "vectorized": True}, "one number for each point"),
    ],
)
def test_what_cannot_work_is_refused_by_name(options, message):
    moving = Moving()
    with pytest.raises((TypeError, ValueError), match=message):
        moving.track(**{"optimizer": QUICK} | options)
    assert not moving.calls
