"""EDOLAB's generators, against numbers from the authors' code (see data/README.md)."""

import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gmpb_adapters import Benchmark, Scenario, get_scenario
from gmpb_core.generation.edolab import python_stream
from gmpb_core.generation.edolab.draws import MatlabDraws, PythonDraws
from gmpb_core.generation.edolab.matlab_stream import MatlabStream, ziggurat_edges

GENERATORS = ("edolab-matlab", "edolab-python")


def data(name):
    return json.loads((Path(__file__).parents[1] / "data" / f"edolab_{name}.json").read_text())


def landscapes(scenario, seed):
    benchmark = Benchmark(scenario, seed)
    while not benchmark.finished:
        yield benchmark.landscape
        benchmark.evaluate(np.zeros((benchmark.change_frequency, benchmark.dimension)))


CASES = [
    pytest.param(f"edolab-{kind}", case, id=f"{kind}-{case['instance']}-{case['seed']}")
    for kind in ("matlab", "python")
    for case in data(f"{kind}_instances")["cases"]
]
STREAMS = data("matlab_random")["streams"]


@pytest.mark.parametrize(("generator", "case"), CASES)
def test_the_instances_are_those_of_the_authors_code(generator, case):
    scenario = get_scenario(case["instance"], generator=generator, change_frequency=1)
    found = list(landscapes(scenario, case["seed"]))
    close = {"rtol": 0, "atol": 1e-9}
    for environment, optimum in case["optimum_values"].items():
        assert_allclose(found[int(environment)].optimum_value, optimum, **close)
    for environment, values in case["values"].items():
        assert_allclose(found[int(environment)].evaluate(case["points"]), values, **close)
    for environment, peak in case["first_peak"].items():
        (ours,) = found[int(environment)].to_dict()["subfunctions"]
        for key in ("center", "height", "widths", "tau", "eta"):
            assert_allclose(ours.get(key, ours.get(f"{key}s"))[0], peak[key], **close)
        assert_allclose(ours["rotations"][0][0], peak["rotation_row_0"], **close)


def test_the_ziggurat_has_matlabs_edges():
    for index, edge in data("matlab_random")["ziggurat_edges"].items():
        assert ziggurat_edges()[int(index)] == pytest.approx(edge, abs=1e-12)


@pytest.mark.parametrize("known", STREAMS, ids=lambda known: str(known["seed"]))
def test_matlabs_stream_through_wedges_and_tails(known):
    seed = known["seed"]
    assert_allclose(MatlabStream(seed).uniform(10), known["rand"], atol=1e-12)
    assert_array_equal(MatlabStream(seed).permutations(1, 10)[0] + 1, known["randperm_10"])
    stream = MatlabStream(seed)
    normals = stream.normal(100_004)
    assert_allclose(normals[:10], known["randn"], atol=1e-12)
    assert_allclose(normals[-5:], known["randn_100000_to_100004"], atol=1e-12)
    for event in known["first_randn_with"].values():
        assert normals[event["position"] - 1] == pytest.approx(event["value"], abs=1e-12)
    resumed = MatlabStream(seed, stream.position)
    assert resumed.uniform(1).item() == pytest.approx(known["rand_after_100004_randn"], abs=1e-12)


def test_a_step_longer_than_the_range_is_mirrored_as_edolab_does():
    values, low, high = np.array([0.5, 1.25, 2.5, -1.5]), np.zeros(4), np.ones(4)
    assert_array_equal(MatlabDraws.mirror(values, low, high), [0.5, 0.75, 0.5, 1.5])
    assert_array_equal(PythonDraws.mirror(values, low, high), [0.5, 0.75, 0.5, 1.0])


@pytest.mark.parametrize("generator", GENERATORS)
@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_a_copy_continues_exactly(generator, duplicate):
    benchmark = Benchmark(
        get_scenario("cec2025-f2", generator=generator, change_frequency=7, environments=6), 3
    )
    points = np.random.default_rng(0).uniform(-50, 50, (42, 5))
    benchmark.evaluate(points[:17])
    twin = duplicate(benchmark)
    assert_array_equal(benchmark.evaluate(points[17:]), twin.evaluate(points[17:]))
    assert benchmark.result() == twin.result()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("generator", GENERATORS)
@pytest.mark.parametrize("size", [1, 2, 8])
def test_a_group_may_have_its_own_size_peaks_and_severities(generator, size):
    own = {"groups": (size,), "peaks": 3, "shift_severity": 0.25, "height_severity": 0}
    scenario = get_scenario("cec2025-f2", generator=generator, change_frequency=1, environments=2, **own)
    before, after = (each.to_dict()["subfunctions"][0] for each in landscapes(scenario, 4))
    assert_allclose(np.linalg.norm(np.subtract(after["centers"], before["centers"]), axis=1), [0.25] * 3)
    assert after["heights"] == before["heights"]


@pytest.mark.parametrize("generator", GENERATORS)
def test_settings_that_edolab_lacks_work_and_are_named(generator):
    with pytest.warns(UserWarning, match=r"not EDOLAB's.*peaks=\(5, 15\).*rotation='cumulative'"):
        first, second = landscapes(Scenario(groups=(3,), environments=2, generator=generator), 1)
    assert first.optimum_value != second.optimum_value


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: get_scenario("f1", generator="edolab-python"), "one group.*16 sub-functions"),
        (lambda: Scenario(separable=2, generator="edolab-matlab"), "one group"),
        (lambda: get_scenario("cec2025-f1", generator="edolab-matlab", tau_range=0), "lower tau_severity"),
        (lambda: get_scenario("cec2025-f1", generator="edolab"), "did you mean 'edolab-"),
        (lambda: Benchmark(get_scenario("cec2025-f1", generator="edolab-matlab"), 2**32), "seeds go up to"),
    ],
)
def test_what_cannot_be_made_is_refused_with_the_reason(make, reason):
    with pytest.raises(ValueError, match=reason):
        make()


@pytest.mark.parametrize("method", ["random", "standard_normal", "permutation"])
def test_a_numpy_that_draws_other_numbers_is_an_error(method, monkeypatch):
    def backwards(self, size):
        return getattr(np.random.Generator, method)(self, size)[::-1]

    changed = type("Changed", (np.random.Generator,), {method: backwards})
    monkeypatch.setattr(np.random, "default_rng", lambda seed: changed(np.random.PCG64(seed)))
    python_stream.require_known_numpy.cache_clear()
    with pytest.raises(RuntimeError, match="draws other random numbers"):
        Benchmark(get_scenario("cec2025-f1", generator="edolab-python"), 1)
