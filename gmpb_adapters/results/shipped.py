"""A run from the archive of shipped runs, which is stored less exactly than a user's own."""

from collections.abc import Iterable
from dataclasses import dataclass

from gmpb_adapters.results.run_result import RunResult

ROUNDING = 1e-7
"""A shipped error differs from the run's own by less than this share."""


@dataclass(frozen=True, repr=False)
class ShippedRun(RunResult):
    """A run from the archive. Its records have no `best_position`, and their traces are interpolated."""


def users_own(runs: Iterable[RunResult]) -> list[RunResult]:
    """Leave out the shipped runs, whose inputs, libraries and machines the user did not choose."""
    return [run for run in runs if not isinstance(run, ShippedRun)]
