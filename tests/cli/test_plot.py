"""`gmpb plot`: the values that are drawn, and the files."""

import re
import shlex
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from gmpb_adapters import Benchmark, Scenario, get_scenario
from gmpb_adapters.cli.assignments import scenario_from
from gmpb_adapters.output.plots.slices import interaction_matrix, slices
from tests.output.reports.helpers import gmpb, refusal

DOCS = Path(__file__).parents[2] / "docs"
COARSE = ("--resolution", 5, "--dpi", 20)
SCENARIO = Scenario(groups=(3, 2), separable=2, change_frequency=7, environments=3)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def documented_commands():
    text = (DOCS / "benchmark.md").read_text(encoding="utf-8").replace("\\\n", "")
    return [shlex.split(line) for line in re.findall(r"^gmpb (plot .*)", text, re.MULTILINE)]


def test_a_slice_has_the_values_that_a_run_meets_in_that_environment():
    benchmark = Benchmark(SCENARIO, seed=3)
    benchmark.evaluate(np.zeros((14, 7)))
    (piece,) = slices(SCENARIO, 3, range(2, 3), (5, 1), resolution=6)
    point = benchmark.landscape.optimum_position
    point[[5, 1]] = piece.ticks[0][4], piece.ticks[1][0]
    assert piece.values[0, 4] == benchmark.evaluate(point)
    assert piece.values.max() == benchmark.landscape.optimum_value
    assert [(line[0], line[-1]) for line in piece.ticks] == [(-50, 50)] * 2


def test_the_default_variables_are_the_smallest_group():
    (piece,) = slices(SCENARIO, 3, range(1), None, resolution=3)
    assert set(piece.variables) in map(set, Benchmark(SCENARIO, seed=3).landscape.groups)


def test_the_cone_of_the_docs_falls_in_proportion_to_the_distance():
    settings = ["groups=2", "peaks=1", "tau_range=0", "round_peaks=true", "rotation=none"]
    (piece,) = slices(scenario_from("custom", settings, False), 16, range(1), None, resolution=9)
    x, y = np.meshgrid(*piece.ticks)
    distance, fall = np.hypot(x - piece.optimum[0], y - piece.optimum[1]), piece.values.max() - piece.values
    assert_allclose(fall / fall.max(), distance / distance.max(), atol=1e-12)


def test_the_interaction_matrix_agrees_with_probing():
    landscape = Benchmark(SCENARIO, seed=3).landscape
    top, steps = landscape.optimum_position, np.eye(7)
    alone = landscape.evaluate(top + steps) - landscape.optimum_value
    together = np.array([landscape.evaluate(top + steps + step) for step in steps]) - landscape.optimum_value
    interact = np.abs(together - alone - alone[:, None]) > 1e-9
    assert_array_equal(interaction_matrix(landscape), interact | np.eye(7, dtype=bool))


def test_settings_are_read_as_they_are_typed():
    scenario = scenario_from("F1", ["peaks = 3", "tau_range=0,0.2", "overrides={0: {'peaks': 1}}"], True)
    assert scenario == get_scenario("f1", True, peaks=3, tau_range=(0, 0.2), overrides={0: {"peaks": 1}})


def test_a_label_is_the_title_and_stays_text_under_usetex():
    with matplotlib.rc_context({"text.usetex": True}):
        gmpb("plot", "f1", "--set", "label=$5% a_b$", "--kind", "contour", "--out", "a.svg", *COARSE)
    assert ">$5% a_b$, seed 1" in Path("a.svg").read_text("utf-8")


@pytest.mark.parametrize("command", documented_commands(), ids=lambda command: command[-1])
def test_each_command_of_the_docs_draws_the_picture_named_there(command):
    gmpb(*command, *COARSE)
    with Image.open(command[-1]) as drawn, Image.open(DOCS / "images" / command[-1]) as shown:
        assert (drawn.format, drawn.n_frames) == (shown.format, shown.n_frames)
        assert drawn.width / drawn.height == pytest.approx(shown.width / shown.height, rel=0.02)


def test_an_animation_runs_from_the_chosen_environment_to_the_last():
    gmpb("plot", "f4", "--variables", 3, "--animate", "--environment", 27, *COARSE)
    with Image.open("landscape.gif") as animation:
        assert animation.n_frames == 3


@pytest.mark.parametrize(("name", "start"), [("a.pdf", b"%PDF"), ("a.svg", b"<?xml"), ("a.JPG", b"\xff\xd8")])
def test_the_suffix_chooses_the_format(name, start):
    gmpb("plot", "custom", "--set", "separable=1", "--set", r"name=$\frac{$", "--out", name, *COARSE)
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("f16", "f1"),
        ("custom", "give groups, separable or both"),
        ("custom --set groups=2 --challenging", "defined for f1 to f15"),
        ("f1 --set peeks=3", "peaks"),
        ("f1 --set peaks", "write it like --set peaks=3"),
        ("f1 --set peaks=1 --set peaks=2", "set twice"),
        ("f1 --set peaks=len('abc')", "peaks must be"),
        ("f1 --set peaks=1-5", "cannot read the value '1-5' of peaks"),
        ("f1 --variables 0,50", "from 0 to 49"),
        ("f1 --variables 3,3", "two different ones"),
        ("f1 --variables x", "write it like 0,7"),
        ("f1 --environment 30", "from 0 to 29"),
        ("f1 --environment 30 --animate", "from 0 to 29"),
        ("f1 --animate --set environments=1000000", "at most 200 frames"),
        ("f1 --animate --out a.png", "must end in .gif"),
        ("f1 --out a.txt", "must end in .png"),
        ("f1 --kind interactions --variables 0,1", "--variables goes only with"),
        ("custom --set separable=5001 --set peaks=1 --kind interactions", "at most 5,000 variables"),
    ],
)
def test_bad_usage_is_refused_and_writes_nothing(arguments, words):
    assert words in refusal("plot", *arguments.split())
    assert not list(Path().iterdir())
