"""Following the minimum of a user's changing function."""

import contextlib
import functools
import secrets
import sys
from collections.abc import Callable, Iterator
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gmpb_adapters.baselines.box import checked_box
from gmpb_adapters.basics.progress import Progress, ProgressBar, no_progress
from gmpb_adapters.runs.making import LARGEST_SEED
from gmpb_adapters.solvers import find_solver
from gmpb_adapters.solvers.base import BuiltInSolver, Reaction
from gmpb_adapters.solvers.setup import OptimizerSetup
from gmpb_adapters.tracking.result import TrackResult
from gmpb_adapters.user_code.importing import user_modules
from gmpb_core.adapting.detection import Detection, checked_detection, require_uninformed
from gmpb_core.adapting.global_random import seeded_globals
from gmpb_core.adapting.log import STRETCH_COLUMNS, RecordLog
from gmpb_core.adapting.reactions import AUTO
from gmpb_core.adapting.stretches import Stretch
from gmpb_core.adapting.tracked import HALF_WIDTH, TrackedProblem
from gmpb_core.adapting.watcher import OnChange, checked_on_change
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadTypeError, BadValueError, IncompleteRunError, whole_number
from gmpb_core.basics.options import keyword
from gmpb_core.scenario.scenario import Scenario
from gmpb_core.scenario.settings import ANY_SIZE


def track(
    optimizer: object,
    loss: Callable[[Array], Any],
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    budget: int,
    reaction: Reaction = "auto",
    detection: Detection = "sentinel",
    vectorized: bool = False,
    on_change: OnChange | None = None,
    log: str | PathLike[str] | None = None,
    seed: int | None = None,
) -> TrackResult:
    """Minimise a function that changes while it is being minimised, with any optimizer of the leaderboard.

    Examples:
        >>> import itertools
        >>> from gmpb_adapters import track
        >>> calls = itertools.count()
        >>> def loss(x):
        ...     target = 0.2 if next(calls) < 2000 else 0.7
        ...     return ((x - target) ** 2).sum()
        >>> found = track("baseline:cooperative-es", loss, [0, 0], [1, 1], budget=4000, seed=1)
        >>> found.best_position.round(2).tolist(), len(found.detections)
        ([0.7, 0.7], 1)

    Args:
        optimizer: a name such as "cooperative:pymoo:DE", or whatever else `run` takes except a `Solver`.
        loss: takes a point of shape (d,) and returns a number. NaN counts as the worst.
        lower: the lower bound of each variable. All variables are real, and may have any units.
        upper: the upper bound of each variable.
        budget: the exact number of points that `loss` is called with, sentinels included.
        reaction: what the optimizer does at a change, as for `run`.
        detection: "sentinel", a `Sentinel`, or a function without arguments that returns something else
            after each change, such as the version of your data.
        vectorized: call `loss` with batches of shape (n, d) instead, for a number for each row.
        on_change: called with each `Stretch` as it ends, the last one included.
        log: the path of a CSV file that gets a row for each of those.
        seed: of the optimizer's random numbers. By default a new one is drawn, which the result has.
    """
    if not callable(loss):
        raise BadTypeError(f"the loss must be a function that takes a point, not {loss!r}")
    if not isinstance(vectorized, bool):
        raise BadTypeError(f"vectorized must be True or False, not {vectorized!r}")
    box, budget, seed = checked_box(lower, upper), whole_number("budget", budget, 1), _checked_seed(seed)
    detection = checked_detection(keyword(detection))
    require_uninformed(detection)
    with user_modules():
        solver = find_solver(optimizer)
        if not isinstance(solver, BuiltInSolver):
            raise BadTypeError(
                f"{solver.name} is a Solver, which makes its own benchmark and so cannot track your loss; "
                "write it as a function(problem, seed)"
            )
        scenario = _stand_in(solver, box, budget)
        setup = OptimizerSetup.checked(
            solver, reaction, "informed" if callable(detection) else detection, scenario
        )
        report = _Report(checked_on_change(on_change), log)
        with seeded_globals(seed), _progress() as progress:
            problem = TrackedProblem(
                loss,
                box,
                budget,
                vectorized=vectorized,
                scaled=not solver.needs_own_units(setup.reaction),
                on_stretch=report,
                on_progress=progress,
            )
            details = _use_budget(
                problem, functools.partial(solver.search, problem, scenario, setup.reaction, detection, seed)
            )
    problem.end_stretch()
    return TrackResult(solver.name, setup.names[1], seed, tuple(problem.records), details)


class _Report:
    """Logs each stretch and passes it to the user's function."""

    def __init__(self, on_change: OnChange | None, log: str | PathLike[str] | None) -> None:
        self._on_change = on_change
        self._stretches: list[Stretch] = []
        self._log = None if log is None else RecordLog(log)
        if self._log is not None:
            self._log.start(STRETCH_COLUMNS)

    def __call__(self, stretch: Stretch) -> None:
        self._stretches.append(stretch)
        if self._log is not None:
            self._log.update(self._stretches)
        if self._on_change is not None:
            self._on_change(stretch)


def _stand_in(solver: BuiltInSolver, box: tuple[Array, Array], budget: int) -> Scenario:
    """Return a scenario of the size of the user's problem, on which the optimizer is checked as for `run`."""
    lower, upper = box
    bounds = -HALF_WIDTH, HALF_WIDTH
    if solver.needs_own_units(AUTO):  # A start among its options must lie inside.
        bounds = np.clip(lower.min(), ANY_SIZE[0], -HALF_WIDTH), np.clip(upper.max(), HALF_WIDTH, ANY_SIZE[1])
    return Scenario(
        name="your problem", separable=len(lower), bounds=bounds, change_frequency=budget, environments=1
    )


def _use_budget(problem: TrackedProblem, search: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """Run the search. An error of the user's is raised as it is, whatever the optimizer has made of it."""
    details: dict[str, Any] = {}
    try:
        details = search()
    except BaseException:
        if problem.failure is None:
            raise
    if problem.failure is not None:
        raise problem.failure
    if not problem.finished:
        raise IncompleteRunError(
            f"the optimizer stopped after {problem.evaluations:,} of {problem.budget:,} evaluations"
        )
    return details


def _checked_seed(seed: int | None) -> int:
    if seed is None:
        return 1 + secrets.randbelow(LARGEST_SEED)
    if (seed := whole_number("seed", seed, 0)) > LARGEST_SEED:
        raise BadValueError(f"seed must be at most {LARGEST_SEED:,}, not {seed:,}")
    return seed


@contextlib.contextmanager
def _progress() -> Iterator[Progress]:
    """Show a bar on a terminal or in a notebook. A service's log gets no lines from here."""
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    if on_terminal or "ipykernel" in sys.modules:
        with ProgressBar("evaluations", at_once=on_terminal) as bar:
            yield bar.update
    else:
        yield no_progress
