"""What a second core gives: to threads that evaluate a landscape, and to the jobs of a study."""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks.measurements.scaling import uniform
from benchmarks.measurements.timing import side_by_side
from benchmarks.reference.markdown import Table
from gmpb_adapters import Benchmark

STUDY = "-o pymoo:DE -o nevergrad:TwoPointsDE -s f1 --seeds 1-6 --environments 2 --change-frequency 10000"


def threads() -> tuple[str, str]:
    evaluate, halves = Benchmark("f13", seed=1).landscape.evaluate, np.split(uniform(20_000, 200), 2)
    with ThreadPoolExecutor(2) as pool:
        one, two = side_by_side(lambda: list(map(evaluate, halves)), lambda: list(pool.map(evaluate, halves)))
    return "threads on 20,000 uncounted points of f13", f"{one / two:.2f}"


def study(jobs: int) -> tuple[float, dict[tuple[str, int], float]]:
    """The seconds that the command takes, and each run's E_BBC."""
    command = [sys.executable, "-m", "gmpb_adapters", "run", "--json", "--jobs", str(jobs), *STUDY.split()]
    begin = time.perf_counter()
    outcome = subprocess.run(command, capture_output=True, text=True)
    seconds = time.perf_counter() - begin
    if outcome.returncode:
        sys.exit(outcome.stderr)
    rows = map(json.loads, outcome.stdout.splitlines())
    return seconds, {(row["optimizer"], row["seed"]): row["e_bbc"] for row in rows}


def jobs() -> tuple[str, str]:
    (one, scores), (two, others) = study(1), study(2)
    if scores != others:
        sys.exit("The scores of one job and of two differ.")
    return f"`gmpb run` of {len(scores)} short runs, start-up included", f"{one / two:.2f}"


def measure() -> Table:
    yield "work", "speed-up on two cores"
    yield threads()
    yield jobs()
