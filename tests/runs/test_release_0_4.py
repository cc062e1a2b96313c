"""What release 0.4 has pickled opens, and goes on to the score that it reached in that release."""

import csv
import gzip
import json
import pickle
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

from gmpb_adapters import IncompleteRunError, Scenario

RELEASE = Path(__file__).with_name("release-0.4")
SCORES = json.loads((RELEASE / "scores.json").read_text())
SCENARIO = Scenario(
    groups=(2,), separable=1, change_frequency=60, environments=3, overrides={0: {"peaks": 4}}
)
POINTS = np.random.RandomState(0).uniform(-50, 50, (180, 3))

pytestmark = pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "2.0.0", reason="NumPy 2 made them")
with_pymoo = pytest.mark.skipif(version("pymoo") != "0.6.2", reason="they hold objects of pymoo 0.6.2")
with_nevergrad = pytest.mark.skipif(version("nevergrad") != "1.0.12", reason="they hold objects of 1.0.12")


@pytest.fixture(autouse=True)
def _folder_for_logs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def unpickled(name):
    return pickle.loads(gzip.decompress((RELEASE / f"{name}.pickle.gz").read_bytes()))


def named(prefix):
    return [name for name in SCORES if name.startswith(prefix)]


def assert_score(result, name):
    assert result.offline_error == pytest.approx(SCORES[name], rel=1e-9)


def assert_logged(result):
    rows = csv.DictReader(Path("changes.csv").read_text().splitlines())
    assert [float(row["error"]) for row in rows] == [record.error for record in result.records]


@pytest.mark.parametrize("name", ["benchmark", "recorded"])
def test_a_benchmark_goes_on_once_it_is_adopted(name):
    benchmark = unpickled(name)
    with pytest.raises(RuntimeError, match=r"benchmark\.adopt\(\)"):
        benchmark.evaluate(POINTS[70])
    benchmark.adopt()
    benchmark.evaluate(POINTS[70:])
    assert_score(benchmark.result(), name)
    assert benchmark.result().diagnosis


def test_a_black_box_goes_on_with_its_sentinels():
    box, benchmark = unpickled("black-box")
    benchmark.adopt()
    for point in POINTS[70:]:
        if not box.finished:
            box.evaluate(point)
    assert_score(benchmark.result(), "black-box")
    assert box.environment == 2


def test_a_run_that_had_no_score_gets_none():
    benchmark = unpickled("spoiled")
    benchmark.adopt()
    with pytest.raises(IncompleteRunError, match="never counted"):
        benchmark.result(partial=True)


def test_results_open_whole():
    result, trace, ran = unpickled("results")
    assert_score(result, "black-box")
    assert_score(ran, "run")
    assert (result.scenario, result.seed, ran.scenario, ran.seed) == (None, None, SCENARIO, 101)
    assert result.diagnosis
    np.testing.assert_array_equal(trace.errors, result.trace.errors)


@with_pymoo
@pytest.mark.parametrize("name", named("pymoo-"))
def test_a_pymoo_checkpoint_resumes(name):
    result = unpickled(name).run().problem.benchmark.result()
    assert_score(result, name)
    if name == "pymoo-logged":
        assert_logged(result)


@with_pymoo
def test_a_pymoo_checkpoint_from_the_middle_of_an_iteration_opens_but_does_not_go_on():
    algorithm = unpickled("pymoo-in-iteration")
    assert len(algorithm.problem.benchmark.records) == 1
    with pytest.raises(RuntimeError, match="middle of an iteration"):
        algorithm.run()


@with_pymoo
def test_pymoo_callbacks_keep_their_counts():
    callbacks, _ = unpickled("pymoo-callbacks")
    assert all(len(callback.records) == 3 for callback in callbacks.values())
    assert (callbacks["GA"].revivals, hasattr(callbacks["GA"], "restarts")) == (3, False)


@with_nevergrad
@pytest.mark.parametrize("name", named("nevergrad-"))
def test_a_reactive_optimizer_resumes(name):
    optimizer = unpickled(name)
    optimizer.minimize(optimizer.function)
    assert_score(optimizer.function.benchmark.result(), name)
    assert optimizer.reaction_restarts == (0 if name == "nevergrad-DE" else 2)
    if name == "nevergrad-DE":
        assert_logged(optimizer.function.benchmark.result())


@with_nevergrad
@pytest.mark.parametrize("name", named("pair-"))
def test_a_stock_optimizer_resumes_with_its_function(name):
    optimizer, function = unpickled(name)
    optimizer.minimize(function)
    assert_score(function.benchmark.result(), name)


@with_nevergrad
def test_a_widened_simplex_opens():
    assert unpickled("simplex").method == "Nelder-Mead"
