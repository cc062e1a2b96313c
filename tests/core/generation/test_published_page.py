"""The page on the competition works as written."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.io import savemat

from gmpb_adapters import Benchmark, get_scenario
from gmpb_adapters.nevergrad import GMPBFunction
from tests.core.generation.test_edolab import landscapes
from tests.pages import ROOT, examples

READER = (ROOT / "examples" / "edolab_problem.py").read_text("utf-8")


@pytest.mark.filterwarnings("error")
def test_its_examples_run(capsys):
    exec("".join(examples("docs/competition.md")), {})
    assert 0 < float(capsys.readouterr().out) < 20


def as_matlab_saves(array):
    while array.ndim > 2 and array.shape[-1] == 1:
        array = array[..., 0]
    return array


@pytest.mark.parametrize(("peaks", "environments"), [(3, 4), (1, 1)])
def test_a_saved_struct_gives_both_adapters_its_landscapes(peaks, environments, tmp_path, monkeypatch):
    sizes = {"peaks": peaks, "environments": environments, "change_frequency": 6}
    scenario = get_scenario("cec2025-f2", generator="edolab-matlab", **sizes)
    states = [each.to_dict()["subfunctions"][0] for each in landscapes(scenario, 1)]
    cells = np.empty((1, environments), object)
    for t, state in enumerate(states):
        cells[0, t] = as_matlab_saves(np.stack(state["rotations"], axis=-1))
    by_last_axis = {"PeaksPosition": "centers", "PeaksWidth": "widths", "eta": "eta"}
    struct = {
        **{
            field: as_matlab_saves(np.stack([s[key] for s in states], -1))
            for field, key in by_last_axis.items()
        },
        "PeaksHeight": [state["heights"] for state in states],
        "tau": [state["tau"] for state in states],
        "RotationMatrix": cells,
        **{"PeakNumber": float(peaks), "Dimension": 5.0, "EnvironmentNumber": float(environments)},
        **{"ChangeFrequency": 6.0, "MinCoordinate": -50.0, "MaxCoordinate": 50.0},
    }
    monkeypatch.chdir(tmp_path)
    savemat("problem.mat", {"Problem": struct})
    names = {}
    exec(READER, names)
    points = np.random.default_rng(0).uniform(-50, 50, (scenario.budget, 5))
    expected = -Benchmark(scenario, 1).evaluate(points)
    assert_array_equal(names["problem"].evaluate(points).ravel(), expected)
    used = GMPBFunction(names["benchmark"])
    function = used.copy()
    assert_array_equal([function(point) for point in points], expected)
    assert function.benchmark.result() == names["benchmark"].result()
