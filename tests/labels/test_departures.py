import pytest

from gmpb_adapters import Scenario, get_scenario
from gmpb_adapters.labels.departures import departures, title


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (get_scenario("cec2025-f3"), ""),
        (get_scenario("f1", challenging=True), "challenging"),
        (get_scenario("f1", challenging="shift", environments=5), "challenging shift, environments=5"),
        (get_scenario("f4", tau_range=0, peaks=(2, 3)), "peaks=[2,3], tau_range=0"),
        (get_scenario("f1", max_matrix_bytes=2**40), ""),
        (get_scenario("cec2025-f3", generator="edolab-matlab"), ""),
        (Scenario(groups=(9000,), max_matrix_bytes=2**40), "custom: groups=[9000]"),
        (Scenario(groups=(2, 2), environments=3), "custom: groups=[2,2], environments=3"),
    ],
)
def test_departures_are_put_in_few_words(scenario, words):
    assert departures(scenario) == words


def test_a_title_names_every_changed_field_but_no_limit():
    assert title(get_scenario("f1", environments=3, max_matrix_bytes=2**40)) == "f1(environments=3)"
    assert (
        title(get_scenario("cec2025-f1", generator="edolab-python"))
        == "cec2025-f1(generator='edolab-python')"
    )
