"""The figures of a comparison, by their kind."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator

from gmpb_adapters.comparison.factors import Factor
from gmpb_adapters.comparison.selection import Selection
from gmpb_adapters.output.plots import charts, curves, diagnosis, factors
from gmpb_adapters.output.plots.style import users_style
from gmpb_adapters.output.reports.exports.latex_text import beyond_pdflatex, escape
from gmpb_adapters.results.caveats import worded
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_adapters.statistics.analysis import Analysis
from gmpb_adapters.statistics.curves import BANDS, Average
from gmpb_adapters.statistics.grid import Grid
from gmpb_adapters.statistics.parts import parts
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name

OF_ONE_SCENARIO = ("error", "recovery", "boxes", "parts", "groups")
OF_ALL_SCENARIOS = ("overview", "scores", "ranks")
OF_THE_PARTS = ("diagnosis", "parts", "groups")
KINDS = (*OF_ALL_SCENARIOS, "factor", "diagnosis", *OF_ONE_SCENARIO)
FigureKey = tuple[str | InstanceFamily, ...]
"""The kind of a figure, followed by its factor and indicator, or by its family of instances."""


def check_figure(kind: str, average: str) -> None:
    """Refuse a kind or an average that does not exist."""
    if kind not in KINDS:
        raise unknown_name("kind of figure", kind, KINDS)
    if average not in BANDS:
        raise unknown_name("average", average, BANDS)


def scenario_figure(
    kind: str,
    selection: Selection,
    family: InstanceFamily,
    average: Average,
    band: bool = True,
    indicator: str | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw one of `OF_ONE_SCENARIO`."""
    labels, grid = selection.labels, selection.grid
    if kind == "boxes":
        return charts.box_chart(selection, family, [indicator] if indicator else [], ax)
    if kind in ("error", "recovery"):
        chart = curves.error_chart if kind == "error" else curves.recovery_chart
        return chart(selection, family, average, band, ax)
    if not (errors := _split_errors(grid, family, by_group=kind == "groups")):
        raise _without_parts(labels[family])
    unknown = [method for method in grid.cells[family] if method not in errors]
    if kind == "parts":
        return diagnosis.parts_chart(labels, errors, unknown, average, band, ax)
    return diagnosis.groups_chart(labels, family.scenario.sizes, errors, unknown, ax)


def indicator_figure(
    kind: str,
    selection: Selection,
    analysis: Analysis,
    average: Average,
    band: bool = True,
    ax: Axes | None = None,
) -> Figure:
    """Draw one of `OF_ALL_SCENARIOS`."""
    if kind == "overview":
        return charts.overview_chart(selection, analysis.indicator, average, band, ax)
    if kind == "scores":
        if not analysis.scoring.scores:
            raise BadValueError(f"there are no scores for {analysis.title}; the comparison's caveats say why")
        return charts.score_chart(selection, analysis, band, ax)
    ranking = analysis.ranking
    if ranking.test is None:
        reason = ranking.reason and worded(ranking.reason)
        raise BadValueError(f"the diagram of ranks needs Friedman's test, and there is none: {reason}")
    return charts.rank_chart(selection.labels.optimizers, ranking.mean_ranks, ranking.test, ax)


def diagnosis_figure(
    selection: Selection, only: InstanceFamily | None = None, ax: Axes | None = None
) -> Figure:
    """Draw each optimizer's E_BBC in its two parts, on one scenario or on all."""
    known = {family: row for family, row in parts(selection.grid).items() if row and only in (None, family)}
    if not known:
        raise _without_parts(selection.labels[only] if only else "any scenario")
    return diagnosis.diagnosis_chart(selection, known, ax)


