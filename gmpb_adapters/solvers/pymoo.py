"""pymoo's algorithms for `run`: names, names with options, and configured objects."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES, SimpleCMAES
from pymoo.core.algorithm import Algorithm

from gmpb_adapters.baselines.coevolution.context import Context, CooperativeOptimizer
from gmpb_adapters.baselines.coevolution.cooperation import Cooperation
from gmpb_adapters.baselines.coevolution.pymoo_member import PymooMember, usable_dimension
from gmpb_adapters.solvers.base import BuiltInSolver, Listing, Reaction, Solver
from gmpb_adapters.solvers.cooperative import CooperativeSolver, group_alone, new_seed
from gmpb_adapters.solvers.pymoo_objects import name_that_builds, own_name, settings_of_run
from gmpb_adapters.solvers.untouched import change_to, refusal
from gmpb_adapters.user_code.description import copy_of
from gmpb_core.adapting.detection import Detection
from gmpb_core.adapting.problem import ChangingProblem
from gmpb_core.adapting.reactions import BUILT_IN
from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name
from gmpb_core.basics.options import join_options, split_options, without_options
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.scenario.scenario import Scenario
from gmpb_pymoo.callback import ChangeCallback
from gmpb_pymoo.callback_tree import members
from gmpb_pymoo.cma_stream import check_settings
from gmpb_pymoo.needs import needed_bytes
from gmpb_pymoo.options import POINTS, configure
from gmpb_pymoo.points import repair_of
from gmpb_pymoo.problem import CountedProblem, GMPBProblem
from gmpb_pymoo.quick import use_quick_evaluator
from gmpb_pymoo.reactions import STOCK, reactions_for
from gmpb_pymoo.seeding import seeded_operators
from gmpb_pymoo.termination import CallbackKeeper
from gmpb_pymoo.trial_run import trial_run

COOPERATING = ("DE", "PSO", "GA", "CMAES")
MAKING_POINTS = ("diversify", "restart", "warm-restart")
KINDS = {kind.__name__.lower(): kind for kind in STOCK}


class PymooSolver(BuiltInSolver):
    """Runs a copy of an algorithm with a `ChangeCallback`."""

    takes_own_reaction = True
    distributions = ("pymoo", "cma")

    def __init__(self, name: str, algorithm: Algorithm) -> None:
        reactions = reactions_for(type(algorithm))
        self.name = f"pymoo:{name}"
        self.reactions = reactions.supported
        self.auto = reactions.auto
        self.reasons = reactions.reasons
        self.algorithm = copy_of(algorithm)
        check_settings(algorithm)

    def revision_for(self, reaction: str, detection: str) -> int:
        word = without_options(reaction)
        if reaction == "warm-restart":  # Its default spread is 0.15.
            return 3
        # CMA-ES always stepped by the spread. Sentinels take their first values before the first iteration.
        by_spread = word == "warm-restart" and not isinstance(self.algorithm, CMAES | SimpleCMAES)
        return 2 if by_spread or word == "diversify" or detection != "informed" else 1

    def cooperating(self, true_groups: dict[str, bool]) -> Solver:
        """Return the solver that gives each group of variables a copy of this optimizer."""
        return CooperativePymooSolver(self, true_groups)

    def search(
        self,
        problem: ChangingProblem,
        scenario: Scenario,
        reaction: Reaction,
        detection: Detection,
        seed: int,
    ) -> dict[str, Any]:
        counted = GMPBProblem(problem) if isinstance(problem, Benchmark) else CountedProblem(problem)
        algorithm = copy_of(self.algorithm)
        changes = ChangeCallback(reaction, detection)
        termination = CallbackKeeper(changes)
        use_quick_evaluator(algorithm)
        with seeded_operators(seed):
            algorithm.setup(counted, termination=termination, seed=seed, save_history=False)
            termination.attach(algorithm)
            algorithm.run()
        if problem.finished and len(changes.records) < len(problem.records):
            raise RuntimeError(
                f"{self.name} did not call its callback up to the end of the run, so it missed changes; let "
                "it iterate through pymoo's own next or tell, which call back after each iteration"
            )
        return changes.details

    def needs_own_units(self, reaction: Reaction) -> bool:
        return callable(reaction) or bool(self._own_code()) or self._has_start

    @property
    def _has_start(self) -> bool:
        return not set(POINTS).isdisjoint(split_options(self.name)[1])

    def _needed_bytes(self, scenario: Scenario, reaction: Reaction) -> int:
        return needed_bytes(self.algorithm, scenario.dimension)


class OwnSolver(PymooSolver):
    """An algorithm that no stock name builds, which is the user's code. It may answer changes by itself."""

    def __init__(self, algorithm: Algorithm, options: Mapping[str, object]) -> None:
        super().__init__(own_name(algorithm, options), algorithm)
        self.reactions = tuple(dict.fromkeys((*self.reactions, BUILT_IN)))

    def revision_for(self, reaction: str, detection: str) -> int:
        # Sentinels and the new points of a reaction pass the repair, which earlier revisions skipped.
        makes_points = detection != "informed" or without_options(reaction) in MAKING_POINTS
        is_repaired = makes_points and repair_of(self.algorithm) is not None
        return super().revision_for(reaction, detection) + is_repaired

    def search(
        self,
        problem: ChangingProblem,
        scenario: Scenario,
        reaction: Reaction,
        detection: Detection,
        seed: int,
    ) -> dict[str, Any]:
        if reaction == BUILT_IN and BUILT_IN not in reactions_for(type(self.algorithm)).supported:
            reaction = "none"
        return super().search(problem, scenario, reaction, detection, seed)

    def _own_code(self) -> list[object]:
        return settings_of_run(self.algorithm)


