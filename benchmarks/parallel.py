"""Time one study with one job and with two, through the command, start-up included.

Run it on a quiet machine with two free cores: `python benchmarks/parallel.py`.
"""

import argparse
import json
import statistics
import subprocess
import sys
import time

STUDY = "-o pymoo:DE -o pymoo:PSO -o nevergrad:TwoPointsDE -o baseline:mqso -s f1,f2,f4 --environments 2"
TARGET = 0.6


def timed(flags: str) -> tuple[float, dict[tuple[str, str, int], float]]:
    """The seconds that the study takes, and each run's E_BBC."""
    command = [sys.executable, "-m", "gmpb_adapters", "run", "--json", *f"{STUDY} {flags}".split()]
    begin = time.perf_counter()
    outcome = subprocess.run(command, capture_output=True, text=True)
    seconds = time.perf_counter() - begin
    if outcome.returncode:
        sys.exit(outcome.stderr)
    rows = map(json.loads, outcome.stdout.splitlines())
    return seconds, {(row["optimizer"], row["scenario"], row["seed"]): row["e_bbc"] for row in rows}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--change-frequency", type=int, default=10_000, help="sets the length of a run")
    parser.add_argument("--repeats", type=int, default=1, help="pairs of timings to take the median of")
    arguments = parser.parse_args()
    size = f"--seeds 1-6 --change-frequency {arguments.change_frequency}"
    print(f"gmpb run {STUDY} {size}", flush=True)

    timed("--change-frequency 100 --jobs 1")  # Compiles the kernel if need be, and fills the file cache.
    ratios = []
    for _ in range(arguments.repeats):
        (one, scores), (two, others) = (timed(f"{size} --jobs {jobs}") for jobs in (1, 2))
        if scores != others:
            sys.exit("The scores of one job and of two differ.")
        ratios.append(two / one)
        print(f"{len(scores)} runs, equal scores: {one:.1f} s with one job, {two:.1f} s with two", flush=True)
    print(f"Two jobs take {statistics.median(ratios):.2f} of the time of one (target: at most {TARGET}).")


if __name__ == "__main__":
    main()
