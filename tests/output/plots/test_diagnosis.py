"""The figures of the two parts of the error."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gmpb_adapters import Scenario, compare
from gmpb_core.landscape.diagnosis import Diagnosis, ErrorParts
from tests.output.reports.helpers import made, short

SCENARIO = Scenario(groups=(3, 2, 3), environments=2, change_frequency=4)


def split(seed, by_environment, by_group):
    diagnosis = Diagnosis(
        ErrorParts(*np.array(by_environment, float)), ErrorParts(*np.array(by_group, float))
    )
    return made("a", 10, seed, SCENARIO, diagnosis=diagnosis)


@pytest.fixture(scope="module")
def comparison():
    first = split(1, [[1, 3], [9, 7]], [[1, 0, 1], [2, 4, 2]])
    second = split(2, [[3, 9], [7, 1]], [[2, 2, 2], [1, 0, 3]])
    return compare([first, second])


def test_each_scenario_has_a_bar_in_two_parts_for_each_optimizer():
    runs = [
        made("a", 5, wrong_peak=4),
        made("b", 9, wrong_peak=2),
        made("b", 3, 1, short("f2"), wrong_peak=1),
    ]
    bars = {
        axes.get_title(): [(round(bar.get_center()[1]), *bar.get_bbox().intervalx) for bar in axes.patches]
        for axes in compare(runs).plot("diagnosis").axes
    }
    assert bars == {"f1": [(0, 0, 4), (1, 0, 2), (0, 4, 5), (1, 2, 9)], "f2": [(1, 0, 1), (1, 1, 3)]}
    assert [axes.get_title() for axes in compare(runs).plot("diagnosis", "f2").axes] == ["f2"]


def test_each_part_is_averaged_over_the_runs_in_each_environment(comparison):
    curves = {axes.get_title(): axes.lines[0].get_ydata().tolist() for axes in comparison.plot("parts").axes}
    assert curves == {"wrong peak": [2, 6], "unrefined": [8, 4]}


def test_groups_of_one_size_are_summed_as_a_share_of_the_error(comparison):
    (axes,) = comparison.plot("groups").axes
    assert [label.get_text() for label in axes.get_xticklabels()] == ["2", "3"]
    assert_allclose(
        [bar.get_bbox().intervaly for bar in axes.patches], [[0, 0.1], [0, 0.3], [0.1, 0.3], [0.3, 0.7]]
    )
    assert_allclose([segment[0, 1] for segment in axes.collections[0].get_segments()], [2 / 8, 6 / 8])


def test_an_optimizer_is_drawn_only_if_all_its_runs_have_their_parts():
    runs = [made("a", 1), made("b", 2), made("b", 9, 2, diagnosis=None)]
    assert [line.get_label() for line in compare(runs).plot("parts").axes[0].lines] == ["a"]


@pytest.mark.parametrize("kind", ["diagnosis", "parts", "groups"])
def test_without_the_parts_the_figure_is_refused(kind):
    with pytest.raises(ValueError, match="two parts of the error are not known"):
        compare(made("a", 1, diagnosis=None)).plot(kind)


def test_a_part_that_is_not_known_is_never_an_empty_bar_or_a_zero():
    runs = [made("a", 1), made("b", 2, diagnosis=None), made("c", np.inf), made("a", 1, 1, short("f2"))]
    comparison = compare(runs, indicators="wrong_peak")

    def marks(axes):
        return {text.get_position()[1]: text.get_text() for text in axes.texts}

    first, second = map(marks, comparison.plot("diagnosis").axes)
    assert (first, second) == ({1: "not known", 2: "infinite"}, {1: "no runs", 2: "no runs"})
    assert marks(comparison.plot("boxes", "f1").axes[0])[1] == "not known"
    for kind in ("parts", "groups"):
        assert "b: not known" in [text.get_text() for text in comparison.plot(kind, "f1").legends[0].texts]
    assert "f1 b 2.000 not known not known" in " ".join(comparison.to_text(full=True).split())
    assert "b not known no runs" in " ".join(str(comparison).split())
    assert "& not known &" in comparison.to_latex()
