"""The tables of docs/reactions.md, from the runs of benchmarks/studies/reactions*.toml.

It first adds the runs of any folders that it is given to reactions.csv.
"""

import argparse
import functools
import statistics
from collections.abc import Iterable, Sequence
from pathlib import Path

from benchmarks.reference.kept_runs import Errors, add_runs, kept_errors
from benchmarks.reference.markdown import Table, figure, filled
from gmpb_adapters.solvers import find_solver
from gmpb_adapters.statistics.wilcoxon import signed_rank
from gmpb_core.adapting.reactions import REACTIONS, NamedReaction

RUNS = Path(__file__).with_suffix(".csv")
PAGE = Path(__file__).parents[2] / "docs" / "reactions.md"
OPTIMIZERS = (
    *(f"pymoo:{name}" for name in ("GA", "DE", "PSO", "ES", "CMAES", "PatternSearch")),
    *(f"nevergrad:{name}" for name in ("OnePlusOne", "DE", "TwoPointsDE", "RealSpacePSO", "CMA")),
)
TUNING, CHECK = ("modular", "single"), ("f2", "f5")
"""The scenarios on which the defaults were chosen, and those on which they were checked."""


def errors_by_reaction(optimizer: str, scenarios: Sequence[str]) -> dict[str, Errors]:
    """Reactions are named as results name them. All must have met the same instances."""
    errors = {
        reaction: chosen
        for (name, reaction), runs in _all_errors().items()
        if name == optimizer and (chosen := {run: runs[run] for run in runs if run[0] in scenarios})
    }
    if len({frozenset(runs) for runs in errors.values()}) > 1:
        raise ValueError(
            f"the reactions of {optimizer} have different seeds; finish the study and add its runs"
        )
    return errors


@functools.cache
def _all_errors() -> dict[tuple[str, str], Errors]:
    return kept_errors(RUNS)


def page_text() -> str:
    """The page as it should be."""
    return filled(PAGE.read_text("utf-8"), {"reactions": _tuning_table(), "check": _check_table()})


def _tuning_table() -> Table:
    rows = {optimizer: errors_by_reaction(optimizer, TUNING) for optimizer in OPTIMIZERS}
    headings = _headings(rows.values())
    yield "optimizer", *headings.values()
    for optimizer, errors in rows.items():
        yield f"`{optimizer}`", *_means(optimizer, errors, headings)


def _check_table() -> Table:
    rows = {
        (name, scenario): errors_by_reaction(name, [scenario]) for name in OPTIMIZERS for scenario in CHECK
    }
    headings = _headings(rows.values())
    yield "optimizer", "scenario", *headings.values(), "`auto` beats `none`", "p"
    for (optimizer, scenario), errors in rows.items():
        if errors:
            auto = errors[find_solver(optimizer).auto]
            differences = [auto[run] - error for run, error in errors["none"].items()]
            wins = f"{sum(difference < 0 for difference in differences)} of {len(differences)}"
            p = f"{signed_rank(differences).p:.2g}"
            yield f"`{optimizer}`", scenario, *_means(optimizer, errors, headings), wins, p


def _headings(rows: Iterable[Iterable[str]]) -> dict[str, str]:
    named = {text: NamedReaction.parse(text) for row in rows for text in row}
    order = sorted(named, key=lambda text: (REACTIONS.index(named[text].word), *named[text].options.values()))
    return {text: " ".join([named[text].word, *map(str, named[text].options.values())]) for text in order}


def _means(optimizer: str, errors: dict[str, Errors], reactions: Iterable[str]) -> list[str]:
    """Geometric means, with that of `auto` in bold."""
    means = {reaction: figure(statistics.geometric_mean(runs.values())) for reaction, runs in errors.items()}
    auto = find_solver(optimizer).auto
    means[auto] = f"**{means[auto]}**"
    return [means.get(reaction, "") for reaction in reactions]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    add_runs(RUNS, parser.parse_args().folders)
    PAGE.write_text(page_text(), "utf-8")
