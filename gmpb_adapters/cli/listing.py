"""`gmpb list`: the scenarios, each family's optimizers by reactions, and the shipped runs."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import Annotated

import typer

from gmpb_adapters.archive import quick_parts, shipped_parts
from gmpb_adapters.archive.outdated import AWAITING_NEW_RUNS
from gmpb_adapters.basics.text import counted, seed_ranges
from gmpb_adapters.labels.departures import departures
from gmpb_adapters.output.reports.console import Block, Table, show
from gmpb_adapters.solvers import FAMILIES, family
from gmpb_adapters.solvers.base import Listing
from gmpb_core.adapting.reactions import BUILT_IN, REACTIONS
from gmpb_core.basics.errors import unknown_name
from gmpb_core.basics.options import without_options
from gmpb_core.scenario.catalog import COMPETITION, LARGE_SCALE, get_scenario

TOPICS = ("scenarios", "optimizers", *FAMILIES, "reference")
SCENARIO_KEY = (
    'The column "groups" gives the size of each group of interacting variables, and 3x5 means three groups '
    "of five. A separable variable belongs to no group. In a competition scenario, all variables form one "
    'group, and "shift" is how far a peak moves at a change. The change frequency is the number of '
    "evaluations in each environment."
)
FIGURES = {
    "variables": "dimension",
    "change frequency": "change_frequency",
    "environments": "environments",
    "evaluations": "budget",
}
OPTIMIZER_KEY = (
    'Each column is a reaction to a change. "yes" means that it works with the optimizer, and "-" that it is '
    'refused. "auto" marks the one that is used unless you choose another with --reaction. An optimizer with '
    f"a {BUILT_IN} reaction answers changes in its own way.",
    "Options go in brackets, as in -o 'pymoo:DE(pop_size=50)' and --reaction 'warm-restart(spread=0.05)'. "
    "Name your own optimizer as module:function.",
)
REFERENCE_KEY = (
    "These runs ship with the library. To compare your own runs with them, use "
    "gmpb report FOLDER --reference all, or give an optimizer's name in place of all."
)


def list_all(
    topic: Annotated[str | None, typer.Argument(help=f"Only one of: {', '.join(TOPICS)}.")] = None,
) -> None:
    """List the scenarios, the optimizers with the reactions that work for each, or the shipped runs."""
    topic = topic.strip().lower() if topic else None
    if topic not in (None, *TOPICS):
        raise unknown_name("topic", topic, TOPICS)
    show(_blocks(topic))


def _blocks(topic: str | None) -> Iterator[Block]:
    if topic in (None, "scenarios"):
        yield from (_large_scale_table(), _competition_table(), SCENARIO_KEY, "")
    if families := [name for name in FAMILIES if topic in (None, "optimizers", name)]:
        yield from (_family_table(name, family(name).listing()) for name in families)
        yield from OPTIMIZER_KEY
    if topic == "reference":
        yield from (_reference_table(), REFERENCE_KEY)
        quick = counted(len({part.method for part in quick_parts()}), "optimizer")
        yield (
            f"Runs of the quick suites are shipped for {quick}. "
            "gmpb leaderboard shows them. --reference takes their names too, but all leaves them out."
        )
        yield from _outdated_notes()
    if topic is None:
        yield "gmpb list reference shows the results that ship with the library."


def _large_scale_table() -> Table:
    rows = []
    for name, (groups, separable) in LARGE_SCALE.items():
        repeats = [(size, len(list(same))) for size, same in itertools.groupby(groups)]
        sizes = " ".join(f"{size}" if times == 1 else f"{times}x{size}" for size, times in repeats)
        rows.append([name, sizes or "-", str(separable), *_figures(name)])
    return Table("Large-scale scenarios", ("name", "groups"), ("separable", *FIGURES), rows)


def _competition_table() -> Table:
    rows = [
        [name, str(peaks), str(shift), *_figures(name)] for name, (peaks, *_, shift) in COMPETITION.items()
    ]
    return Table("Competition scenarios", ("name",), ("peaks", "shift", *FIGURES), rows)


def _figures(name: str) -> list[str]:
    scenario = get_scenario(name)
    return [f"{getattr(scenario, field):,}" for field in FIGURES.values()]


def _family_table(name: str, lines: list[Listing]) -> Table:
    reactions = [word for word in (*REACTIONS, BUILT_IN) if any(word in line.reactions for line in lines)]
    rows = [[line.name, *(_mark(line, reaction) for reaction in reactions)] for line in lines]
    return Table(f"Optimizers: {name}", ("name", *reactions), (), rows)


def _mark(line: Listing, reaction: str) -> str:
    if reaction == without_options(line.auto):
        return f"auto {line.auto.removeprefix(reaction)}".strip()
    return "yes" if reaction in line.reactions else "-"


def _reference_table() -> Table:
    groups = defaultdict(list)
    for method, (scenario, _), seeds, *_ in shipped_parts():
        setting = departures(scenario) or "standard"
        groups[method.optimizer, method.reaction, setting, scenario.generator, seeds].append(scenario.name)
    rows = [
        (optimizer, reaction, _spans(names), setting, generator, seed_ranges(seeds))
        for (optimizer, reaction, setting, generator, seeds), names in groups.items()
    ]
    words = ("optimizer", "reaction", "scenarios", "setting", "generator", "seeds")
    return Table("Shipped runs", words, (), rows, once=("reaction", "setting", "generator", "seeds"))


def _outdated_notes() -> Iterator[str]:
    for kind, parts in (("full-length", shipped_parts()), ("quick", quick_parts())):
        if names := sorted({part.method.optimizer for part in parts if part.method in AWAITING_NEW_RUNS}):
            yield f"Some {kind} runs are of an earlier revision than this release makes: {', '.join(names)}."


def _spans(names: list[str]) -> str:
    """Return scenarios as ranges, such as "f1 to f5, f9"."""
    spans = []
    for suite in (LARGE_SCALE, COMPETITION):
        for present, neighbours in itertools.groupby(suite, names.__contains__):
            first, *rest = neighbours
            if present:
                spans.append(f"{first} to {rest[-1]}" if rest else first)
    return ", ".join(spans)
