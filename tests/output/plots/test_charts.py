"""The figures show the numbers of the runs."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gmpb_adapters.comparison.selection import arrange
from gmpb_adapters.output.plots import charts, curves
from gmpb_adapters.statistics.ranking import Friedman
from tests.output.reports.helpers import family, ladder, made, series, short


def traced(seed, *traces):
    """A run with these errors after each of the four evaluations of each environment."""
    run = made("a", 1, seed, short(environments=len(traces)))
    records = [replace(record, trace=trace) for record, trace in zip(run.records, traces, strict=True)]
    return replace(run, records=tuple(records))


@pytest.fixture
def selection():
    first = traced(1, [90, 80, 70, 60], [8, 6, 4, 2], [4, 4, 2, 0])
    second = traced(2, [70, 60, 50, 40], [4, 2, 2, 2], [8, 4, 0, 0])
    return arrange([first, second])


def test_the_error_is_the_mean_over_runs_and_the_changes_are_marked(selection):
    (axes,) = curves.error_chart(selection, family(environments=3)).axes
    assert_allclose(axes.lines[0].get_xdata(), range(1, 13))
    assert_allclose(axes.lines[0].get_ydata(), [80, 70, 60, 50, 6, 4, 3, 2, 6, 4, 1, 0])
    assert [segment[0, 0] for segment in axes.collections[-1].get_segments()] == [4, 8]
    assert axes.get_yscale() == "linear"  # A logarithmic axis would hide the error of 0.


def test_recovery_leaves_out_the_first_environment(selection):
    (axes,) = curves.recovery_chart(selection, family(environments=3)).axes
    assert_allclose(axes.lines[0].get_xydata(), [[1, 6], [2, 4], [3, 2], [4, 1]])


@pytest.mark.parametrize(
    ("average", "middle", "band"),
    [("mean", 3, [3 - math.sqrt(7 / 3), 3 + math.sqrt(7 / 3)]), ("median", 2, [1.5, 4])],
)
def test_a_band_shows_the_standard_error_or_the_quartiles(average, middle, band):
    selection = arrange(series("a", [1, 2, 6]))
    for chart in (curves.error_chart, curves.recovery_chart):
        (axes,) = chart(selection, family(), average).axes
        end, corners = axes.lines[0].get_xydata()[-1], axes.collections[0].get_paths()[0].vertices
        assert end[1] == middle
        assert_allclose(np.unique(corners[corners[:, 0] == end[0], 1]), band)
    (axes,) = charts.overview_chart(selection, "e_bbc", average).axes
    assert_allclose(axes.collections[0].get_segments()[0][:, 1], band)
    assert not curves.recovery_chart(selection, family(), average, band=False).axes[0].collections


def test_ten_optimizers_share_one_plot_and_differ_without_colour():
    (axes,) = curves.error_chart(arrange(ladder("abcdefghij", [short()], 1)), family()).axes
    assert [line.get_label() for line in axes.lines] == list("abcdefghij")
    assert_allclose([line.get_ydata()[-1] for line in axes.lines], 1.125 * np.arange(1, 11))
    assert len({line.get_marker() for line in axes.lines}) == 10


def test_a_long_run_is_thinned_but_keeps_the_start_and_the_end_of_each_environment():
    (axes,) = curves.error_chart(
        arrange([made("a", 2, 1, short(environments=30, change_frequency=1000))]),
        family(environments=30, change_frequency=1000),
    ).axes
    points = dict(axes.lines[0].get_xydata())
    assert len(points) <= curves.POINTS_IN_A_RUN
    assert {(points[1000 * k + 1], points[1000 * k + 1000]) for k in range(30)} == {(2000, 2)}


@pytest.mark.parametrize(
    ("errors", "scale"), [([1, 5], "linear"), ([1, 50], "log"), ([0, 0.01, 50], "symlog")]
)
def test_errors_that_span_decades_get_a_logarithmic_axis_that_hides_no_zero(errors, scale):
    selection = arrange(made(f"o{place}", error) for place, error in enumerate(errors))
    (axes,) = charts.overview_chart(selection, "e_bbc").axes
    assert axes.get_yscale() == scale
    assert axes.get_ylim()[0] <= min(errors)


def test_the_overview_has_each_optimizer_on_the_scenarios_that_it_ran():
    selection = arrange([made("a", 1), made("a", 2, 1, short("f2")), made("b", 3, 1, short("f2"))])
    (axes,) = charts.overview_chart(selection, "offline_error").axes
    assert [line.get_xydata().round().tolist() for line in axes.lines] == [[[0, 2], [1, 4]], [[1, 6]]]


def test_a_box_spans_the_quartiles_of_each_indicator():
    figure = charts.box_chart(arrange(series("a", [1, 2, 3, 4, 5])), family())
    spans = [list(axes.patches[0].get_bbox().intervalx) for axes in figure.axes]
    assert spans == [[2, 4], [4, 8]]


@pytest.mark.parametrize("errors", [[1, 2, 3, 4], [1, 2, 3, 4, math.inf, math.inf]])
def test_few_runs_or_an_infinite_error_give_points_and_no_box(errors):
    axes = charts.box_chart(arrange(series("a", errors)), family()).axes[0]
    assert not axes.patches
    assert_allclose(axes.lines[0].get_xdata(), [1, 2, 3, 4])


def test_the_rank_diagram_joins_each_clique():
    test = Friedman(10, 0.006, 1.35, [["a", "b"], ["b", "c"]])
    (axes,) = charts.rank_chart({name: name for name in "abc"}, {"a": 1, "b": 2.25, "c": 2.75}, test).axes
    assert [text.get_text() for text in axes.texts] == ["CD = 1.35", "a (1.00)", "b (2.25)", "c (2.75)"]
    assert [list(line.get_xdata()) for line in axes.lines[-2:]] == [[1, 2.25], [2.25, 2.75]]
