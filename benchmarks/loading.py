"""Time `load_results` on 5,000 files of the standard size: 30 environments, f1 to f15 in turn."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

from gmpb_adapters import get_scenario, load_results, run
from gmpb_adapters.results.folder import save_run

RUNS = 5000


def main() -> None:
    # A file's size does not grow with the change frequency, but for a few points of the trace.
    samples = [run("baseline:random", get_scenario(f"f{k}", change_frequency=1000), 0) for k in range(1, 16)]
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(RUNS):
            save_run(replace(samples[seed % len(samples)], seed=seed), folder)
        size = sum(path.stat().st_size for path in Path(folder).iterdir())
        print(f"{RUNS:,} files, {size / 1e6:.0f} MB")
        for per in ("run", "environment"):
            begin = time.process_time()
            table = load_results(folder, per)
            print(f"per {per}: {len(table):,} rows in {time.process_time() - begin:.1f} s of CPU time")


if __name__ == "__main__":
    main()