def all_figures(
    selection: Selection, analyses: Sequence[Analysis], swept: Sequence[Factor], average: Average
) -> Iterator[tuple[FigureKey, Callable[[], Figure]]]:
    """Yield each figure that can be drawn, as its key and the function that draws it."""
    grid = selection.grid
    for analysis in analyses:
        if not any(analysis.summaries.values()):
            continue
        possible = {"scores": analysis.scoring.scores, "ranks": analysis.ranking.test}
        for kind in OF_ALL_SCENARIOS:
            if possible.get(kind, True):
                yield (
                    (kind, analysis.indicator),
                    partial(indicator_figure, kind, selection, analysis, average),
                )
        for factor in swept:
            draw = partial(factors.factor_chart, grid, analysis.indicator, factor, average)
            yield ("factor", factor.name, analysis.indicator), draw
    if any(parts(grid).values()):
        yield ("diagnosis",), partial(diagnosis_figure, selection)
    for family in grid.families:
        scenario = family.scenario
        shows_something = {
            "recovery": scenario.environments > 1,
            "parts": scenario.environments > 1 and _split_errors(grid, family, by_group=False),
            "groups": len(set(scenario.sizes)) > 1 and _split_errors(grid, family, by_group=True),
        }
        for kind in OF_ONE_SCENARIO:
            if shows_something.get(kind, True):
                yield (kind, family), partial(scenario_figure, kind, selection, family, average)


def drawn_for_user(draw: Callable[[], Figure], ax: Axes | None) -> Figure:
    """Draw under the user's own settings: a new figure, or into `ax`, where all else stays as it is."""
    if ax is None:
        with users_style():
            figure = draw()
            _keep_as_typed(figure)
            return figure
    if not isinstance(ax, Axes):
        raise BadTypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    texts, lines = {text: text.get_text() for text in ax.findobj(Text)}, ax.findobj(Line2D)
    # A chart fits its labels to this width, which includes the room that they take beside the axes.
    with matplotlib.rc_context({"figure.figsize": 1.6 * np.divide(ax.bbox.size, ax.figure.dpi)}):
        figure = draw()
        _keep_as_typed(ax, {*lines, *(text for text, old in texts.items() if text.get_text() == old)})
    return figure


def _keep_as_typed(drawn: Figure | Axes, skipped: Collection[Artist] = ()) -> None:
    """Keep every name that was drawn from being read as mathtext or as LaTeX. Numbers are not touched."""
    for text in drawn.findobj(Text):
        if text not in skipped and (
            name := text.get_text()
        ):  # A number is written only as its axis is drawn.
            text.set_parse_math(False)
            if text.get_usetex() and beyond_pdflatex(escape(name)):
                text.set_usetex(False)
            elif text.get_usetex():
                text.set_text(escape(name))
    if matplotlib.rcParams["text.usetex"]:
        for line in drawn.findobj(Line2D):  # A legend of the user's own takes its names from the lines.
            if line not in skipped and not (name := str(line.get_label())).startswith("_"):
                line.set_label(escape(name))
    for axis in (axis for axes in drawn.findobj(Axes) for axis in (axes.xaxis, axes.yaxis)):
        names = [tick.label1.get_text() for tick in axis.get_major_ticks()]
        # An axis writes its labels anew at each drawing, so one with names must learn the escaped ones.
        if any(names) and isinstance(axis.get_major_locator(), FixedLocator):
            axis.set_ticklabels(names)


def _split_errors(grid: Grid, family: InstanceFamily, by_group: bool) -> dict[Method, Array]:
    """Return the errors by run, part, and environment or group, of each method whose runs all have them."""
    found = {}
    for method, runs in grid.cells[family].items():
        diagnoses = (run.diagnosis for run in runs.values() if run.diagnosis)
        known = [
            errors for each in diagnoses if (errors := each.by_group if by_group else each.by_environment)
        ]
        if len(known) == len(runs):
            found[method] = np.array(known)
    return found


def _without_parts(where: str) -> BadValueError:
    return BadValueError(
        f"the two parts of the error are not known on {where}; the comparison's caveats say why"
    )
