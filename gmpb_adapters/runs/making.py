"""Making one run."""

import hashlib
import time
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial

from gmpb_adapters.basics.text import display_text
from gmpb_adapters.basics.warning import warn
from gmpb_adapters.inputs.named import Named
from gmpb_adapters.inputs.recorder import Recorder
from gmpb_adapters.results.identity import Method
from gmpb_adapters.results.inputs import Inputs
from gmpb_adapters.results.migrations import earlier_seed_source
from gmpb_adapters.results.notes import SEED_GIVEN
from gmpb_adapters.results.remarks import remarks_on
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.versions import versions_for
from gmpb_adapters.solvers.base import BuiltInSolver, Reaction
from gmpb_adapters.solvers.setup import OptimizerSetup, names_a_function
from gmpb_adapters.user_code.description import copy_of
from gmpb_adapters.user_code.digest import snapshot_for_run
from gmpb_adapters.user_code.importing import user_modules
from gmpb_core.adapting.detection import Detection
from gmpb_core.adapting.global_random import seeded_globals
from gmpb_core.basics.errors import BadTypeError, BadValueError, IncompleteRunError, whole_number
from gmpb_core.basics.options import without_options
from gmpb_core.benchmark.indicators import Result
from gmpb_core.scenario.catalog import as_scenario
from gmpb_core.scenario.scenario import Scenario

OWN_CODE = "own code"
"""The seed of the user's own code follows from this in place of a name, so no renaming changes a score."""
LARGEST_SEED = 2**32 - 1
"""NumPy's global generator takes no larger one."""


def run(
    optimizer: object,
    scenario: Scenario | str,
    seed: int,
    reaction: Reaction = "auto",
    detection: Detection = "informed",
    *,
    label: str | None = None,
    optimizer_seed: int | None = None,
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
        seed: picks the instance.
        reaction: what the optimizer does at a change; "auto" picks one that suits it. Options go in
            brackets, as in "warm-restart(spread=0.05)". Your own is a function, or "module:function".
        detection: "informed", "sentinel" or a `Sentinel`.
        label: what reports call the optimizer. It does not tell runs apart, and changes no score.
        optimizer_seed: the seed of the optimizer's own random numbers, from 0 to 2**32 - 1. By default it
            follows from `seed`, the scenario's name, and a stock optimizer's name without its options.
    """
    scenario, seed = as_scenario(scenario), whole_number("seed", seed, 0)
    if label is not None:
        label = display_text("label", label)
    if optimizer_seed is not None:
        optimizer_seed = _checked_optimizer_seed(optimizer_seed)
    with user_modules():
        setup = OptimizerSetup.checked(optimizer, reaction, detection, scenario)
        if roots := setup.own_code:
            with snapshot_for_run(roots, setup.solver.name) as snapshot:
                # A name stands for the file, and an object for itself.
                if isinstance(optimizer, str) or names_a_function(reaction):
                    snapshot.require_unedited(setup.solver.name)
                named = Named(snapshot.strings, snapshot.sources)
                make_run = partial(
                    execute, copy_of(setup), scenario, seed, snapshot.code, label, optimizer_seed
                )
                result = Recorder(named).record(make_run, named, roots)
        else:
            result = execute(setup, scenario, seed, None, label, optimizer_seed)
    if optimizer_seed is not None:
        result.notes[SEED_GIVEN] = True
    for _, message in remarks_on(result):
        warn(message)
    return result


def execute(
    setup: OptimizerSetup,
    scenario: Scenario,
    seed: int,
    code: str | None,
    label: str | None = None,
    optimizer_seed: int | None = None,
) -> RunResult:
    """Make a run that has been checked. Without an `optimizer_seed`, it has the derived one."""
    from threadpoolctl import threadpool_limits

    if optimizer_seed is None:
        source = OWN_CODE if setup.solver._own_code() else without_options(setup.solver.name)
        optimizer_seed = _derived_seed(source, scenario, seed)
    # BLAS sums in another order with more threads, which would change the path of CMA-ES and its like.
    with seeded_globals(optimizer_seed), threadpool_limits(limits=1):
        started, clock = datetime.now(UTC), time.perf_counter()
        result, details, notes = setup.solver._solve_with_notes(
            scenario, seed, setup.reaction, setup.detection, optimizer_seed
        )
    seconds = time.perf_counter() - clock
    if not isinstance(setup.solver, BuiltInSolver):
        _require_instance(result, scenario, seed, setup.solver.name)
    distributions = setup.solver.distributions
    return RunResult(
        **vars(replace(result, scenario=scenario, seed=seed)),
        **method_of(setup, code)._asdict(),
        optimizer_seed=optimizer_seed,
        label=label,
        details=dict(details),
        versions=versions_for(distributions),
        started=started.isoformat(timespec="seconds"),
        seconds=seconds,
        notes=notes,
        inputs=Inputs(distributions=list(distributions)) if distributions else Inputs(),
    )


def method_of(setup: OptimizerSetup, code: str | None) -> Method:
    """Return the method that this release runs for a setup."""
    return Method(*setup.names, code, setup.solver.revision_for(*setup.names[1:]))


def _require_instance(result: object, scenario: Scenario, seed: int, solver: str) -> None:
    """Refuse the result of a user's solver if it is unfinished, or of another instance than was asked for."""
    if type(result) is not Result:
        raise BadTypeError(f"{solver} must return benchmark.result() and a dict of details, not {result!r}")
    if not result.complete:
        raise IncompleteRunError(
            f"{solver} returned after {result.evaluations:,} evaluations, before the end"
        )
    if result.seed != seed or result.scenario != scenario:
        differs = f"the seed {result.seed}" if result.seed != seed else "another scenario"
        raise BadValueError(
            f"{solver} returned the result of another instance than Benchmark(scenario, seed): "
            f"it has {differs}"
        )


def derived_seeds(result: RunResult) -> set[int]:
    """Return the optimizer's seeds that can follow from a run's names."""
    sources = [without_options(result.optimizer), earlier_seed_source(result)]
    sources += [OWN_CODE] if result.code else []
    return {_derived_seed(source, result.scenario, result.seed) for source in sources}


def _derived_seed(source: str, scenario: Scenario, seed: int) -> int:
    """Return a stable hash of names, so that no score depends on the order of runs. It is never 0."""
    names = "\n".join((source, scenario.name, str(seed)))
    return 1 + int.from_bytes(hashlib.sha256(names.encode()).digest()[:8], "big") % (2**31 - 2)


def _checked_optimizer_seed(given: object) -> int:
    if (seed := whole_number("optimizer_seed", given, 0)) > LARGEST_SEED:
        raise BadValueError(f"optimizer_seed must be at most {LARGEST_SEED:,}, not {seed:,}")
    return seed
