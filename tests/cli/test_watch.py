"""`gmpb plot --optimizer`: the run that is shown, and its file."""

import copy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

from gmpb_adapters import Benchmark, Scenario, Solver, get_scenario, run
from gmpb_adapters.runs.watching import watch
from gmpb_core.benchmark.indicators import Record
from tests.output.reports.helpers import gmpb, refusal

SCENARIO = Scenario(groups=(3, 2), change_frequency=50, environments=2)
POINTS = np.random.default_rng(0).uniform(-50, 50, (100, 5))
SMALL = ("--set", "change_frequency=30", "--set", "environments=2", "--resolution", 5, "--dpi", 40)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Rehearsing(Solver):
    """It evaluates other benchmarks too, and returns the result of a copy."""

    def solve(self, scenario, seed, reaction, detection, optimizer_seed):
        Benchmark(Scenario(separable=1, change_frequency=2), 1).evaluate(np.zeros((5, 1)))
        first = Benchmark(scenario, seed)
        first.evaluate(POINTS[:7])
        scored = copy.copy(first)
        scored.evaluate(POINTS[7:])
        first.evaluate(-POINTS[7:])
        return scored.result(), {}


def test_the_steps_hold_the_points_that_were_scored():
    _, steps = watch(lambda: run(Rehearsing(), SCENARIO, 1), (4, 0), steps=3)
    benchmark = Benchmark(SCENARIO, 1)
    for points, own in zip(np.split(POINTS, 2), steps, strict=True):
        optimum, values = benchmark.landscape.optimum_value, benchmark.evaluate(points)
        assert [step.evaluations for step in own] == [17, 34, 50]
        assert_array_equal(np.vstack([step.points for step in own]), points[:, [4, 0]])
        for step in own:
            assert step.error == optimum - values[: step.evaluations].max()
            assert_array_equal(step.best_position, points[values[: step.evaluations].argmax(), [4, 0]])


@pytest.mark.parametrize(
    "optimizer", ["pymoo:DE(pop_size=12)", "nevergrad:TwoPointsDE", "baseline:mqso", "cooperative:pymoo:DE"]
)
def test_watching_changes_no_score(optimizer):
    watched, steps = watch(lambda: run(optimizer, SCENARIO, 1), (0, 1), steps=2)
    plain = run(optimizer, SCENARIO, 1)
    assert [own[-1].error for own in steps] == [record.error for record in plain.records]
    assert watched.offline_error == plain.offline_error
    assert type(plain.records[0]) is Record


def test_a_run_from_elsewhere_is_refused():
    earlier = run("baseline:random", SCENARIO, 1)
    with pytest.raises(ValueError, match="cannot be watched"):
        watch(lambda: earlier, (0, 1), steps=2)


def test_the_command_shows_the_run_and_says_that_it_draws_a_slice():
    options = ("-o", "pymoo:DE(pop_size=8)", "--reaction", "restart", "--detection", "sentinel")
    done = gmpb("plot", "f1", "--seed", 2, *options, *SMALL)
    scenario = get_scenario("f1", change_frequency=30, environments=2)
    assert f"E_BBC {run(options[1], scenario, 2, 'restart', 'sentinel').e_bbc:.6g}," in done.stdout
    assert "2 of the 50 variables, in one group of 2" in " ".join(done.stderr.split())
    with Image.open("run.gif") as animation:
        assert animation.n_frames == 20


def test_the_defaults_shorten_the_run_and_say_so():
    done = gmpb("plot", "f1", "-o", "baseline:random", "--environment", 1, "--variables", 3, *SMALL[4:])
    assert "f1 (change_frequency=5000, environments=6)" in done.stdout
    assert "--set environments=30 --set change_frequency=25000" in " ".join(done.stderr.split())


def test_a_function_that_stops_early_fails_with_a_message():
    Path("watched_lazy.py").write_text("def search(problem, seed):\n    problem.evaluate(problem.lower)\n")
    assert (
        "returned after 1 of 60" in gmpb("plot", "f1", "-o", "watched_lazy:search", *SMALL, status=1).stderr
    )
    assert not Path("run.gif").exists()


def test_the_default_name_replaces_only_our_own_file():
    command = ("plot", "custom", "--set", "separable=1", "-o", "baseline:random", *SMALL)
    Path("run.gif").write_bytes(b"GIF89a of the user's")
    assert "bears no mark of this library" in refusal(*command)
    Path("run.gif").unlink()
    assert "slice" not in gmpb(*command).stderr
    gmpb(*command)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--reaction restart", "--reaction goes only with --optimizer"),
        ("-o baseline:random --kind surface", "leave out --kind"),
        ("-o baseline:random --out run.png", "must end in .gif"),
        ("-o baseline:rondom", "did you mean"),
        ("-o baseline:random --reaction restart", "restart"),
        ("-o baseline:random --set change_frequency=20000000", "at most 10,000,000"),
        ("-o baseline:random --set environments=201", "at most 200 frames"),
    ],
)
def test_bad_usage_is_refused_and_writes_nothing(arguments, words):
    assert words in " ".join(refusal("plot", "f1", "--resolution", 3, *arguments.split()).split())
    assert not list(Path().iterdir())
