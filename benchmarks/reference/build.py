"""Bring the shipped archive into line with benchmarks/studies/reference, and write its pages of the manual.

It runs only the parts that the archive lacks, and stores each run in a folder so that it can resume. A row,
which is one optimizer in one study file, is shipped as soon as all of its runs are there. Its parts of an
earlier revision stay until then, so that no row mixes revisions. A part of no study is removed.
"""

import argparse
from collections.abc import Mapping
from pathlib import Path

from benchmarks.reference.pages import write_pages
from benchmarks.reference.plan import Row, path_of, planned_rows
from gmpb_adapters import RunResult, Study, run_study, verify
from gmpb_adapters.archive import ShippedPart, quick_parts, shipped_parts
from gmpb_adapters.archive.format import encode_part
from gmpb_adapters.archive.outdated import AWAITING_NEW_RUNS
from gmpb_adapters.comparison.diagnosis import diagnosed
from gmpb_adapters.results.atomic import write_atomically
from gmpb_adapters.results.folder import load_runs
from gmpb_adapters.results.identity import Identity, InstanceFamily


def build(out: Path, jobs: int | None, run: bool) -> None:
    """Update the archive. With `run` false, ship only the rows that `out` holds in full."""
    rows = planned_rows()
    for part in _parts():
        if not any(_is_for(part, row) for row in rows):
            part.path.unlink()
    stored = {Identity.of(result): result for result in (load_runs(out) if out.exists() else ())}
    for row in rows:
        lacking = {each: seeds for each, seeds in row.seeds.items() if not path_of(row.method, each).exists()}
        wanted = [Identity(row.method, each, seed) for each, seeds in lacking.items() for seed in seeds]
        for family, seeds in lacking.items() if run else ():
            study = Study(row.method.optimizer, family.scenario, seeds, reaction=row.method.reaction)
            stored |= {Identity.of(result): result for result in run_study(study, out, jobs=jobs)}
        if wanted and all(identity in stored for identity in wanted):
            _ship(row, {each: [stored[key] for key in wanted if key.family == each] for each in lacking})


def _parts() -> tuple[ShippedPart, ...]:
    """Return what the archive holds now."""
    shipped_parts.cache_clear()
    quick_parts.cache_clear()
    return shipped_parts() + quick_parts()


def _is_for(part: ShippedPart, row: Row) -> bool:
    """Whether the part belongs to the row, in its revision or in another."""
    return part.method._replace(revision=row.method.revision) == row.method and part.family in row.seeds


def _ship(row: Row, runs: Mapping[InstanceFamily, list[RunResult]]) -> None:
    """Write the row's new parts, and remove those that they replace."""
    files = {path_of(row.method, family): _encoded(own) for family, own in runs.items()}
    for path, content in files.items():
        write_atomically(path, content)
    for part in _parts():
        if _is_for(part, row) and part.method != row.method:
            part.path.unlink()
    print(f"Shipped {row.method.optimizer} on {', '.join(family.scenario.name for family in runs)}.")


def _encoded(runs: list[RunResult]) -> bytes:
    """Return a part's file. It drops the best positions, so this is the last chance to check them."""
    if reasons := [reason for reason in verify(runs).reason if reason]:
        raise ValueError(f"{runs[0].optimizer} on {runs[0].scenario.name} is not shipped: {reasons[0]}")
    return encode_part(diagnosed(runs)[0])


def _write_pages() -> None:
    for method in sorted(AWAITING_NEW_RUNS - {part.method for part in _parts()}):
        print(f"No outdated part of {method.optimizer} is left; remove it from AWAITING_NEW_RUNS.")
    write_pages()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/reference"), help="the folder of runs")
    parser.add_argument("--jobs", type=int, help="runs at a time; by default one for each core")
    parser.add_argument("--no-run", action="store_true", help="only ship what the folder holds already")
    arguments = parser.parse_args()
    build(arguments.out, arguments.jobs, run=not arguments.no_run)
    _write_pages()
