"""The error over time, as an average over runs with a band around it."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from gmpb_adapters.results.run_result import RunResult
from gmpb_core.basics.arrays import Array

Average = Literal["mean", "median"]
BANDS = {"mean": "one standard error to either side", "median": "the middle half of the runs"}
"""What the band around each average covers."""


class Band(NamedTuple):
    """An average with its band. Each is NaN where it is not finite, and the band also for a single run."""

    middle: Array
    low: Array
    high: Array


def averaged(samples: Array, average: Average) -> Band:
    """Return the average over the first axis, which has an entry for each run."""
    with np.errstate(invalid="ignore", over="ignore"):  # An error may be infinite.
        middle = np.mean(samples, axis=0) if average == "mean" else np.median(samples, axis=0)
        if len(samples) == 1:
            low = high = np.full_like(middle, np.nan)
        elif average == "mean":
            error = np.std(samples, axis=0, ddof=1) / np.sqrt(len(samples))
            low, high = middle - error, middle + error
        else:
            low, high = np.quantile(samples, (0.25, 0.75), axis=0)
    return Band(*(np.where(np.isfinite(values), values, np.nan) for values in (middle, low, high)))


def traces(runs: Sequence[RunResult]) -> Array:
    """Return the errors by run, environment and checkpoint."""
    return np.array([[record.trace for record in run.records] for run in runs])


def recovery(runs: Sequence[RunResult]) -> Array:
    """Return each run's error since the last change, as a mean over all environments but the first."""
    return np.asarray(traces(runs)[:, 1:].mean(axis=1))
