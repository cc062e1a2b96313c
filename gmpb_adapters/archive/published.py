"""The mean E_BBC that 29 published algorithms reach on EDOLAB's instances of the competition suite."""

import csv
from pathlib import Path
from typing import NamedTuple

from gmpb_core.scenario.edolab_limits import MATLAB

GENERATOR = MATLAB
SEEDS = range(1, 32)
CREDIT = (
    "The published means are of runs that Matej Moravec made with MATLAB EDOLAB "
    "(github.com/matejmoravec/dynamic-optimization-glicko2, commit 589ef12). His files hold fitness values; "
    "we computed the errors from the optima of the same instances."
)


class PublishedMean(NamedTuple):
    """One algorithm on one unchanged competition scenario, over `SEEDS` of `GENERATOR`."""

    scenario: str
    algorithm: str
    e_bbc: float
    standard_error: float
    runs: int


def published_means() -> list[PublishedMean]:
    """Return the means, by scenario and from the lowest up. Whoever shows them must also show `CREDIT`."""
    with Path(__file__).with_name("published_means.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return [
        PublishedMean(name, algorithm, float(mean), float(error), int(runs))
        for name, algorithm, mean, error, runs in rows
    ]
