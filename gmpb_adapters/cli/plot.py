"""`gmpb plot`: a picture of a landscape, or an animation of a run."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import StrEnum, auto
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from gmpb_adapters.basics.text import visible
from gmpb_adapters.cli.assignments import scenario_from
from gmpb_adapters.cli.errors import RUN_FAILED
from gmpb_adapters.cli.options import Generator
from gmpb_adapters.cli.output import finish, refuse_unless, tell
from gmpb_adapters.labels.departures import departures
from gmpb_adapters.output import files
from gmpb_adapters.output.plots.landscape_figure import MOST_TICKS
from gmpb_adapters.output.plots.slices import Slice, slices
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.runs.making import run
from gmpb_adapters.runs.watching import watch
from gmpb_core.basics.errors import BadValueError, IncompleteRunError
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.scenario.catalog import SCENARIO_NAMES
from gmpb_core.scenario.scenario import NATIVE, Scenario

MOST_FRAMES = 200
FRAMES_PER_ENVIRONMENT = 10
WATCHED_ENVIRONMENTS, WATCHED_FREQUENCY = 5, 5000
"""Unless the user sets them, a watched run is cut to these, so that it ends within a minute."""
MOST_WATCHED_FREQUENCY = 10**7
"""A watched run keeps 24 bytes for each evaluation of the present environment."""


class Kind(StrEnum):
    SURFACE = auto()
    CONTOUR = auto()
    BOTH = auto()
    INTERACTIONS = auto()


def plot(
    scenario: Annotated[str, Argument(help="A name such as f1, or custom with --set groups=2.")],
    seed: Annotated[int, Option(metavar="N", min=0, help="Picks the instance.")] = 1,
    optimizer: Annotated[
        str | None,
        Option("--optimizer", "-o", metavar="NAME", help="Watch a run of this optimizer, such as pymoo:DE."),
    ] = None,
    reaction: Annotated[
        str | None, Option(metavar="NAME", help="What the optimizer does at a change. By default auto.")
    ] = None,
    detection: Annotated[
        str | None, Option(metavar="NAME", help="How it notices one: informed (the default) or sentinel.")
    ] = None,
    kind: Annotated[
        Kind | None,
        Option(case_sensitive=False, help="What to draw. By default both, and for a run the contour."),
    ] = None,
    variables: Annotated[
        str | None,
        Option(metavar="I,J", help="One or two variables, from 0. By default two of the smallest group."),
    ] = None,
    environment: Annotated[
        int, Option(metavar="N", min=0, help="The environment to draw, or to animate from.")
    ] = 0,
    animate: Annotated[bool, Option("--animate", help="Write a GIF with a frame per environment.")] = False,
    assignments: Annotated[
        list[str] | None,
        Option("--set", metavar="FIELD=VALUE", help="Replace a field of the scenario. Repeatable."),
    ] = None,
    challenging: Annotated[bool, Option("--challenging", help="The paper's challenging setting.")] = False,
    generator: Generator = None,
    resolution: Annotated[
        int, Option(metavar="N", min=3, max=MOST_TICKS, help="Points along each variable.")
    ] = 150,
    dpi: Annotated[int, Option(metavar="N", min=20, max=600, help="Pixels per inch.")] = 120,
    out: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="A png, pdf, svg, jpg or gif file. By default landscape.png, landscape.gif or run.gif.",
        ),
    ] = None,
) -> None:
    """Draw a landscape, or watch an optimizer run on it.

    The picture is a slice through one or two variables, with the others at the optimum. For example:

    gmpb plot cec2025-f2 --optimizer pymoo:DE --reaction diversify --out run.gif

    A watched run has 5 environments of at most 5,000 evaluations, unless you give --set environments=N or
    --set change_frequency=N.
    """
    from gmpb_adapters.output.plots import landscapes

    watching, sliced = optimizer is not None, kind != Kind.INTERACTIONS
    refuse_unless(watching, "--optimizer", reaction=reaction, detection=detection)
    refuse_unless(kind in (None, Kind.CONTOUR), "a contour; leave out --kind", optimizer=optimizer)
    changes = [*(assignments or ()), *([f"generator={generator}"] if generator else ())]
    chosen = scenario_from(scenario, changes, challenging)
    default = Path("run.gif" if watching else "landscape.gif" if animate else "landscape.png")
    path = files.checked_file(out) if out else files.checked_default(default)
    animate = animate or watching or path.suffix.lower() == ".gif"
    landscapes.check_suffix(path, animate)
    refuse_unless(sliced, "a surface or a contour", animate=animate or None, variables=variables)
    if watching:
        chosen = _short_enough_to_watch(chosen, changes, environment)
    title = f"{_title(chosen)}, seed {seed}"
    if sliced:
        environments = range(environment, chosen.environments if animate else environment + 1)
        if len(environments) > MOST_FRAMES:
            raise BadValueError(f"an animation has at most {MOST_FRAMES} frames; use --set environments=N")
        pieces = list(slices(chosen, seed, environments, _indices(variables), resolution))
    if watching:
        make_run = functools.partial(
            run, optimizer, chosen, seed, reaction or "auto", detection or "informed"
        )
        _save_run(make_run, pieces, title, path, dpi)
    elif sliced:
        views = (Kind.SURFACE, Kind.CONTOUR) if kind in (None, Kind.BOTH) else (str(kind),)
        landscapes.save_slices(pieces, views, title, path, dpi)
    else:
        landscapes.save_interactions(Benchmark(chosen, seed).landscape, title, path, dpi)
    finish(path)


def _short_enough_to_watch(scenario: Scenario, assignments: Sequence[str], first: int) -> Scenario:
    """Cut the number and the length of the environments, except where the user has set them."""
    given = {assignment.partition("=")[0].strip() for assignment in assignments}
    limits = {"environments": first + WATCHED_ENVIRONMENTS, "change_frequency": WATCHED_FREQUENCY}
    cuts: dict[str, Any] = {
        field: limit
        for field, limit in limits.items()
        if field not in given and getattr(scenario, field) > limit
    }
    short = replace(scenario, **cuts)
    if short.change_frequency > MOST_WATCHED_FREQUENCY:
        raise BadValueError(f"a watched run has a change_frequency of at most {MOST_WATCHED_FREQUENCY:,}")
    if cuts:
        whole = " ".join(f"--set {field}={getattr(scenario, field)}" for field in cuts)
        tell(f"Note: This is a shortened run. For the whole one, add {whole}.")
    return short


def _save_run(
    make_run: Callable[[], RunResult], pieces: Sequence[Slice], title: str, path: Path, dpi: int
) -> None:
    from gmpb_adapters.output.plots.watched_runs import save_run

    variables = pieces[0].variables
    try:
        result, steps = watch(make_run, variables, min(FRAMES_PER_ENVIRONMENT, MOST_FRAMES // len(pieces)))
    except IncompleteRunError as error:
        tell(f"error: {error}")
        raise Exit(RUN_FAILED) from error
    files.refuse_input(path, None)
    remark = _remark_on_slice(result, variables)
    save_run(result, steps, pieces, title, remark, path, dpi)
    if remark:
        tell(f"Note: {remark}")
    print(
        f"{visible(result.optimizer)} with the reaction {visible(result.reaction)} on {title}: "
        f"E_BBC {result.e_bbc:.6g}, offline error {result.offline_error:.6g}"
    )


def _remark_on_slice(result: RunResult, variables: Sequence[int]) -> str:
    """Return what the picture leaves out, if the scenario has more variables than it shows."""
    dimension = result.scenario.dimension
    if dimension == len(variables):
        return ""
    groups = Benchmark(result.scenario, result.seed).landscape.groups
    own = [group for group in groups if set(variables) <= set(group) and 1 < len(group) < dimension]
    within = f", in one group of {len(own[0])}" if own else ""
    return (
        f"This is a slice through the optimum along {len(variables)} of the {dimension} variables{within}. "
        "The points are projected onto it, and the error is that of all variables."
    )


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
