"""Detection and logging around a stock optimizer."""

import csv
import dataclasses

import nevergrad as ng
import numpy as np
import pytest

from gmpb_adapters import Sentinel
from gmpb_adapters.nevergrad import ChangeCallback, GMPBFunction
from tests.nevergrad_adapter.helpers import BUDGET, SMALL, step

pytestmark = pytest.mark.filterwarnings("error")

STILL = {f"{name}_severity": 0 for name in ("shift", "height", "width", "angle", "tau", "eta")}
STILL["rotation"] = "none"  # A cumulative rotation turns on even at a fixed angle.


def stock(scenario=SMALL):
    function = GMPBFunction(scenario, seed=1)
    function.parametrization.random_state = np.random.RandomState(1)
    return function, ng.optimizers.TwoPointsDE(function.parametrization, budget=function.budget)


def watched(scenario=SMALL, **options):
    function, optimizer = stock(scenario)
    callback = ChangeCallback(function, **options).register(optimizer)
    optimizer.minimize(function)
    return callback


def test_informed_detection_is_exact_and_changes_nothing():
    callback = watched()
    assert (callback.detections, callback.function.overhead) == ([150, 300], 0)
    function, optimizer = stock()
    optimizer.minimize(function)
    assert tuple(callback.records) == function.benchmark.records


def test_sentinels_are_paid_from_the_budget():
    function, optimizer = stock()
    ChangeCallback(function, detection=Sentinel(points=2, interval=10)).register(optimizer)
    step(optimizer, function, 35)
    assert (function.benchmark.evaluations, function.overhead) == (35 + 4 * 2, 4 * 2)
    optimizer.minimize(function)
    assert function.benchmark.result().evaluations == BUDGET


@pytest.mark.parametrize("still", [(), (0, 2)], ids=["all move", "one group moves"])
def test_sentinels_notice_each_change_within_their_interval(still):
    overrides = dict.fromkeys(still, STILL)
    scenario = dataclasses.replace(SMALL, overrides=overrides)
    callback = watched(scenario, detection=Sentinel(points=2, interval=20))
    delays = np.subtract(callback.detections, [150, 300])
    assert all(0 < delay <= 20 + 2 * 2 for delay in delays)


def test_sentinels_raise_no_alarm_when_nothing_moves():
    scenario = dataclasses.replace(SMALL, **STILL)
    callback = watched(scenario, detection="sentinel")
    assert (callback.detections, len(callback.records)) == ([], 3)


@pytest.mark.parametrize("detection", ["informed", "sentinel"])
def test_each_environment_is_in_the_log_by_the_time_of_its_hook(detection, tmp_path):
    log, seen = tmp_path / "log.csv", []

    def on_change(record):
        last = list(csv.DictReader(log.read_text().splitlines()))[-1]
        seen.append((record.environment, float(last["error"])))

    callback = watched(detection=detection, on_change=on_change, log=log)
    assert seen == [(record.environment, record.error) for record in callback.function.benchmark.records]


def test_a_hook_that_raises_stops_the_run_and_it_can_go_on():
    def on_change(record):
        if record.environment == 1:
            raise KeyError("from the hook")

    function, optimizer = stock()
    callback = ChangeCallback(function, on_change=on_change).register(optimizer)
    with pytest.raises(KeyError, match="from the hook"):
        optimizer.minimize(function)
    assert function.benchmark.evaluations == 300
    optimizer.minimize(function)
    assert callback.records == watched().records


def test_suggestions_and_points_told_without_asking_are_not_taken_for_copies():
    function, optimizer = stock()
    callback = ChangeCallback(function).register(optimizer)
    optimizer.tell(function.parametrization.sample(), 0.0)
    optimizer.suggest(np.ones(6))
    optimizer.minimize(function)
    assert len(callback.records) == 3


@pytest.mark.parametrize("moments", [["tell"], ["ask"], ["ask", "tell"]])
def test_nevergrads_own_way_of_registering_works(moments):
    function, optimizer = stock()
    seen = []
    callback = ChangeCallback(function, on_change=seen.append)
    for moment in moments:
        optimizer.register_callback(moment, callback)
    optimizer.minimize(function)
    assert (callback.detections, seen) == ([150, 300], watched().records)


def test_misuse_is_named():
    function, optimizer = stock()
    with pytest.raises(TypeError, match="expected a GMPBFunction"):
        ChangeCallback(optimizer)
    with pytest.raises(ValueError, match="did you mean 'sentinel'"):
        ChangeCallback(function, detection="sentinal")
    with pytest.raises(ValueError, match=r"ReactiveOptimizer\(name, function, reaction='restart'\)"):
        ChangeCallback(function, reaction="restart")
    with pytest.raises(ValueError, match="already watches"):
        ChangeCallback(function).register(optimizer).register(optimizer)
