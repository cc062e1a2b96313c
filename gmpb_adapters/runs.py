"""One run: an optimizer on an instance, from its specification to its result."""

import contextlib
import functools
import hashlib
import importlib.metadata
import platform
import random
import time
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np

from gmpb_adapters.optimizers import find_solver
from gmpb_adapters.optimizers.base import Reaction, Solver
from gmpb_adapters.optimizers.user import callable_name
from gmpb_core.catalog import as_scenario
from gmpb_core.detection import Detection, checked_detection
from gmpb_core.errors import whole_number
from gmpb_core.indicators import Result
from gmpb_core.scenario import Scenario

LIBRARIES = ("gmpb-adapters", "numpy", "numba", "scipy", "pymoo", "nevergrad", "cma")


@dataclass(frozen=True, repr=False)
class RunResult(Result):
    """The score of a run, with all that is needed to repeat it.

    Attributes:
        optimizer: its name with its options.
        reaction: the one that was used, never "auto".
        detection: how changes were noticed.
        scenario: the whole scenario.
        seed: the seed of the instance.
        optimizer_seed: the seed of the optimizer's own random numbers.
        label: what reports call the optimizer, if a study gave it a name.
        details: facts that depend on the optimizer, such as the number of restarts.
        versions: those of Python and of the libraries.
        started: the time in UTC, in ISO 8601.
        seconds: how long the run took.
    """

    optimizer: str
    reaction: str
    detection: str
    scenario: Scenario
    seed: int
    optimizer_seed: int
    label: str | None
    details: dict[str, Any]
    versions: dict[str, str]
    started: str
    seconds: float


@dataclass(frozen=True)
class Run:
    """A run that has been checked and is ready to start. Make one with `plan_run`."""

    solver: Solver
    scenario: Scenario
    seed: int
    reaction: Reaction
    detection: Detection
    label: str | None = None

    @property
    def reaction_name(self) -> str:
        """What results call the reaction."""
        return self.reaction if isinstance(self.reaction, str) else callable_name(self.reaction)

    @property
    def optimizer_seed(self) -> int:
        """A stable hash of names, so that no score depends on the order of runs. It is never 0."""
        names = "\n".join((self.solver.name, self.scenario.name, str(self.seed)))
        return 1 + int.from_bytes(hashlib.sha256(names.encode()).digest()[:8], "big") % (2**31 - 2)

    def execute(self) -> RunResult:
        """Run it to the end."""
        from threadpoolctl import threadpool_limits

        started, clock = datetime.now(UTC), time.perf_counter()
        # BLAS sums in another order with more threads, which would change the path of CMA-ES and its like.
        with _seeded_globals(self.optimizer_seed), threadpool_limits(limits=1):
            result, details = self.solver.solve(
                self.scenario, self.seed, self.reaction, self.detection, self.optimizer_seed
            )
        return RunResult(
            **vars(result),
            optimizer=self.solver.name,
            reaction=self.reaction_name,
            detection=str(self.detection),
            scenario=self.scenario,
            seed=self.seed,
            optimizer_seed=self.optimizer_seed,
            label=self.label,
            details=details,
            versions=dict(library_versions()),
            started=started.isoformat(timespec="seconds"),
            seconds=time.perf_counter() - clock,
        )


def plan_run(
    optimizer: object,
    scenario: Scenario | str,
    seed: int,
    reaction: Reaction = "auto",
    detection: Detection = "informed",
    label: str | None = None,
) -> Run:
    """Check everything that can be checked before a run starts."""
    scenario, seed = as_scenario(scenario), whole_number("seed", seed, 0)
    solver = find_solver(optimizer)
    reaction = solver.choose_reaction(reaction)
    solver.check(scenario, reaction, checked_detection(detection))
    return Run(solver, scenario, seed, reaction, detection, label)


def run(
    optimizer: object,
    scenario: Scenario | str,
    seed: int,
    reaction: Reaction = "auto",
    detection: Detection = "informed",
) -> RunResult:
    """Run an optimizer on one instance for the whole budget, and score it.

    Args:
        optimizer: a name such as "pymoo:DE(pop_size=50)", "nevergrad:TwoPointsDE", "baseline:mqso" or
            "module:function"; a configured pymoo or nevergrad optimizer; or a function(problem, seed).
        scenario: a `Scenario`, or a name such as "f1".
        seed: picks the instance. The optimizer's own seed is derived from it and from the names.
        reaction: what the optimizer does at a change; "auto" picks one that suits it.
        detection: "informed", "sentinel" or a `Sentinel`.
    """
    return plan_run(optimizer, scenario, seed, reaction, detection).execute()


@functools.cache
def library_versions() -> dict[str, str]:
    """The versions of what can affect a score."""
    return {"python": platform.python_version()} | {
        name: importlib.metadata.version(name) for name in LIBRARIES
    }


@contextlib.contextmanager
def _seeded_globals(seed: int) -> Iterator[None]:
    """Seed the global generators, which some optimizers draw from, and put them back afterwards."""
    numpy_state, python_state = np.random.get_state(), random.getstate()
    np.random.seed(seed)
    random.seed(seed)
    try:
        yield
    finally:
        np.random.set_state(numpy_state)
        random.setstate(python_state)
