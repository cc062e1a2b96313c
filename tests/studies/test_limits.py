"""A study refuses whatever could only fill the memory, and does so without filling it."""

import tracemalloc

import nevergrad as ng
import pytest
from pymoo.algorithms.soo.nonconvex.cmaes import SimpleCMAES
from pymoo.algorithms.soo.nonconvex.ga import GA

from gmpb_adapters import Benchmark, Scenario, Sentinel, Study, run
from gmpb_adapters.execution.estimate import rates
from gmpb_adapters.studies.study import jobs_of

WIDE = {"separable": 100_000, "peaks": 1, "environments": 2}
LONG = {"base": "f1", "change_frequency": 10**9, "environments": 2}
BILLION = 10**9
HUGE_DE = ng.families.DifferentialEvolution(popsize=BILLION)


@pytest.fixture(scope="module")
def _imported():
    Study(["pymoo:DE", "nevergrad:CMA", "cooperative:pymoo:DE"], "f1")  # Imports are not the check's memory.


@pytest.fixture(autouse=True)
def _little_memory(_imported):
    tracemalloc.start()
    yield
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * 2**20


@pytest.mark.parametrize(
    ("optimizer", "scenario"),
    [
        ("pymoo:DE(pop_size=3000000)", "f1"),
        ("pymoo:GA(n_offsprings=100000)", "f1"),  # 10**10 distances between offspring
        ("pymoo:PSO(pop_size=10000)", "f1"),  # 10**8 differences of 50 variables
        (f"pymoo:ES(n_offsprings={BILLION})", "f1"),
        (f"pymoo:BRKGA(n_mutants={BILLION})", "f1"),
        (f"pymoo:RandomSearch(n_points_per_iteration={BILLION})", "f1"),
        ("pymoo:PatternSearch(n_sample_points=1000000)", "f1"),
        (f"pymoo:CMAES(popsize={BILLION})", "f1"),
        ("pymoo:CMAES(popsize_factor=1e300)", "f1"),
        (GA(pop_size=BILLION), "f1"),
        (SimpleCMAES(opts={"popsize": BILLION}), "f1"),
        (f"nevergrad:DE(popsize={BILLION})", "f1"),
        (f"nevergrad:ParametrizedCMA(popsize={BILLION})", "f1"),
        (f"nevergrad:ParametrizedCMA(inopts={{'popsize': {BILLION}}})", "f1"),
        (f"nevergrad:ES(offsprings={BILLION})", "f1"),
        (ng.families.Chaining([ng.optimizers.OnePlusOne, HUGE_DE], [10]), "f1"),
        ("nevergrad:LHSSearch", LONG),
        ("cooperative:nevergrad:LHSSearch", LONG),
        (f"cooperative:nevergrad:DE(popsize={BILLION})", "f1"),
        ("cooperative:pymoo:ES(n_offsprings=2000000)", "f1"),  # It would fit once, but not for each group.
        ("baseline:mqso(swarms=10000)", "f1"),
        ("baseline:mpso(particles=100000)", "f1"),
        *((f"pymoo:{name}", WIDE) for name in ("CMAES", "NelderMead")),
        *((f"nevergrad:{name}", WIDE) for name in ("OldCMA", "EDA", "Cobyla", "Shiwa", "TBPSA")),
        *((name, WIDE) for name in ("baseline:cooperative-es", "cooperative:nevergrad:OnePlusOne")),
        ("baseline:random", {"separable": 1, "peaks": 10**8}),
        ("baseline:random", {"groups": [2], "peaks": 5 * 10**7}),
        ("baseline:random", {"separable": 3, "overrides": {2: {"peaks": 10**8}}}),
    ],
    ids=lambda each: each if isinstance(each, str) else type(each).__name__,
)
def test_what_cannot_fit_is_refused(optimizer, scenario):
    with pytest.raises(ValueError, match="over the limit of 16 GiB"):
        Study([optimizer], [scenario])


@pytest.mark.parametrize(
    ("optimizer", "scenario", "source"),
    [
        ("pymoo:GA(pop_size=20000)", "f1", "benchmark alone; too large"),
        ("nevergrad:ParametrizedCMA(popsize=1000000)", "f1", "benchmark alone; too large"),
        ("baseline:random", {"separable": 1, "peaks": 10**6}, "benchmark too large"),
        ("baseline:random", {"groups": [4000]}, "benchmark too large"),
        (
            "baseline:random",
            {"separable": 1, "peaks": 10**8, "max_matrix_bytes": 2**40},
            "benchmark too large",
        ),
        (
            "baseline:cooperative-es(true_groups=True)",
            {"separable": 3000, "peaks": 1},
            "benchmark alone; too large",
        ),
    ],
)
def test_what_is_large_but_can_run_is_accepted_and_not_tried(optimizer, scenario, source):
    (rate,) = rates(jobs_of(Study([optimizer], [scenario])), {}).values()
    assert rate.source.startswith(source)


def test_a_diagonal_cma_needs_no_matrix():
    assert len(Study(["nevergrad:DiagonalCMA", "pymoo:CMAES(CMA_diagonal=True)"], [WIDE])) == 2


def test_too_many_peaks_can_be_described_but_not_made():
    scenario = Scenario(separable=1, peaks=10**8)
    assert Scenario.from_dict(scenario.to_dict()) == scenario
    with pytest.raises(ValueError, match="use fewer peaks"):
        Benchmark(scenario, 1)


def test_sentinels_must_leave_evaluations_and_memory():
    with pytest.raises(ValueError, match="the limit there is 749,999 points"):
        run("baseline:mqso", "f1", seed=1, detection=Sentinel(points=750_000))
    with pytest.raises(ValueError, match="the sentinels would need 38 GiB"):  # 8 * 50 * 10**8 bytes
        Study("baseline:mqso", [LONG], detection=Sentinel(points=10**8))


def test_an_instance_that_does_not_exist_is_refused_before_any_run():
    assert len(Study("baseline:random", "cec2025-f1", 2**32 - 1, generator="edolab-matlab")) == 1
    with pytest.raises(ValueError, match="no instance 4,294,967,296"):
        Study("baseline:random", "cec2025-f1", [1, 2**32], generator="edolab-matlab")
    with pytest.raises(ValueError, match="recorded"):
        Study("baseline:random", [Scenario(separable=2, generator="recorded")])
