"""The figure of an indicator against a factor."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gmpb_adapters import compare
from tests.output.reports.helpers import made, series, short


def points(axes):
    return {line.get_label(): line.get_xydata().tolist() for line in axes.lines}


def test_each_optimizer_has_a_line_and_a_band_in_the_order_of_the_values():
    runs = [run for s in (5, 1, 2) for run in series("a", [s, s + 2], short(shift_severity=s))]
    runs += [made("b", 7, 1, short(shift_severity=s), offline=3) for s in (1, 5)]
    (axes,) = compare(runs).plot("factor").axes
    assert_allclose(points(axes)["a"], [[1, 2], [2, 3], [5, 6]])
    assert_allclose(points(axes)["b"], [[1, 7], [2, math.nan], [5, 7]])
    corners = axes.collections[0].get_paths()[0].vertices
    assert_allclose(np.unique(corners[corners[:, 0] == 5, 1]), [5, 7])
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("shift_severity", "E_BBC (mean)")
    (axes,) = compare(runs).plot("factor", indicator="offline_error", band=False).axes
    assert (points(axes)["b"][0], list(axes.collections)) == ([1, 3], [])


def test_a_grid_has_a_panel_for_each_value_of_the_other_factor():
    runs = [made("a", p + s, 1, short(peaks=p, shift_severity=s)) for p in (5, 10, 50) for s in (1, 2)]
    figure = compare(runs).plot("factor", factor="peaks")
    assert {axes.get_title(): points(axes)["a"] for axes in figure.axes} == {
        "shift_severity=1": [[5, 6], [10, 11], [50, 51]],
        "shift_severity=2": [[5, 7], [10, 12], [50, 52]],
    }
    assert figure.axes[0].get_xscale() == "log"


def test_the_dimension_joins_the_scenarios_of_one_structure():
    runs = [made("a", k, 1, short(f"f{k}")) for k in (1, 6, 11)]
    (axes,) = compare(runs).plot("factor", factor="dimension").axes
    assert points(axes) == {"a": [[50, 1], [100, 6], [200, 11]]}


def test_an_option_whose_values_are_words_has_them_as_ticks():
    runs = [made(f"test:a(rule='{rule}')", error) for rule, error in (("best", 1), ("random", 4))]
    (axes,) = compare(runs).plot("factor").axes
    assert points(axes) == {"test:a": [[0, 1], [1, 4]]}
    assert [label.get_text() for label in axes.get_xticklabels()] == ["best", "random"]


def test_another_kind_of_figure_refuses_a_factor():
    with pytest.raises(ValueError, match="'overview' takes no factor"):
        compare(made("a", 1)).plot(factor="peaks")
