"""The speed benchmark still runs. Its times are never judged here."""

import pytest

from benchmarks.measurements.landscape import call_costs


@pytest.mark.filterwarnings("ignore:.*use of fork.*:DeprecationWarning")
def test_each_call_gets_a_cost_although_the_benchmark_was_copied():
    _, *rows = call_costs()
    assert [float(cost) > 0 for _, cost in rows] == [True] * 5
