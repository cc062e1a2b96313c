import math

import pytest

from gmpb_adapters.reports.numbers import with_error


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
