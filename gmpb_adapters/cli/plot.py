"""`gmpb plot`: a picture of a landscape."""

from enum import StrEnum, auto
from pathlib import Path
from typing import Annotated

import typer

from gmpb_adapters.basics.text import visible
from gmpb_adapters.cli.assignments import scenario_from
from gmpb_adapters.cli.options import Generator
from gmpb_adapters.cli.output import finish, refuse_unless
from gmpb_adapters.labels.departures import departures
from gmpb_adapters.output import files
from gmpb_adapters.output.plots.slices import slices
from gmpb_core.basics.errors import BadValueError
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.scenario.catalog import SCENARIO_NAMES
from gmpb_core.scenario.scenario import NATIVE, Scenario

MOST_FRAMES = 200


class Kind(StrEnum):
    SURFACE = auto()
    CONTOUR = auto()
    BOTH = auto()
    INTERACTIONS = auto()


def plot(
    scenario: Annotated[str, typer.Argument(help="A name such as f1, or custom with --set groups=2.")],
    seed: Annotated[int, typer.Option(min=0, help="Picks the instance.")] = 1,
    kind: Annotated[Kind, typer.Option(case_sensitive=False, help="What to draw.")] = Kind.BOTH,
    variables: Annotated[
        str | None,
        typer.Option(metavar="I,J", help="One or two, from 0 (default: two of the smallest group)."),
    ] = None,
    environment: Annotated[int, typer.Option(min=0, help="The one to draw, or to animate from.")] = 0,
    animate: Annotated[bool, typer.Option("--animate", help="A GIF with a frame per environment.")] = False,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="FIELD=VALUE", help="Replace a field of the scenario. Repeatable."),
    ] = None,
    challenging: Annotated[bool, typer.Option("--challenging", help="The paper's harder setting.")] = False,
    generator: Generator = None,
    resolution: Annotated[int, typer.Option(min=3, max=1000, help="Points along each variable.")] = 150,
    dpi: Annotated[int, typer.Option(min=20, max=600, help="Pixels per inch.")] = 120,
    out: Annotated[
        Path | None, typer.Option(help="A png, pdf, svg, jpg or gif file (default: landscape.png or .gif).")
    ] = None,
) -> None:
    """Draw a landscape through one or two variables, with the others at the optimum."""
    from gmpb_adapters.output.plots import landscapes

    changes = [*(assignments or ()), *([f"generator={generator}"] if generator else ())]
    chosen = scenario_from(scenario, changes, challenging)
    default = Path("landscape.gif" if animate else "landscape.png")
    path = files.checked_file(out) if out else files.checked_default(default)
    animate = animate or path.suffix.lower() == ".gif"
    landscapes.check_suffix(path, animate)
    title = f"{_title(chosen)}, seed {seed}"
    sliced = kind != Kind.INTERACTIONS
    refuse_unless(sliced, "a surface or a contour", animate=animate or None, variables=variables)
    if not sliced:
        landscapes.save_interactions(Benchmark(chosen, seed).landscape, title, path, dpi)
    else:
        environments = range(environment, chosen.environments if animate else environment + 1)
        if len(environments) > MOST_FRAMES:
            raise BadValueError(f"an animation has at most {MOST_FRAMES} frames; use --set environments=N")
        pieces = list(slices(chosen, seed, environments, _indices(variables), resolution))
        views = (Kind.SURFACE, Kind.CONTOUR) if kind == Kind.BOTH else (kind,)
        landscapes.save_slices(pieces, views, title, path, dpi)
    finish(path)


def _title(scenario: Scenario) -> str:
    if scenario.label:
        return visible(scenario.label)
    if scenario.name in SCENARIO_NAMES:
        changes = departures(scenario, with_generator=True)
    else:
        changes = "" if scenario.generator == NATIVE else f"generator={scenario.generator}"
    return visible(f"{scenario.name} ({changes})" if changes else scenario.name)


def _indices(variables: str | None) -> list[int] | None:
    if variables is None:
        return None
    try:
        return [int(word) for word in variables.split(",")]
    except ValueError as error:
        raise BadValueError(f"cannot read --variables {variables!r}; write it like 0,7") from error
