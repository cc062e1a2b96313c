"""Runs on tuning seeds, which stay out of the archive. A CSV file keeps both indicators of each."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from gmpb_adapters.results.folder import load_runs
from gmpb_core.adapting.reactions import DEFAULT_OPTIONS, NamedReaction
from gmpb_core.basics.options import join_options

COLUMNS = ("optimizer", "reaction", "scenario", "seed", "e_bbc", "offline_error")

Errors = dict[tuple[str, str], float]
"""E_BBC by scenario and seed."""


def add_runs(file: Path, folders: Iterable[Path]) -> None:
    """Add the folders' runs. A reaction's options are written out, in case a default changes."""
    rows = {tuple(row[:4]): row for row in _rows(file)}
    for run in (run for folder in folders for run in load_runs(folder)):
        word = NamedReaction.parse(run.reaction).word
        reaction = join_options(word, {name: run.details[name] for name in DEFAULT_OPTIONS.get(word, ())})
        key = run.optimizer, reaction, run.scenario.name, str(run.seed)
        rows[key] = [*key, f"{run.e_bbc:.6g}", f"{run.offline_error:.6g}"]
    with file.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows([COLUMNS, *sorted(rows.values())])


def kept_errors(file: Path) -> dict[tuple[str, str], Errors]:
    """Return the errors of each optimizer and reaction, which are named as results name them."""
    errors: defaultdict[tuple[str, str], Errors] = defaultdict(dict)
    for optimizer, reaction, scenario, seed, e_bbc, _ in _rows(file):
        errors[optimizer, str(NamedReaction.parse(reaction))][scenario, seed] = float(e_bbc)
    return dict(errors)


def _rows(file: Path) -> list[list[str]]:
    with file.open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))[1:]
