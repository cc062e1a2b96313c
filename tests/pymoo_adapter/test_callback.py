"""Detection, reporting, and the ways in which a callback can be attached."""

import csv
import dataclasses

import numpy as np
import pytest
from pymoo.core.callback import Callback, CallbackCollection
from pymoo.core.evaluator import Evaluator
from pymoo.problems.static import StaticProblem

from gmpb_adapters import Sentinel
from gmpb_adapters.pymoo import ChangeCallback
from gmpb_adapters.solvers import find_solver
from gmpb_pymoo.seeding import seeded_operators
from tests.pymoo_adapter.helpers import KINDS, SCENARIO, set_up, small, solve


def test_informed_detection_comes_with_the_generation_of_the_change():
    callback = ChangeCallback("none")
    solve(small(), callback)
    assert callback.detections == [100, 200]


def test_sentinels_notice_each_change_once_within_their_interval_and_are_paid_for():
    algorithm = set_up(small(), ChangeCallback("none", Sentinel(points=2, interval=20)))
    algorithm.run()
    # A check takes 2 evaluations. It comes first, and after every other generation of 10: at 2, 24, 46, ...
    assert algorithm.callback.detections == [112, 200]
    assert algorithm.evaluator.n_eval == 270


@pytest.mark.parametrize("detection", ["informed", Sentinel(interval=10)])
@pytest.mark.parametrize("by_ask_and_tell", [False, True])
@pytest.mark.parametrize(("pop_size", "detections"), [(100, 1), (10, 0)])
def test_a_change_inside_the_first_iteration_is_noticed(detection, by_ask_and_tell, pop_size, detections):
    algorithm = set_up(small(pop_size=pop_size), ChangeCallback("none", detection))
    if by_ask_and_tell:
        algorithm.tell(infills=algorithm.evaluator.eval(algorithm.problem, algorithm.ask()))
    else:
        algorithm.next()
    assert len(algorithm.callback.detections) == detections


@pytest.mark.parametrize("detection", ["informed", "sentinel"])
def test_a_callback_attached_in_a_later_environment_reports_no_past_change(detection):
    algorithm = set_up(small(), Callback())
    for _ in range(12):
        algorithm.next()
    algorithm.callback = ChangeCallback("none", detection)
    algorithm.run()
    assert [count // 97 for count in algorithm.callback.detections] == [2]


@pytest.mark.parametrize(("moving", "detections"), [({}, 0), ({1: {"shift_severity": 1}}, 2)])
def test_sentinels_notice_one_moving_group_and_raise_no_false_alarm(moving, detections):
    still = {field.name: 0 for field in dataclasses.fields(SCENARIO) if field.name.endswith("_severity")}
    callback = ChangeCallback("reevaluate", "sentinel")
    solve(small(), callback, dataclasses.replace(SCENARIO, **still, rotation="none", overrides=moving))
    assert len(callback.detections) == detections


def test_every_environment_is_reported_and_logged(tmp_path):
    seen = []
    callback = ChangeCallback(on_change=seen.append, log=tmp_path / "log.csv")
    records = list(solve(small(), callback).benchmark.records)
    assert seen == callback.records == records
    with (tmp_path / "log.csv").open() as file:
        assert [float(row["error"]) for row in csv.DictReader(file)] == [record.error for record in records]


def test_environments_shorter_than_a_generation_are_all_reported():
    callback = ChangeCallback()
    solve(small(), callback, dataclasses.replace(SCENARIO, change_frequency=3, environments=20))
    assert [record.environment for record in callback.records] == list(range(20))


@pytest.mark.parametrize("name", ["DE", "CMAES"])
def test_auto_gives_way_to_the_reaction_that_is_used(name):
    callback, reaction = ChangeCallback(), find_solver(f"pymoo:{name}").auto
    by_auto, by_name = solve(small(name), callback), solve(small(name), ChangeCallback(reaction))
    assert callback.reaction == reaction
    assert by_auto.benchmark.records == by_name.benchmark.records


def test_the_users_reaction_gets_the_running_algorithm():
    generations = []
    solve(small(), ChangeCallback(lambda algorithm: generations.append(algorithm.n_gen)))
    assert generations == [10, 20]


@pytest.mark.parametrize("name", KINDS)
def test_ask_and_tell_equal_minimize(name):
    algorithm = set_up(small(name), ChangeCallback())
    with seeded_operators(1):
        while algorithm.has_next():
            algorithm.tell(infills=algorithm.evaluator.eval(algorithm.problem, algorithm.ask()))
    with seeded_operators(1):
        expected = solve(small(name), ChangeCallback()).benchmark.result()
    assert algorithm.problem.benchmark.result().records == expected.records


@pytest.mark.parametrize("name", ["DE", "DNSGA2"])
def test_values_told_through_a_static_problem_equal_minimize(name):
    algorithm = set_up(small(name), ChangeCallback())
    while algorithm.has_next():
        asked = algorithm.ask()
        values = algorithm.problem.evaluate(asked.get("X"))
        Evaluator().eval(StaticProblem(algorithm.problem, F=values), asked)
        algorithm.tell(infills=asked)
    assert (
        algorithm.problem.benchmark.result().records == solve(small(name), ChangeCallback()).benchmark.records
    )


@pytest.mark.parametrize("name", ["DE", "CMAES"])
def test_it_works_inside_a_collection(name):
    callback = ChangeCallback("restart")
    records = solve(
        small(name), CallbackCollection(Callback(), CallbackCollection(callback))
    ).benchmark.records
    assert len(callback.detections) == 2
    assert records == solve(small(name), ChangeCallback("restart")).benchmark.records


def test_the_users_request_to_stop_is_no_reason_to_revive():
    class Stop(Callback):
        def update(self, algorithm):
            algorithm.termination.terminate()

    callback = ChangeCallback()
    problem = solve(small("GA"), CallbackCollection(Stop(), callback))
    assert (problem.benchmark.evaluations, callback.revivals) == (20, 0)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"reaction": "reevalute"}, ValueError, "did you mean 'reevaluate'"),
        ({"reaction": None}, ValueError, "unknown reaction None"),
        ({"detection": "sentinal"}, ValueError, "did you mean 'sentinel'"),
        ({"on_change": np.pi}, TypeError, "must be a function"),
    ],
)
def test_bad_arguments_are_refused_at_once(options, error, message):
    with pytest.raises(error, match=message):
        ChangeCallback(**options)


def test_the_class_in_place_of_a_callback_is_named():
    with pytest.raises(TypeError, match="with parentheses"):
        solve(small(), ChangeCallback)


def test_only_the_users_own_algorithm_may_say_that_its_reaction_is_built_in():
    class Own(type(small())):
        pass

    said, none = (solve(Own(pop_size=10), ChangeCallback(word)) for word in ("built-in", "none"))
    assert said.benchmark.result() == none.benchmark.result()
    with pytest.raises(ValueError, match="'built-in' cannot work with DE"):
        solve(small(), ChangeCallback("built-in"))
