"""Rebuilding the landscapes of stored runs, each instance once, to look at their best points again."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gmpb_adapters.basics.progress import Progress, no_progress
from gmpb_adapters.results.run_result import RunResult
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadValueError
from gmpb_core.benchmark.indicators import Record
from gmpb_core.generation.dynamics import Dynamics, State
from gmpb_core.generation.streams import GENERATOR_VERSION
from gmpb_core.kernel.scans import count_outside
from gmpb_core.landscape.diagnosis import Diagnosis, PartsTally
from gmpb_core.landscape.landscape import Landscape
from gmpb_core.scenario.scenario import Scenario

MAX_SECONDS = 20.0
"""An instance is left alone if `estimated_seconds` is higher."""
ROUNDING = 1e-9
"""Two processors agree on a value to this share of the numbers that it was computed from."""


class Rebuilt(NamedTuple):
    """What a run's landscapes say of its best positions.

    Attributes:
        best_values: the value at each.
        optimum_values: the highest value in each environment.
        outside: how many of them lie outside the box.
        diagnosis: the two parts of their errors.
    """

    best_values: Array
    optimum_values: Array
    outside: int
    diagnosis: Diagnosis


def rebuild(
    runs: Sequence[RunResult], max_seconds: float = MAX_SECONDS, progress: Progress = no_progress
) -> list[Rebuilt | str]:
    """Return what the landscapes say of each run, or a clause on why they cannot be rebuilt.

    `progress` counts the instances.
    """
    if not max_seconds >= 0:
        raise BadValueError(f"max_seconds must be 0 or more, not {max_seconds!r}")
    outcomes: dict[int, Rebuilt | str] = {}
    sharers = defaultdict(list)
    for index, run in enumerate(runs):
        if obstacle := _obstacle(run, max_seconds):
            outcomes[index] = obstacle
        else:
            sharers[_without_clock(run.scenario), run.seed].append(index)
    for done, indices in enumerate(sharers.values(), start=1):
        outcomes.update(zip(indices, _rebuild_instance([runs[index] for index in indices]), strict=True))
        progress(done, len(sharers))
    return [outcomes[index] for index in range(len(runs))]


def misfit(run: RunResult, rebuilt: Rebuilt) -> str | None:
    """Return a clause on the first stored value that the landscapes do not confirm, or None."""
    for record, value, optimum in zip(run.records, rebuilt.best_values, rebuilt.optimum_values, strict=True):
        where = f"in environment {record.environment}"
        if not agree(record.optimum_value, optimum, abs(optimum)):
            return f"{where} the optimum is {optimum:.12g}, not the stored {record.optimum_value:.12g}"
        if not agree(record.best_value, value, max(abs(optimum), np.abs(record.best_position).max())):
            return f"{where} the best position has the value {value:.12g}, not {record.best_value:.12g}"
    return None


def agree(stored: ArrayLike, computed: ArrayLike, magnitude: float) -> bool:
    """Return whether they differ by no more than rounding can cause among numbers of this magnitude."""
    return bool(np.allclose(stored, computed, rtol=ROUNDING, atol=ROUNDING * magnitude))


def estimated_seconds(scenario: Scenario, environments: int) -> float:
    """Estimate one core's time to make the landscapes, if every group has the most peaks that it can have."""
    seconds = 2e-3
    for size, settings in zip(scenario.sizes, scenario.subfunction_settings(), strict=True):
        turning = 1e-5 + 3e-10 * size**3 if size > 1 and settings.rotation != "none" else 0
        seconds += settings.interval("peaks")[1] * (1.5e-6 * size + 1e-8 * size**2 + turning)
    return seconds * (environments + 3)  # The first rotations cost as much as four changes.


def _obstacle(run: RunResult, max_seconds: float) -> str | None:
    positions = [record.best_position for record in run.records]
    if not positions:
        return "no environment has ended"
    if any(len(position) != run.scenario.dimension for position in positions):
        return "the best positions are not stored"
    if not np.isfinite(positions).all():
        return "a best position is not finite"
    if run.generator_version != GENERATOR_VERSION:
        return f"the landscapes are of generator version {run.generator_version}, which this release lacks"
    if (seconds := estimated_seconds(run.scenario, len(positions))) > max_seconds:
        return f"the instance is too large to rebuild: that could take {seconds:,.0f} s, over max_seconds"
    return None


def _without_clock(scenario: Scenario) -> Scenario:
    """Return the scenario without the name and the clock, which do not affect its landscapes."""
    return replace(scenario, name="any", environments=1, change_frequency=1)


def _rebuild_instance(runs: Sequence[RunResult]) -> Sequence[Rebuilt | str]:
    longest = _longest(runs)
    try:
        with warnings.catch_warnings(action="ignore"):  # The run's author has had the advice on its scenario.
            dynamics = Dynamics(longest.scenario, longest.seed)
        landscapes = _landscapes(dynamics, dynamics.start(), longest)
    except ValueError as error:
        return [f"there is no such instance ({error})"] * len(runs)
    values: list[list[float]] = [[] for _ in runs]
    parts, optima = [PartsTally()] * len(runs), []
    for environment, landscape in enumerate(landscapes):
        optima.append(landscape.optimum_value)
        for index, record in _records_of(runs, environment):
            values[index].append(float(landscape.evaluate(record.best_position)))
            parts[index] = parts[index].plus(landscape.diagnose(record.best_position))
    return [
        Rebuilt(np.array(own), np.array(optima[: len(own)]), _outside(run, dynamics), tally.diagnosis())
        for run, own, tally in zip(runs, values, parts, strict=True)
    ]


def _longest(runs: Sequence[RunResult]) -> RunResult:
    return max(runs, key=lambda run: len(run.records))


def _records_of(runs: Sequence[RunResult], environment: int) -> list[tuple[int, Record]]:
    return [(k, run.records[environment]) for k, run in enumerate(runs) if environment < len(run.records)]


def _outside(run: RunResult, dynamics: Dynamics) -> int:
    return count_outside(np.array([record.best_position for record in run.records]), *dynamics.box())


def _landscapes(dynamics: Dynamics, state: State, run: RunResult) -> Iterator[Landscape]:
    for environment in range(len(run.records)):
        if environment:
            state = dynamics.change(state)
        yield Landscape(state.peaks, run.scenario.width_exponent)
