"""Short runs through two changes, pinned so that an optimizer cannot change without a new revision.

The numbers in pinned_runs.csv are pins: each revision gave them when it was released, and they say nothing
of what is right. If a change is meant, raise the optimizer's revision, and pin the new numbers.
"""

import csv
from importlib.metadata import version
from pathlib import Path

import pytest

from gmpb_adapters import Scenario, run
from gmpb_adapters.solvers import FAMILIES, family

PINS = list(csv.DictReader(Path(__file__).with_name("pinned_runs.csv").read_text("utf-8").splitlines()))
PINNED_CMA = "4.6."
# Another processor's rounding, or another NumPy's, sends these or their parts down another path.
UNSTEADY = {"pymoo:SimpleCMAES", "cooperative:nevergrad:CMA"} | {
    f"nevergrad:{name}"
    for name in ("CMA", "Powell", "Cobyla", "SQP", "MetaModel", "Portfolio", "Shiwa", "NGOpt", "NgIohTuned")
}


@pytest.mark.parametrize("pin", PINS, ids=lambda pin: pin["optimizer"])
def test_a_revision_keeps_its_scores(pin):
    if "CMA" in pin["optimizer"] and not version("cma").startswith(PINNED_CMA):
        pytest.skip(f"other releases of cma than {PINNED_CMA}x take other steps")
    scenario = Scenario(
        groups=(3, 4), separable=1, change_frequency=int(pin["change_frequency"]), environments=3
    )
    result = run(pin["optimizer"], scenario, seed=101)
    assert (result.reaction, result.revision) == (pin["reaction"], int(pin["revision"]))
    pinned = [float(pin[name]) for name in ("error_0", "error_1", "error_2", "offline_error")]
    assert [*(record.error for record in result.records), result.offline_error] == pytest.approx(
        pinned, rel=1e-7
    )


def test_every_listed_optimizer_is_pinned_if_it_can_be():
    listed = {line.name for name in FAMILIES for line in family(name).listing()}
    assert listed - UNSTEADY == {pin["optimizer"] for pin in PINS}
