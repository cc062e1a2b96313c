"""A benchmark on recorded landscapes."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from gmpb_adapters import Benchmark, Scenario, run

SCENARIO = Scenario(groups=(2, 3), separable=2, change_frequency=20, environments=3, width_exponent=2)
POINTS = np.random.default_rng(0).uniform(-50, 50, (60, 7))


def recording(seed=1):
    benchmark = Benchmark(SCENARIO, seed)
    landscapes = [benchmark.landscape]
    benchmark.on_change(lambda _: landscapes.append(benchmark.landscape))
    return benchmark.evaluate(POINTS), benchmark.result(), landscapes[:3]


@pytest.mark.parametrize("form", [lambda each: each, lambda each: each.to_dict()])
def test_it_scores_as_the_benchmark_that_was_recorded_also_after_a_pickle(form):
    values, result, landscapes = recording()
    benchmark = Benchmark.from_landscapes(map(form, landscapes), change_frequency=20)
    assert_array_equal(benchmark.evaluate(POINTS[:33]), values[:33])
    benchmark = pickle.loads(pickle.dumps(benchmark))
    assert_array_equal(benchmark.evaluate(POINTS[33:]), values[33:])
    assert benchmark.result() == result
    assert (result.scenario, result.seed) == (SCENARIO, 1)
    assert (benchmark.result().scenario.generator, benchmark.result().seed) == ("recorded", 0)


def test_its_scenario_names_the_landscapes_and_makes_no_other_instance():
    first, again, other = (Benchmark.from_landscapes(recording(seed)[2], 20).scenario for seed in (1, 1, 2))
    assert first == again != other
    with pytest.raises(ValueError, match="no seed makes them"):
        run("baseline:random", first, seed=0)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda given: [], {}, "at least one"),
        (lambda given: given[0].to_dict(), {}, "a landscape for each environment"),
        (lambda given: [*given, {}], {}, "landscape 3: .* lacks width_exponent"),
        (lambda given: [*given, Benchmark("f1", 1).landscape], {}, "landscape 3 has 50 variables"),
        (lambda given: given, {"bounds": (-1, 1)}, "optimum of landscape 0 lies outside the box"),
    ],
)
def test_bad_input_names_its_cause(change, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Benchmark.from_landscapes(change(recording()[2]), 20, **options)
