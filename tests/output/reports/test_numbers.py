import math

import pytest

from gmpb_adapters.output.reports.numbers import MISSING, interval, p_value, rough, with_error


@pytest.mark.parametrize(
    ("mean", "error", "text"),
    [
        (2.5371, 0.0234, "2.537 ± 0.023"),
        (1234.4, 56.7, "1234 ± 57"),
        (250.0, 0.004, "250.0 ± 0.004"),
        (1.5e-9, 2.5e-10, "1.500e-09 ± 2.5e-10"),
        (0.0, 0.0, "0 ± 0"),
        (7.0, math.nan, "7.000"),
        (math.inf, math.nan, "infinite"),
    ],
)
def test_a_mean_is_written_with_its_error(mean, error, text):
    assert with_error(mean, error) == text


def test_p_values_ratios_and_intervals_keep_their_digits():
    assert [p_value(p) for p in (0.04687, 0.001, 0.000987)] == ["0.0469", "0.001", "9.9e-04"]
    assert [rough(value) for value in (1, 99.94, 1234, 2e6, math.nan)] == [
        "1.00",
        "99.9",
        "1230",
        "2.00e+06",
        MISSING,
    ]
    assert [interval(1, 2.5), interval(1, math.nan)] == ["[1.000, 2.500]", MISSING]
