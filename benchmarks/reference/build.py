"""Bring the shipped archive into line with benchmarks/studies/reference, and write its page of the manual.

It runs only the parts that the archive lacks, stores each run in a folder so that it can resume, and ships a
part as soon as all of its seeds are there. A part of an older revision, or of no study, is removed.
"""

import argparse
from collections import defaultdict
from pathlib import Path

from benchmarks.reference.page import write_page
from benchmarks.reference.plan import planned_parts
from gmpb_adapters import RunResult, Study, run_study
from gmpb_adapters.reference import shipped_parts
from gmpb_adapters.reference.format import encode_part, part_name
from gmpb_adapters.reference.runs import ARCHIVE
from gmpb_adapters.runs import Identity
from gmpb_adapters.storage import load_runs
from gmpb_adapters.storage.folder import write_atomically


def build(out: Path, jobs: int | None, run: bool) -> None:
    """With `run` false, ship only the parts that `out` holds in full."""
    planned = planned_parts()
    for part in shipped_parts():
        if (part.method, part.family) not in planned:
            part.path.unlink()
    stored: defaultdict[object, list[RunResult]] = defaultdict(list)
    for result in load_runs(out) if out.exists() else ():
        stored[Identity.of(result)[:2]].append(result)
    for (method, family), seeds in planned.items():
        path = ARCHIVE / part_name(method, family)
        if path.exists():
            continue
        runs = [result for result in stored[method, family] if result.seed in seeds]
        if len(runs) < len(seeds) and run:
            study = Study(method.optimizer, family.scenario, seeds, reaction=method.reaction)
            runs = run_study(study, out, jobs=jobs)
        if len(runs) == len(seeds):
            write_atomically(path, encode_part(runs))
            print(f"Shipped {method.optimizer} on {family.scenario.name}.")
    shipped_parts.cache_clear()
    write_page()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/reference"), help="the folder of runs")
    parser.add_argument("--jobs", type=int, help="runs at a time; by default one for each core")
    parser.add_argument("--no-run", action="store_true", help="only ship what the folder holds already")
    arguments = parser.parse_args()
    build(arguments.out, arguments.jobs, run=not arguments.no_run)
