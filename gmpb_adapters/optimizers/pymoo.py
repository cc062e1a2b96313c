"""pymoo's algorithms for `run`: names, names with options, and configured objects."""

import contextlib
import copy
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm

from gmpb_adapters.baselines.coevolution.context import Context, CooperativeOptimizer
from gmpb_adapters.baselines.coevolution.cooperation import Cooperation
from gmpb_adapters.baselines.coevolution.pymoo_member import PymooMember, usable_dimension
from gmpb_adapters.optimizers.base import Listing, Outcome, Reaction, Solver
from gmpb_adapters.optimizers.cooperative import CooperativeStockSolver, group_alone, new_seed
from gmpb_adapters.optimizers.digests.pymoo import fingerprint
from gmpb_core.detection import Detection
from gmpb_core.errors import unknown_name
from gmpb_core.options import join_options
from gmpb_core.scenario import Scenario
from gmpb_pymoo.callback import ChangeCallback
from gmpb_pymoo.callback_tree import members
from gmpb_pymoo.cma_stream import check_settings
from gmpb_pymoo.options import configure, known_options
from gmpb_pymoo.problem import GMPBProblem
from gmpb_pymoo.quick import use_quick_evaluator
from gmpb_pymoo.reactions import STOCK, reactions_for
from gmpb_pymoo.seeding import seeded_operators
from gmpb_pymoo.termination import CallbackKeeper
from gmpb_pymoo.trial_run import trial_run

COOPERATING = ("DE", "PSO", "GA", "CMAES")
KINDS = {kind.__name__.lower(): kind for kind in STOCK}


class PymooSolver(Solver):
    """Runs a copy of an algorithm with a `ChangeCallback`."""

    takes_own_reaction = True

    def __init__(self, name: str, algorithm: Algorithm) -> None:
        reactions = reactions_for(type(algorithm))
        self.name = f"pymoo:{name}"
        self.reactions = reactions.supported
        self.auto = reactions.auto
        self.reasons = reactions.reasons
        self.algorithm = copy.deepcopy(algorithm)
        check_settings(algorithm)

    def cooperating(self, true_groups: object) -> Solver:
        return CooperativePymooSolver(self, true_groups)

    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> Outcome:
        problem, algorithm = GMPBProblem(scenario, seed), copy.deepcopy(self.algorithm)
        changes = ChangeCallback(reaction, detection)
        termination = CallbackKeeper(changes)
        use_quick_evaluator(algorithm)
        with seeded_operators(optimizer_seed):
            algorithm.setup(problem, termination=termination, seed=optimizer_seed, save_history=False)
            termination.attach(algorithm)
            algorithm.run()
        result = problem.benchmark.result()
        if len(changes.records) < len(result.records):
            raise RuntimeError(
                f"{self.name} did not call its callback up to the end of the run, so it missed changes; let "
                "it iterate through pymoo's own next or tell, which call back after each iteration"
            )
        return Outcome(result, changes.details)


class NamedSolver(PymooSolver):
    """A stock algorithm with literal options. It needs nothing of GMPB, so any problem can try it out."""

    def __init__(self, kind: type, options: dict[str, Any]) -> None:
        algorithm, options = configure(kind, options)
        super().__init__(join_options(kind.__name__, options), algorithm)
        self._tried: set[int] = set()

    def check(self, scenario: Scenario, reaction: Reaction, detection: Detection) -> None:
        if scenario.dimension not in self._tried:
            try:
                trial_run(self.algorithm, scenario)
            except Exception as error:  # pymoo raises the base class
                raise ValueError(f"{self.name} cannot start on {scenario.name}: {error!r}") from error
            self._tried.add(scenario.dimension)


class CooperativePymooSolver(CooperativeStockSolver):
    """A copy of one pymoo algorithm for each group."""

    def check(self, scenario: Scenario, reaction: Reaction, detection: Detection) -> None:
        for size in set(scenario.sizes):
            dimension = usable_dimension(self._stock.algorithm, size)
            self._stock.check(group_alone(scenario, dimension, scenario.budget), reaction, detection)

    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> Outcome:
        with seeded_operators(optimizer_seed):
            return super().solve(scenario, seed, reaction, detection, optimizer_seed)

    def _new_optimizer(
        self, context: Context, rng: np.random.Generator, scenario: Scenario, reaction: str
    ) -> CooperativeOptimizer:
        algorithm = self._stock.algorithm
        return Cooperation(
            context, lambda subproblem: PymooMember(subproblem, algorithm, reaction, new_seed(rng)), reaction
        )


def from_name(name: str, options: dict[str, Any]) -> Solver:
    """The solver for the name of one of pymoo's algorithms, in any letter case."""
    if name.lower() not in KINDS:
        raise unknown_name("optimizer", f"pymoo:{name}", (line.name for line in listing()))
    return NamedSolver(KINDS[name.lower()], options)


def from_object(optimizer: Any) -> Solver:
    """The solver for a configured algorithm, or for a class of algorithm with its defaults."""
    algorithm = optimizer() if isinstance(optimizer, type) and issubclass(optimizer, Algorithm) else optimizer
    if not isinstance(algorithm, Algorithm):
        raise TypeError(f"an optimizer from pymoo must be an Algorithm, such as DE(), not {optimizer!r}")
    if algorithm.problem is not None:
        raise ValueError("the algorithm is already set up on a problem; pass one that is newly made")
    if any(isinstance(callback, ChangeCallback) for callback in members(algorithm.callback)):
        raise ValueError("a run adds its own ChangeCallback; leave yours out, and pass reaction= to the run")
    return PymooSolver(_name_of(algorithm), algorithm)


def listing() -> list[Listing]:
    """Every algorithm that can be asked for by name."""
    return [Listing(f"pymoo:{kind.__name__}", each.supported, each.auto) for kind, each in STOCK.items()]


def _name_of(algorithm: Algorithm) -> str:
    """The name with options that makes this very algorithm. Where none is found, a digest is added."""
    kind, digest = type(algorithm), fingerprint(algorithm)
    if kind not in STOCK:
        return f"{kind.__module__}.{kind.__qualname__}#{digest}"
    defaults = _plain_settings(kind())
    options = {key: value for key, value in _plain_settings(algorithm).items() if value != defaults.get(key)}
    # Some settings follow from others, as the number of offspring does from the size of the population.
    for key in sorted(options):
        fewer = {other: value for other, value in options.items() if other != key}
        if _rebuilt(kind, fewer) == _rebuilt(kind, options) is not None:
            options = fewer
    name = join_options(kind.__name__, options)
    return name if _rebuilt(kind, options) == digest else f"{name}#{digest}"


def _plain_settings(algorithm: Algorithm) -> dict[str, Any]:
    """The options whose values can be read back: numbers kept by the algorithm or by its mating."""
    mating = getattr(algorithm, "mating", None)
    kept = getattr(mating, "__dict__", {}) | vars(algorithm)
    values = {
        key: getattr(kept[key], "value", kept[key]) for key in known_options(type(algorithm)) & kept.keys()
    }
    return {key: value for key, value in values.items() if type(value) in (bool, int, float)}


def _rebuilt(kind: type, options: dict[str, Any]) -> str | None:
    with contextlib.suppress(ValueError, TypeError):
        return fingerprint(configure(kind, options)[0])
    return None
