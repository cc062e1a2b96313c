"""One run: what identifies it, how it is made, and its result."""

import hashlib
import time
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple, Self

from gmpb_adapters.optimizers.base import FIRST, BuiltInSolver, Reaction
from gmpb_adapters.optimizers.own_code.digest import digest_for_run
from gmpb_adapters.optimizers.own_code.importing import user_modules
from gmpb_adapters.optimizers.setup import OptimizerSetup
from gmpb_adapters.versions import versions_for
from gmpb_adapters.warning import warn
from gmpb_core.benchmark import Benchmark
from gmpb_core.catalog import as_scenario
from gmpb_core.detection import Detection
from gmpb_core.errors import IncompleteRunError, whole_number
from gmpb_core.global_random import seeded_globals
from gmpb_core.indicators import Result
from gmpb_core.scenario import Scenario

REMARKS = {
    "minimising": "{optimizer} steadily lowered the values, to below those of random points, but the "
    "benchmark is maximised. Check the sign: a library that minimises needs problem.loss",
    "error_after_end": "{optimizer} keeps its score, but raised an error after it used its budget: {cause}",
    "details_dropped": "the details that {optimizer} returned are left out, because {cause}",
    "import_error": "the top level of your module failed in a worker ({cause}), so {optimizer} ran there "
    "from a copy of its code and values, without any setting that the top level makes in a library",
}
"""By the key of a result's `details` that calls for each."""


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
        versions: those of Python and of the libraries, and the model of the processor.
        started: the time in UTC, in ISO 8601.
        seconds: how long the run took.
        code: the digest of the user's own code, if any took part.
        revision: goes up when an optimizer or a built-in reaction behaves differently from a release.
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
        return cls(*setup.names, code, setup.solver.revision_for(*setup.names[1:]))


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
            "module:function"; a configured pymoo or nevergrad optimizer; a function(problem, seed); or
            a `Solver`.
        scenario: a `Scenario`, or a name such as "f1".
        seed: picks the instance. The optimizer's own seed is derived from it and from the names.
        reaction: what the optimizer does at a change; "auto" picks one that suits it. Options go in
            brackets, as in "warm-restart(spread=0.05)". Your own is a function, or "module:function".
        detection: "informed", "sentinel" or a `Sentinel`.
    """
    scenario, seed = as_scenario(scenario), whole_number("seed", seed, 0)
    with user_modules():
        setup = OptimizerSetup.checked(optimizer, reaction, detection, scenario)
        with digest_for_run(setup.own_code, setup.solver.name) as code:
            result = execute(setup, scenario, seed, code)
    for _, message in remarks_on(result):
        warn(message)
    return result


def execute(
    setup: OptimizerSetup, scenario: Scenario, seed: int, code: str | None, label: str | None = None
) -> RunResult:
    """Make a run that has been checked."""
    from threadpoolctl import threadpool_limits

    optimizer_seed = derive_optimizer_seed(setup.solver.name, scenario, seed)
    # BLAS sums in another order with more threads, which would change the path of CMA-ES and its like.
    with seeded_globals(optimizer_seed), threadpool_limits(limits=1):
        started, clock = datetime.now(UTC), time.perf_counter()
        result, details = setup.solver.solve(scenario, seed, setup.reaction, setup.detection, optimizer_seed)
    seconds = time.perf_counter() - clock
    if not isinstance(setup.solver, BuiltInSolver):
        _require_instance(result, scenario, seed, setup.solver.name)
    return RunResult(
        **vars(result) | {"scenario": scenario, "seed": seed},
        **Method.of(setup, code)._asdict(),
        optimizer_seed=optimizer_seed,
        label=label,
        details=dict(details),
        versions=versions_for(setup.solver.distributions),
        started=started.isoformat(timespec="seconds"),
        seconds=seconds,
    )


def remarks_on(result: RunResult) -> Iterator[tuple[str, str]]:
    """What the user must know about a run that has its score nevertheless: each kind, and its message."""
    for key, remark in REMARKS.items():
        if result.details.get(key):
            yield key, remark.format(optimizer=result.optimizer, cause=result.details[key])


def _require_instance(result: object, scenario: Scenario, seed: int, solver: str) -> None:
    """Another's solver makes its own benchmark, and might take the optimizer's seed for the instance's."""
    if type(result) is not Result:
        raise TypeError(f"{solver} must return benchmark.result() and a dict of details, not {result!r}")
    if not result.complete:
        raise IncompleteRunError(
            f"{solver} returned after {result.evaluations:,} evaluations, before the end"
        )
    shape = result.change_frequency, len(result.records), result.records[0].optimum_value
    optimum = Benchmark(scenario, seed).landscape.optimum_value
    if shape != (scenario.change_frequency, scenario.environments, optimum):
        raise ValueError(f"{solver} returned the result of another instance than Benchmark(scenario, seed)")


def derive_optimizer_seed(optimizer: str, scenario: Scenario, seed: int) -> int:
    """A stable hash of names, so that no score depends on the order of runs. It is never 0."""
    names = "\n".join((optimizer, scenario.name, str(seed)))
    return 1 + int.from_bytes(hashlib.sha256(names.encode()).digest()[:8], "big") % (2**31 - 2)