class NamedSolver(PymooSolver):
    """A stock algorithm with literal options. It needs nothing of GMPB, so any problem can try it out."""

    def __init__(self, kind: type, options: dict[str, Any]) -> None:
        algorithm, options = configure(kind, options)
        super().__init__(join_options(kind.__name__, options), algorithm)
        self._tried: set[int] = set()

    def check(self, scenario: Scenario, reaction: Reaction, detection: Detection) -> None:
        if not self._tried and (change := _change_to(type(self.algorithm))):
            raise refusal(self.name, change)
        if scenario.dimension not in self._tried:
            try:
                trial_run(self.algorithm, scenario)
            except Exception as error:  # pymoo raises the base class
                raise BadValueError(f"{self.name} cannot start on {scenario.name}: {error!r}") from error
            self._tried.add(scenario.dimension)


class CooperativePymooSolver(CooperativeSolver):
    """A copy of one pymoo algorithm for each group."""

    def search(
        self,
        problem: ChangingProblem,
        scenario: Scenario,
        reaction: Reaction,
        detection: Detection,
        seed: int,
    ) -> dict[str, Any]:
        with seeded_operators(seed):
            return super().search(problem, scenario, reaction, detection, seed)

    def _group_alone(self, size: int, scenario: Scenario, reaction: Reaction) -> Scenario:
        return group_alone(scenario, usable_dimension(self._stock.algorithm, size), scenario.budget)

    def _new_optimizer(
        self, context: Context, rng: np.random.Generator, scenario: Scenario, reaction: str
    ) -> CooperativeOptimizer:
        algorithm = self._stock.algorithm
        return Cooperation(
            context, lambda subproblem: PymooMember(subproblem, algorithm, reaction, new_seed(rng)), reaction
        )


def from_name(name: str, options: dict[str, Any]) -> Solver:
    """Return the solver for the name of one of pymoo's algorithms, in any letter case."""
    if name.lower() not in KINDS:
        raise unknown_name("optimizer", f"pymoo:{name}", (line.name for line in listing()))
    return NamedSolver(KINDS[name.lower()], options)


def from_object(optimizer: Any, options: Mapping[str, object]) -> Solver:
    """Return the solver for an algorithm made with these options, or for a class with its defaults."""
    algorithm = optimizer() if isinstance(optimizer, type) and issubclass(optimizer, Algorithm) else optimizer
    if not isinstance(algorithm, Algorithm):
        raise BadTypeError(f"an optimizer from pymoo must be an Algorithm, such as DE(), not {optimizer!r}")
    if algorithm.problem is not None:
        raise BadValueError("the algorithm is already set up on a problem; pass one that is newly made")
    if any(isinstance(callback, ChangeCallback) for callback in members(algorithm.callback)):
        raise BadValueError(
            "a run adds its own ChangeCallback; leave yours out, and pass reaction= to the run"
        )
    if (name := name_that_builds(algorithm)) and not _change_to(type(algorithm)):
        return PymooSolver(name, algorithm)
    return OwnSolver(algorithm, options)


def listing() -> list[Listing]:
    """List every algorithm that can be asked for by name."""
    return [Listing(f"pymoo:{kind.__name__}", each.supported, each.auto) for kind, each in STOCK.items()]


def stock_objects() -> dict[str, Callable[[], list[object]]]:
    """Return for each stock name a function that gives all that its default algorithm consists of."""
    return {kind.__name__: functools.partial(_default_settings, kind) for kind in STOCK}


def _default_settings(kind: type) -> list[object]:
    return settings_of_run(kind())


def _change_to(kind: type) -> str | None:
    return change_to(__name__, "pymoo", [kind.__name__])
