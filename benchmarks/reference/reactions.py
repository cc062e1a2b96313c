"""The table of docs/reactions.md, from the runs of benchmarks/studies/reactions.toml.

It first adds the runs of any folders that it is given to reactions.csv, which keeps both indicators of
each run. The table takes the seeds that are complete there.
"""

import argparse
import csv
import statistics
from collections import Counter, defaultdict
from pathlib import Path

from benchmarks.reference.markdown import Table, figure, filled
from gmpb_adapters.optimizers import find_solver
from gmpb_adapters.storage import load_runs
from gmpb_core.options import join_options
from gmpb_core.reactions import DEFAULT_OPTIONS, REACTIONS, NamedReaction

RUNS = Path(__file__).with_suffix(".csv")
PAGE = Path(__file__).parents[2] / "docs" / "reactions.md"
COLUMNS = ("optimizer", "reaction", "scenario", "seed", "e_bbc", "offline_error")
OPTIMIZERS = (
    *(f"pymoo:{name}" for name in ("GA", "DE", "PSO", "ES", "CMAES", "PatternSearch")),
    *(f"nevergrad:{name}" for name in ("OnePlusOne", "DE", "TwoPointsDE", "RealSpacePSO", "CMA")),
)


def add_runs(folders: list[Path]) -> None:
    """Every option is written out, so that a row keeps its meaning if a default changes."""
    rows = {tuple(row[:4]): row for row in _rows()}
    for run in (run for folder in folders for run in load_runs(folder)):
        word = NamedReaction.parse(run.reaction).word
        reaction = join_options(word, {name: run.details[name] for name in DEFAULT_OPTIONS.get(word, ())})
        key = run.optimizer, reaction, run.scenario.name, str(run.seed)
        rows[key] = [*key, f"{run.e_bbc:.6g}", f"{run.offline_error:.6g}"]
    with RUNS.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([COLUMNS, *sorted(rows.values())])


def page_text() -> str:
    """The page as it should be."""
    return filled(PAGE.read_text("utf-8"), {"reactions": _table()})


def _rows() -> list[list[str]]:
    with RUNS.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]


def _table() -> Table:
    rows, errors = _rows(), defaultdict(list)
    runs_of_seed = Counter(row[3] for row in rows)
    for optimizer, reaction, _, seed, e_bbc, _ in rows:
        if runs_of_seed[seed] == max(runs_of_seed.values()):
            errors[optimizer, reaction].append(float(e_bbc))
    named = {text: NamedReaction.parse(text) for _, text in errors}
    reactions = sorted(named, key=lambda text: (REACTIONS.index(named[text].word), text))
    yield (
        "optimizer",
        "`auto`",
        *(" ".join([named[text].word, *map(str, named[text].options.values())]) for text in reactions),
    )
    for optimizer in OPTIMIZERS:
        cells = (errors[optimizer, reaction] for reaction in reactions)
        means = (figure(statistics.geometric_mean(cell)) if cell else "" for cell in cells)
        yield f"`{optimizer}`", find_solver(optimizer).auto, *means


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    add_runs(parser.parse_args().folders)
    PAGE.write_text(page_text(), "utf-8")
