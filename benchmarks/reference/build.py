"""Bring the shipped archive into line with benchmarks/studies/reference, and write its pages of the manual.

It runs only the parts that the archive lacks, stores each run in a folder so that it can resume, and ships a
part as soon as all of its seeds are there. A part of an older revision, or of no study, is removed.
"""

import argparse
from collections import defaultdict
from pathlib import Path

from benchmarks.reference import leaderboard_page, page
from benchmarks.reference.plan import path_of, planned_parts
from gmpb_adapters import RunResult, Study, run_study, verify
from gmpb_adapters.analysis.diagnosis import diagnosed
from gmpb_adapters.reference import quick_parts, shipped_parts
from gmpb_adapters.reference.format import encode_part
from gmpb_adapters.runs import Identity
from gmpb_adapters.storage import load_runs
from gmpb_adapters.storage.atomic import write_atomically


def build(out: Path, jobs: int | None, run: bool) -> None:
    """With `run` false, ship only the parts that `out` holds in full."""
    planned = planned_parts()
    for part in shipped_parts() + quick_parts():
        if (part.method, part.family) not in planned:
            part.path.unlink()
    stored: defaultdict[object, list[RunResult]] = defaultdict(list)
    for result in load_runs(out) if out.exists() else ():
        stored[Identity.of(result)[:2]].append(result)
    for (method, family), seeds in planned.items():
        if path_of(method, family).exists():
            continue
        runs = [result for result in stored[method, family] if result.seed in seeds]
        if len(runs) < len(seeds) and run:
            study = Study(method.optimizer, family.scenario, seeds, reaction=method.reaction)
            runs = run_study(study, out, jobs=jobs)
        if len(runs) == len(seeds):
            _ship(runs, path_of(method, family))
    shipped_parts.cache_clear()
    quick_parts.cache_clear()
    page.write_page()
    leaderboard_page.write_page()


def _ship(runs: list[RunResult], path: Path) -> None:
    """The archive drops the best positions, so this is the last chance to check them."""
    if reasons := [reason for reason in verify(runs).reason if reason]:
        raise ValueError(f"{path.name} is not shipped: {reasons[0]}")
    write_atomically(path, encode_part(diagnosed(runs)[0]))
    print(f"Shipped {runs[0].optimizer} on {runs[0].scenario.name}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/reference"), help="the folder of runs")
    parser.add_argument("--jobs", type=int, help="runs at a time; by default one for each core")
    parser.add_argument("--no-run", action="store_true", help="only ship what the folder holds already")
    arguments = parser.parse_args()
    build(arguments.out, arguments.jobs, run=not arguments.no_run)
