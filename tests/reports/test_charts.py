"""The figures show the numbers of the runs."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gmpb_adapters.analysis.grid import arrange
from gmpb_adapters.analysis.ranking import Friedman
from gmpb_adapters.plots import charts
from tests.reports.helpers import ladder, made, series, short


def traced(seed, *traces):
    """A run with these errors after each of the four evaluations of each environment."""
    run = made("a", 1, seed, short(environments=len(traces)))
    records = [replace(record, trace=trace) for record, trace in zip(run.records, traces, strict=True)]
    return replace(run, records=tuple(records))


@pytest.fixture
def grid():
    first = traced(1, [90, 80, 70, 60], [8, 6, 4, 2], [4, 4, 2, 0])
    second = traced(2, [70, 60, 50, 40], [4, 2, 2, 2], [8, 4, 0, 0])
    return arrange([first, second])


def test_the_error_is_the_mean_over_runs_and_the_changes_are_marked(grid):
    (axes,) = charts.error_chart(grid, "f1").axes
    assert_allclose(axes.lines[0].get_xdata(), range(1, 13))
    assert_allclose(axes.lines[0].get_ydata(), [80, 70, 60, 50, 6, 4, 3, 2, 6, 4, 1, 0])
    assert [segment[0, 0] for segment in axes.collections[0].get_segments()] == [4, 8]
    assert axes.get_yscale() == "linear"  # A logarithmic axis would hide the error of 0.


def test_recovery_leaves_out_the_first_environment(grid):
    (axes,) = charts.recovery_chart(grid, "f1").axes
    assert_allclose(axes.lines[0].get_xydata(), [[1, 6], [2, 4], [3, 2], [4, 1]])


def test_many_optimizers_get_a_panel_each():
    figure = charts.error_chart(arrange(ladder("abcde", [short()], 1)), "f1")
    assert [axes.get_title("left") for axes in figure.axes] == list("abcde")
    assert_allclose([axes.lines[0].get_ydata()[-1] for axes in figure.axes], 1.125 * np.arange(1, 6))


def test_a_box_spans_the_quartiles_of_each_indicator():
    figure = charts.box_chart(arrange(series("a", [1, 2, 3, 4, 5])), "f1")
    spans = [sorted(set(axes.patches[0].get_path().vertices[:, 0])) for axes in figure.axes]
    assert spans == [[2, 4], [4, 8]]


@pytest.mark.parametrize("errors", [[1, 2, 3, 4], [1, 2, 3, 4, math.inf, math.inf]])
def test_few_runs_or_an_infinite_error_give_points_and_no_box(errors):
    axes = charts.box_chart(arrange(series("a", errors)), "f1").axes[0]
    assert not axes.patches
    assert_allclose(axes.lines[0].get_xdata(), [1, 2, 3, 4])


def test_the_rank_diagram_joins_each_clique():
    test = Friedman(10, 0.006, 1.35, [["a", "b"], ["b", "c"]])
    (axes,) = charts.rank_chart({"a": 1, "b": 2.25, "c": 2.75}, test).axes
    assert [text.get_text() for text in axes.texts] == ["CD = 1.35", "a (1.00)", "b (2.25)", "c (2.75)"]
    assert [list(line.get_xdata()) for line in axes.lines[-2:]] == [[1, 2.25], [2.25, 2.75]]
