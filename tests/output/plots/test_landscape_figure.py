"""`plot_landscape`, and the programs of docs/benchmark.md."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

from gmpb_adapters import Benchmark, Scenario, plot_landscape
from tests.pages import ROOT, examples

WIDE = Scenario(groups=(2,), separable=1, bounds=(100, 300))


def test_a_curve_has_the_landscapes_values_and_costs_no_evaluation():
    benchmark, axes = Benchmark(WIDE, 1), Figure().add_subplot()
    assert plot_landscape(benchmark, [2], resolution=5, ax=axes) is axes.figure
    x, y = axes.lines[0].get_data()
    points = np.tile(benchmark.landscape.optimum_position, (5, 1))
    points[:, 2] = x
    assert_allclose(y, benchmark.landscape.evaluate(points))
    assert (x[0], x[-1], benchmark.evaluations) == (100, 300, 0)


def test_bounds_may_leave_the_optimum_out():
    axes = plot_landscape(Benchmark(WIDE, 1).landscape, bounds=(0, 10), resolution=5).axes[0]
    assert (axes.get_xlim(), axes.get_ylim(), len(axes.lines)) == ((0, 10), (0, 10), 0)


def test_a_surface_makes_its_own_axes():
    assert plot_landscape(Benchmark(WIDE, 1), kind="surface", resolution=4).axes[0].name == "3d"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"landscape": "f1"}, "expected a Landscape"),
        ({"landscape": Benchmark(WIDE, 1).landscape}, r"give bounds=\(low, high\)"),
        ({"variables": 1}, "must be a list"),
        ({"variables": [0, 3]}, "from 0 to 2"),
        ({"variables": [0.5]}, "whole number"),
        ({"bounds": (1, 1)}, "low < high"),
        ({"kind": "contours"}, "did you mean 'contour'"),
        ({"resolution": 1001}, "at most 1,000"),
        ({"kind": "surface", "ax": Figure().add_subplot()}, "projection='3d'"),
        ({"ax": Figure()}, "one of matplotlib's Axes"),
    ],
)
def test_bad_input_is_refused(options, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        plot_landscape(**{"landscape": Benchmark(WIDE, 1), "resolution": 3} | options)


def test_the_programs_of_the_page_draw_its_pictures(tmp_path, monkeypatch, capsys):
    saved, names = [], {}
    monkeypatch.setattr(Figure, "savefig", lambda _, name, **__: saved.append(name))
    exec("".join(examples("docs/benchmark.md#landscapes-in-pictures")), names)
    assert saved
    assert all((ROOT / "docs" / "images" / name).is_file() for name in saved)
    assert capsys.readouterr().out == "4510953499852800\n"
    symmetric, asymmetric = (names["peak"](tau=0.3, eta=eta) for eta in ((10,) * 4, (0, 5, 10, 15)))
    assert symmetric.evaluate([7, 20]) == symmetric.evaluate([-7, -20])
    assert asymmetric.evaluate([7, 20]) != asymmetric.evaluate([-7, -20])
