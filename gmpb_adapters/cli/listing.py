"""`gmpb list`: the scenarios, and each family's optimizers by reactions."""

import itertools
from typing import Annotated

import typer

from gmpb_adapters.cli.output import print_table
from gmpb_adapters.optimizers import FAMILIES, family
from gmpb_adapters.optimizers.base import Listing
from gmpb_core.catalog import SCENARIO_NAMES, get_scenario
from gmpb_core.errors import unknown_name
from gmpb_core.reactions import BUILT_IN, REACTIONS

TOPICS = ("scenarios", "optimizers", *FAMILIES)


def list_all(
    topic: Annotated[str | None, typer.Argument(help=f"Only one of: {', '.join(TOPICS)}.")] = None,
) -> None:
    """List the scenarios, and the optimizers with the reactions that work for each."""
    topic = topic.strip().lower() if topic else None
    if topic not in (None, *TOPICS):
        raise unknown_name("topic", topic, TOPICS)
    if topic in (None, "scenarios"):
        figures = ("separable", "variables", "change frequency", "environments", "evaluations")
        print_table("Scenarios", ("name", "groups"), figures, map(_scenario_row, SCENARIO_NAMES))
    for name in FAMILIES:
        if topic in (None, "optimizers", name):
            _print_family(name, family(name).listing())
    if topic != "scenarios":
        print('"auto" marks the reaction that is used unless you choose another with --reaction.')
        print("Options go in brackets, as in 'pymoo:DE(pop_size=50)'. Your own optimizer is module:function.")


def _scenario_row(name: str) -> list[str]:
    scenario = get_scenario(name)
    repeats = [(size, len(list(same))) for size, same in itertools.groupby(scenario.groups)]
    groups = " ".join(f"{size}" if times == 1 else f"{times}x{size}" for size, times in repeats)
    figures = ("separable", "dimension", "change_frequency", "environments", "budget")
    return [name, groups or "-", *(f"{getattr(scenario, figure):,}" for figure in figures)]


def _print_family(name: str, lines: list[Listing]) -> None:
    reactions = [word for word in (*REACTIONS, BUILT_IN) if any(word in line.reactions for line in lines)]
    rows = [[line.name, *(_mark(line, reaction) for reaction in reactions)] for line in lines]
    print_table(f"Optimizers: {name}", ("name", *reactions), (), rows)


def _mark(line: Listing, reaction: str) -> str:
    if reaction == line.auto:
        return "auto"
    return "yes" if reaction in line.reactions else "-"
