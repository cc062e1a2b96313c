"""The time that a dry run expects."""

from dataclasses import replace

import pytest

from gmpb_adapters import Study
from gmpb_adapters.execution import estimate
from gmpb_adapters.runs.making import execute
from gmpb_adapters.studies.study import jobs_of


@pytest.mark.parametrize("compiles_from", [250, 1000, 4000])
def test_compiling_is_left_out_whichever_trial_first_reaches_it(monkeypatch, compiles_from):
    pauses = [20.0]

    def on_a_steady_clock(setup, scenario, seed, code):
        result = execute(setup, scenario, seed, code=code)
        pause = pauses.pop() if pauses and scenario.change_frequency >= compiles_from else 0
        return replace(result, seconds=pause + 1e-6 * result.evaluations)

    monkeypatch.setattr(estimate, "execute", on_a_steady_clock)
    (rate,) = estimate.rates(jobs_of(Study("baseline:random", "f1", change_frequency=4000)), {}).values()
    assert (rate.seconds, pauses) == (pytest.approx(1e-6), [])
