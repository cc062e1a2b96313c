"""The tables of docs/reactions.md, from the runs of benchmarks/studies/reactions*.toml.

Given folders of results, it first rewrites reactions.csv, which keeps both indicators of every run.
"""

import argparse
import csv
import statistics
from collections import defaultdict
from pathlib import Path

from benchmarks.reference.markdown import Table, figure, filled, mean_and_error
from gmpb_adapters.analysis.wilcoxon import signed_rank
from gmpb_adapters.optimizers import find_solver
from gmpb_adapters.storage import load_runs
from gmpb_core.options import join_options
from gmpb_core.reactions import DEFAULT_OPTIONS, NamedReaction

RUNS = Path(__file__).with_suffix(".csv")
PAGE = Path(__file__).parents[2] / "docs" / "reactions.md"
TUNING, CHECK = ("modular", "single"), ("f2", "f5")
OPTIMIZERS = (
    *(f"pymoo:{name}" for name in ("GA", "DE", "PSO", "ES", "CMAES", "PatternSearch")),
    *(f"nevergrad:{name}" for name in ("OnePlusOne", "DE", "TwoPointsDE", "RealSpacePSO", "CMA")),
)

Scores = dict[tuple[str, int], float]
"""E_BBC by scenario and seed."""


def write_runs(folders: list[Path]) -> None:
    """Every option is written out, so that a row keeps its meaning if a default changes."""
    with RUNS.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(("optimizer", "reaction", "scenario", "seed", "e_bbc", "offline_error"))
        for run in (run for folder in folders for run in load_runs(folder)):
            word = NamedReaction.parse(run.reaction).word
            reaction = join_options(word, {name: run.details[name] for name in DEFAULT_OPTIONS.get(word, ())})
            writer.writerow(
                (
                    run.optimizer,
                    reaction,
                    run.scenario.name,
                    run.seed,
                    f"{run.e_bbc:.6g}",
                    f"{run.offline_error:.6g}",
                )
            )


def read_scores(scenarios: tuple[str, ...]) -> dict[str, dict[str, Scores]]:
    """By optimizer and reaction."""
    scores: dict[str, dict[str, Scores]] = defaultdict(lambda: defaultdict(dict))
    with RUNS.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            if row["scenario"] in scenarios:
                scores[row["optimizer"]][row["reaction"]][row["scenario"], int(row["seed"])] = float(
                    row["e_bbc"]
                )
    return scores


def auto_of(optimizer: str) -> str:
    """What "auto" stands for, with every option written out."""
    return join_options(*NamedReaction.parse(find_solver(optimizer).auto))


def page_text() -> str:
    """The page as it should be."""
    return filled(PAGE.read_text("utf-8"), {"reactions": _tuning(), "check": _check()})


def _tuning() -> Table:
    scores = read_scores(TUNING)
    words = ("none", "reevaluate", "diversify", "restart", "warm-restart")
    reactions = sorted(
        scores[OPTIMIZERS[0]], key=lambda text: (words.index(NamedReaction.parse(text).word), text)
    )
    yield (
        "optimizer",
        *(
            " ".join([word, *map(str, options.values())])
            for word, options in map(NamedReaction.parse, reactions)
        ),
    )
    for optimizer in OPTIMIZERS:
        cells = {
            reaction: figure(statistics.geometric_mean(runs.values()))
            for reaction, runs in scores[optimizer].items()
        }
        cells[auto_of(optimizer)] = f"**{cells[auto_of(optimizer)]}**"
        yield f"`{optimizer}`", *(cells.get(reaction, "") for reaction in reactions)


def _check() -> Table:
    yield "optimizer", "scenario", "`none`", "`auto`", "seeds on which `auto` is better", "p"
    for scenario in CHECK:
        for optimizer, by_reaction in read_scores((scenario,)).items():
            none, auto = by_reaction["none"], by_reaction[auto_of(optimizer)]
            differences = [auto[key] - none[key] for key in none]
            means = (figure(*mean_and_error(list(runs.values()))) for runs in (none, auto))
            better = f"{sum(each < 0 for each in differences)} of {len(differences)}"
            yield f"`{optimizer}`", scenario, *means, better, f"{signed_rank(differences).p:.2f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    if folders := parser.parse_args().folders:
        write_runs(folders)
    PAGE.write_text(page_text(), "utf-8")
