"""In every kind of figure, a label stays text, inside the figure and clear of all others."""

import io
import itertools
import shutil
import subprocess

import matplotlib
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from gmpb_adapters import compare
from gmpb_adapters.output.plots.layout import lay_out_once
from gmpb_adapters.output.plots.style import NARROW, WIDE
from gmpb_adapters.output.reports.figures import KINDS, OF_ONE_SCENARIO
from tests.output.reports.helpers import ladder, made, short

MARKUP = "R&D $5% #2_$"


def plotted(comparison, kind, scenario):
    arguments = {"scenario": scenario} if kind in OF_ONE_SCENARIO else {}
    return comparison.plot(kind, **arguments, factor="peaks" if kind == "factor" else None)


def drawn(figure):
    """Each text that drawing the figure prints, with its box."""
    canvas, boxes, draw = FigureCanvasAgg(figure), {}, Text.draw

    def note(text, renderer):
        if text.get_visible() and text.get_text():
            boxes[text] = text.get_window_extent(renderer).padded(-1)
        draw(text, renderer)

    canvas.draw()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", note)
        canvas.draw()
    return boxes


@pytest.fixture(scope="module")
def crowded():
    scenarios = [short("f11", peaks=p, shift_severity=s) for p in (5, 6, 1000) for s in (1, 20)]
    names = [f"cooperative:nevergrad:TwoPointsDE(popsize={size},true_groups=True)" for size in range(4)]
    runs = [
        made(f"test:o{place}", 1e-3 * 30**place * seed, seed, scenario, label=name)
        for place, name in enumerate([*names, "W" * 30])
        for scenario in scenarios
        for seed in (1, 2)
    ]
    return compare(runs), scenarios[0]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("on_the_page", [False, True], ids=["paper", "phone"])
def test_no_label_overlaps_another_or_leaves_the_figure(crowded, kind, on_the_page):
    comparison, scenario = crowded
    with matplotlib.rc_context({"figure.figsize": (NARROW if on_the_page else WIDE, 3)}):
        figure = plotted(comparison, kind, scenario)
    if on_the_page:
        figure.set_layout_engine("tight")
        figure.set_layout_engine("none")
        lay_out_once(figure)
    boxes = drawn(figure)
    assert [(a, b) for a, b in itertools.combinations(boxes, 2) if boxes[a].overlaps(boxes[b])] == []
    assert [text for text, box in boxes.items() if figure.bbox.count_contains(box.corners()) < 4] == []


@pytest.fixture(scope="module")
def marked_up():
    scenarios = [short(peaks=p, shift_severity=s, label=f"{MARKUP}{p}{s}") for p in (5, 6) for s in (1, 2)]
    runs = ladder([MARKUP, "b", "c"], scenarios, 2)
    return compare(runs, indicators={f"my {MARKUP}": lambda run: run.e_bbc}), scenarios[0]


@pytest.mark.parametrize("kind", KINDS)
def test_under_usetex_every_label_is_escaped(marked_up, kind):
    with matplotlib.rc_context({"text.usetex": True}):
        figure = plotted(marked_up[0], kind, marked_up[1])
    names = [text.get_text() for text in figure.findobj(Text)]
    names += [line.get_label() for axes in figure.axes for line in axes.lines]
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        names += axis.get_major_formatter().format_ticks(axis.get_ticklocs())
    assert any(r"R\&D \$5\% \#2\_\$" in name for name in names)
    assert not any("R&D" in name or "E_BBC" in name for name in names)


def has_usetex():
    programs = all(map(shutil.which, ["latex", "dvipng", "kpsewhich"]))
    return programs and subprocess.run(["kpsewhich", "sfss0900.pfb"], capture_output=True).returncode == 0


@pytest.mark.skipif(not has_usetex(), reason="needs latex, dvipng and the fonts of cm-super")
@pytest.mark.filterwarnings("ignore:Glyph")
def test_latex_draws_markup_and_is_spared_other_scripts():
    with matplotlib.rc_context({"text.usetex": True}):
        figure = compare(ladder([MARKUP, "差分"], [short()], 1), indicators="e_bbc").plot("boxes")
        figure.savefig(io.BytesIO(), format="png")
    assert [label.get_usetex() for label in figure.axes[0].get_yticklabels()] == [True, False]


def test_mathtext_sets_the_numbers_and_a_later_title_but_no_label(marked_up):
    with matplotlib.rc_context({"axes.formatter.use_mathtext": True}):
        figure = marked_up[0].plot("boxes", marked_up[1])
        figure.axes[0].set_title(r"$\alpha$")
        parsed = {text.get_text(): text.get_parse_math() for text in drawn(figure)}
    assert parsed[MARKUP] is False
    assert parsed[r"$\alpha$"] is True
    assert {math for text, math in parsed.items() if "mathdefault" in text} == {True}
