"""Parts of an earlier revision stay, marked and apart, until a whole row replaces them."""

from dataclasses import replace

import pandas as pd
import pytest

from benchmarks.reference import build, plan
from gmpb_adapters import RunResult, compare, leaderboard
from gmpb_adapters import archive as reference
from gmpb_adapters.archive.format import read_part
from gmpb_adapters.cli import listing
from gmpb_adapters.comparison import flags
from tests.studies.helpers import gmpb_here

NAME = "baseline:cooperative-es"
PARTS = [
    part
    for part in reference.quick_parts()
    if part.method.optimizer == NAME and part.scenario in plan.QUICK_SUITES["quick"].scenarios
]
OLD = PARTS[0].method
NEW = OLD._replace(revision=OLD.revision + 1)
NEW_RUNS = [RunResult(**vars(run) | {"revision": NEW.revision}) for part in PARTS for run in read_part(part)]


@pytest.fixture(autouse=True)
def archive(tmp_path, monkeypatch):
    """An archive whose only optimizer has a new revision, at quick and at full length."""
    folders = {"QUICK_ARCHIVE": tmp_path / "quick", "ARCHIVE": tmp_path / "full"}
    full = [part for part in reference.shipped_parts() if part.method == OLD]
    for (name, folder), parts in zip(folders.items(), (PARTS, full), strict=True):
        folder.mkdir()
        for part in parts:
            (folder / part.path.name).write_bytes(part.path.read_bytes())
        for module in (plan, reference.runs):
            monkeypatch.setattr(module, name, folder)
    rows = [plan.Row(NEW, {part.family: list(part.seeds) for part in parts}) for parts in (PARTS, full)]
    monkeypatch.setattr(build, "planned_rows", lambda: rows)
    for module in (flags, listing):
        monkeypatch.setattr(module, "AWAITING_NEW_RUNS", {OLD})
    build._parts()
    yield
    reference.quick_parts.cache_clear()
    reference.shipped_parts.cache_clear()


def ship(runs, monkeypatch, folder):
    monkeypatch.setattr(build, "load_runs", lambda out: runs)
    # The shipped runs that stand in for new ones have no best positions to verify.
    monkeypatch.setattr(build, "verify", lambda runs: pd.DataFrame({"reason": []}))
    build.build(folder, jobs=None, run=False)
    build._parts()


def test_a_row_is_swapped_only_when_all_of_its_runs_are_there(monkeypatch, tmp_path):
    ship(NEW_RUNS[:-1], monkeypatch, tmp_path)
    assert [part.method for part in reference.quick_parts()] == [OLD] * 5
    assert leaderboard().outdated.tolist() == [True]
    assert "earlier revision" in gmpb_here("leaderboard").stdout
    ship(NEW_RUNS, monkeypatch, tmp_path)
    assert [part.method for part in reference.quick_parts()] == [NEW] * 5
    assert {part.method for part in reference.shipped_parts()} == {OLD}
    assert leaderboard().outdated.tolist() == [False]
    assert "earlier revision" not in gmpb_here("leaderboard").stdout
    listed = " ".join(gmpb_here("list reference").stdout.split())
    assert "full-length runs are of an earlier" in listed
    assert "quick runs are of an earlier" not in listed


def test_new_runs_stand_apart_from_the_outdated_ones():
    assert leaderboard(NEW_RUNS).set_index("shipped").outdated.to_dict() == {True: True, False: False}
    comparison = compare(NEW_RUNS[:3], reference=NAME)
    assert comparison.summary.runs.tolist() == [3, 3]
    assert sum("earlier revision" in caveat for caveat in comparison.caveats) == 1


@pytest.mark.parametrize(("seed", "revision"), [(12, NEW.revision), (13, OLD.revision)])
def test_a_reference_takes_the_latest_revision_that_has_the_seeds(monkeypatch, tmp_path, seed, revision):
    ship(NEW_RUNS, monkeypatch, tmp_path)
    own = [replace(NEW_RUNS[0], optimizer="mine:search", seed=each) for each in (1, seed)]
    summary = compare(own, reference=NAME).summary.query("shipped")
    assert (summary.revision.tolist(), summary.runs.tolist()) == ([revision], [2])
