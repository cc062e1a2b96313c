"""`comparison.plot(..., ax=ax)` draws into the user's axes, and touches nothing else."""

import io

import pytest
from matplotlib.figure import Figure

from gmpb_adapters import compare
from gmpb_adapters.output.reports.figures import KINDS, OF_ALL_SCENARIOS
from tests.output.reports.helpers import ladder, short


@pytest.fixture(scope="module")
def comparison():
    return compare(ladder([r"$\frac{$", "b", "c"], [short(peaks=p) for p in (3, 4, 5)], 2))


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "parts"])
def test_a_figure_with_one_panel_goes_into_the_given_axes(comparison, kind):
    figure = Figure(figsize=(9, 3))
    other, ax = figure.subplots(1, 2)
    (theirs,) = ax.plot([1], [1], color="red")
    note = ax.text(1, 1, r"$\alpha$")
    before = len(ax.get_children())
    scenario = None if kind in OF_ALL_SCENARIOS else "peaks=3"
    assert comparison.plot(kind, scenario, indicator="e_bbc", ax=ax) is figure
    assert len(ax.get_children()) > before
    assert (figure.axes, figure.legends, tuple(figure.get_size_inches())) == ([other, ax], [], (9, 3))
    assert (other.has_data(), note.get_parse_math()) == (False, True)
    if kind in ("overview", "error", "recovery", "factor"):
        assert [text.get_text() for text in ax.get_legend().texts] == [r"$\frac{$", "b", "c"]
        assert ax.get_legend().legend_handles[0].get_color() != theirs.get_color()
    figure.savefig(io.BytesIO(), format="svg")  # This fails if the first label is read as mathematics.


def test_what_one_axes_cannot_hold_is_refused(comparison):
    axes = Figure().subplots(1, 2)
    with pytest.raises(ValueError, match="this figure has 3 panels"):
        comparison.plot("diagnosis", ax=axes[0])
    assert not axes[0].has_data()
    with pytest.raises(TypeError, match="one matplotlib Axes, not ndarray"):
        comparison.plot(ax=axes)
