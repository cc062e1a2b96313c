"""One run: what identifies it, how it is made, and its result."""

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
from typing import Any, NamedTuple, Self

from gmpb_adapters.optimizers.base import Reaction
from gmpb_adapters.optimizers.frameworks import RECORDED_DISTRIBUTIONS
from gmpb_adapters.optimizers.revisions import FIRST, current_revision
from gmpb_adapters.optimizers.setup import OptimizerSetup
from gmpb_core.catalog import as_scenario
from gmpb_core.detection import Detection
from gmpb_core.errors import whole_number
from gmpb_core.global_random import GlobalRandomState
from gmpb_core.indicators import Result
from gmpb_core.scenario import Scenario


@dataclass(frozen=True, repr=False)
class RunResult(Result):
    """The score of a run, with all that is needed to repeat it.

    Examples:
        >>> from gmpb_adapters import get_scenario, run
        >>> result = run("baseline:random", get_scenario("f1", environments=3, change_frequency=100), seed=1)
        >>> result.optimizer, result.scenario.name, result.seed
        ('baseline:random', 'f1', 1)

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
        code: in a study, the digest of the user's own code, if any took part.
        revision: goes up when a built-in optimizer or reaction behaves differently from a release.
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
    code: str | None = None
    revision: int = FIRST

    def __setstate__(self, state: dict[str, Any]) -> None:
        details = dict(state["details"])  # In the pickles of release 0.1 they hold the digest.
        vars(self).update(
            {"code": details.pop("code_digest", None), "revision": FIRST} | state, details=details
        )


class Method(NamedTuple):
    """A competitor. Runs may be pooled only if their methods and their families of instances are equal."""

    optimizer: str
    reaction: str
    detection: str
    code: str | None
    revision: int = FIRST

    @classmethod
    def of(cls, setup: OptimizerSetup, code: str | None) -> Self:
        """The method that this release runs for a setup."""
        return cls(*setup.names, code, current_revision(*setup.names))


class InstanceFamily(NamedTuple):
    """The instances of a scenario, one for each seed."""

    scenario: Scenario
    generator_version: int


class Identity(NamedTuple):
    """What makes a run the run it is. Labels, library versions and times are no part of that."""

    method: Method
    family: InstanceFamily
    seed: int

    @classmethod
    def of(cls, result: RunResult) -> Self:
        """The identity of the run that gave this result."""
        method = Method(result.optimizer, result.reaction, result.detection, result.code, result.revision)
        return cls(method, InstanceFamily(result.scenario, result.generator_version), result.seed)

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON. Its digest names files, so what format 1 lacks is left out at its default."""
        data = self.method._asdict() | {
            "scenario": self.family.scenario._identity(),
            "generator_version": self.family.generator_version,
            "seed": self.seed,
        }
        if self.method.revision == FIRST:
            del data["revision"]
        return data


def run(
    optimizer: object,
    scenario: Scenario | str,
    seed: int,
    reaction: Reaction = "auto",
    detection: Detection = "informed",
) -> RunResult:
    """Run an optimizer on one instance for the whole budget, and score it.

    Examples:
        >>> from gmpb_adapters import get_scenario, run
        >>> short = get_scenario("f1", environments=2, change_frequency=300)
        >>> result = run("pymoo:DE(pop_size=20)", short, seed=1, reaction="reevaluate")
        >>> result.evaluations
        600

    Args:
        optimizer: a name such as "pymoo:DE(pop_size=50)", "nevergrad:TwoPointsDE", "baseline:mqso" or
            "module:function"; a configured pymoo or nevergrad optimizer; or a function(problem, seed).
        scenario: a `Scenario`, or a name such as "f1".
        seed: picks the instance. The optimizer's own seed is derived from it and from the names.
        reaction: what the optimizer does at a change; "auto" picks one that suits it. Options go in
            brackets, as in "warm-restart(spread=0.05)".
        detection: "informed", "sentinel" or a `Sentinel`.
    """
    scenario, seed = as_scenario(scenario), whole_number("seed", seed, 0)
    setup = OptimizerSetup.checked(optimizer, reaction, detection, scenario)
    return execute(setup, scenario, seed, code=None)


def execute(
    setup: OptimizerSetup, scenario: Scenario, seed: int, code: str | None, label: str | None = None
) -> RunResult:
    """Make a run that has been checked."""
    from threadpoolctl import threadpool_limits

    optimizer_seed = _optimizer_seed(setup.solver.name, scenario, seed)
    # BLAS sums in another order with more threads, which would change the path of CMA-ES and its like.
    with _seeded_globals(optimizer_seed), threadpool_limits(limits=1):
        started, clock = datetime.now(UTC), time.perf_counter()
        result, details = setup.solver.solve(scenario, seed, setup.reaction, setup.detection, optimizer_seed)
    return RunResult(
        **vars(result),
        **Method.of(setup, code)._asdict(),
        scenario=scenario,
        seed=seed,
        optimizer_seed=optimizer_seed,
        label=label,
        details=details,
        versions=dict(library_versions()),
        started=started.isoformat(timespec="seconds"),
        seconds=time.perf_counter() - clock,
    )


@functools.cache
def library_versions() -> dict[str, str]:
    """The versions of what can affect a score."""
    return {"python": platform.python_version()} | {
        name: importlib.metadata.version(name) for name in RECORDED_DISTRIBUTIONS
    }


def _optimizer_seed(optimizer: str, scenario: Scenario, seed: int) -> int:
    """A stable hash of names, so that no score depends on the order of runs. It is never 0."""
    names = "\n".join((optimizer, scenario.name, str(seed)))
    return 1 + int.from_bytes(hashlib.sha256(names.encode()).digest()[:8], "big") % (2**31 - 2)


@contextlib.contextmanager
def _seeded_globals(seed: int) -> Iterator[None]:
    """Seed the global generators, which some optimizers draw from, and put them back afterwards."""
    with GlobalRandomState(seed):
        before = random.getstate()
        random.seed(seed)
        try:
            yield
        finally:
            random.setstate(before)
