"""What `track` adds to the time that an optimizer needs under `run`. Times are CPU times."""

import statistics
import time

from benchmarks.measurements.timing import Work
from benchmarks.reference.markdown import Table
from gmpb_adapters import Benchmark, get_scenario, run, track

TURNS = 9
CASES = (
    ("pymoo:DE", "auto", 2500),
    ("nevergrad:TwoPointsDE", "reevaluate", 2500),
    ("cooperative:pymoo:DE", "auto", 2500),
    ("baseline:cooperative-pso", "auto", 25_000),
    ("baseline:cooperative-es", "auto", 25_000),
    ("baseline:mqso", "auto", 25_000),
)
"""Each optimizer with its reaction, and the evaluations in each of two environments."""


def cpu_seconds(work: Work) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def time_ratio(optimizer: str, reaction: str, change_frequency: int) -> float:
    """Return the time of `track` on the function of f1, over that of `run` with sentinels."""
    scenario = get_scenario("f1", environments=2, change_frequency=change_frequency)

    def under_run() -> None:
        run(optimizer, scenario, 101, reaction, "sentinel", optimizer_seed=1)

    def under_track() -> None:
        benchmark = Benchmark(scenario, 101)
        track(
            optimizer,
            lambda points: -benchmark.evaluate(points),
            benchmark.lower,
            benchmark.upper,
            budget=benchmark.budget,
            reaction=reaction,
            vectorized=True,
            seed=1,
        )

    ratios = [cpu_seconds(under_track) / cpu_seconds(under_run) for _ in range(1 + TURNS)]
    return statistics.median(ratios[1:])  # The first turn loads compiled code.


def measure() -> Table:
    yield "optimizer", "time of `track` over that of `run`"
    for optimizer, reaction, change_frequency in CASES:
        yield f"`{optimizer}`", f"{time_ratio(optimizer, reaction, change_frequency):.2f}"
