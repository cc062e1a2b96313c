"""The baselines by name, such as `baseline:mqso(swarms=20)`."""

import inspect
from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from gmpb_adapters.baselines.coevolution.context import Context, CooperativeOptimizer, cooperate
from gmpb_adapters.baselines.coevolution.grouping import as_groups
from gmpb_adapters.baselines.cooperative_es.optimizer import CooperativeES
from gmpb_adapters.baselines.cooperative_pso import CooperativePSO
from gmpb_adapters.baselines.mpso import MPSO
from gmpb_adapters.baselines.mqso import MQSO
from gmpb_adapters.baselines.objective import Objective, Tracker
from gmpb_adapters.baselines.random_search import RandomSearch
from gmpb_adapters.optimizers.base import Listing, Outcome, Reaction, Solver
from gmpb_core.benchmark import Benchmark
from gmpb_core.blackbox import BlackBox
from gmpb_core.detection import Detection, new_detector
from gmpb_core.errors import unknown_name, whole_number
from gmpb_core.options import join_options, split_options
from gmpb_core.reactions import BUILT_IN
from gmpb_core.scenario import Scenario

TRACKERS: dict[str, Callable[..., Tracker]] = {"random": RandomSearch, "mqso": MQSO, "mpso": MPSO}
LEAST = {"swarms": 1, "particles": 2, "quantum_samples": 0}
COOPERATIVE: dict[str, Callable[[Context, np.random.Generator], CooperativeOptimizer]] = {
    "cooperative-pso": CooperativePSO,
    "cooperative-es": CooperativeES,
}
TRUE_GROUPS = "true_groups"


def new_objective(benchmark: Benchmark, detection: Detection) -> Objective:
    """What a baseline may see of this benchmark."""
    return Objective(BlackBox(benchmark), new_detector(detection, benchmark).changed, detection == "informed")


class TrackerSolver(Solver):
    """One of `TRACKERS`. Its options are the keyword-only parameters of its class."""

    def __init__(self, name: str, options: dict[str, Any]) -> None:
        self._tracker = TRACKERS[name]
        _require_known(name, options, inspect.getfullargspec(self._tracker).kwonlyargs)
        self._options = {key: whole_number(key, value, LEAST[key]) for key, value in options.items()}
        self.name = join_options(f"baseline:{name}", self._options)

    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> Outcome:
        benchmark = Benchmark(scenario, seed)
        objective = new_objective(benchmark, detection)
        self._tracker(objective, np.random.default_rng(optimizer_seed), **self._options).run()
        return Outcome(benchmark.result(), {"detections": objective.changes})


class CooperativeSolver(Solver):
    """Finds the groups, or takes the true ones if asked to, and hands them to a `CooperativeOptimizer`."""

    def __init__(self, name: str, true_groups: object) -> None:
        if not isinstance(true_groups, bool):
            raise TypeError(f"{TRUE_GROUPS} must be True or False, not {true_groups!r}")
        self._true_groups = true_groups
        bare_name, options = split_options(name)
        self.name = join_options(bare_name, options | {TRUE_GROUPS: True}) if true_groups else name

    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> Outcome:
        benchmark, rng = Benchmark(scenario, seed), np.random.default_rng(optimizer_seed)
        objective = new_objective(benchmark, detection)
        groups = as_groups(benchmark.landscape.groups) if self._true_groups else None
        details = cooperate(
            objective, rng, lambda context: self._new_optimizer(context, rng, scenario, str(reaction)), groups
        )
        return Outcome(benchmark.result(), {"detections": objective.changes} | details)

    @abstractmethod
    def _new_optimizer(
        self, context: Context, rng: np.random.Generator, scenario: Scenario, reaction: str
    ) -> CooperativeOptimizer: ...


class CooperativeBaselineSolver(CooperativeSolver):
    """One of `COOPERATIVE`. Its one option is `true_groups`."""

    def __init__(self, name: str, options: dict[str, Any]) -> None:
        self._optimizer = COOPERATIVE[name]
        _require_known(name, options, [TRUE_GROUPS])
        super().__init__(f"baseline:{name}", options.get(TRUE_GROUPS, False))

    def _new_optimizer(
        self, context: Context, rng: np.random.Generator, scenario: Scenario, reaction: str
    ) -> CooperativeOptimizer:
        return self._optimizer(context, rng)


def from_name(name: str, options: dict[str, Any]) -> Solver:
    """The solver for a baseline's name, in any letter case."""
    if name.lower() in COOPERATIVE:
        return CooperativeBaselineSolver(name.lower(), options)
    if name.lower() not in TRACKERS:
        raise unknown_name("optimizer", f"baseline:{name}", (line.name for line in listing()))
    return TrackerSolver(name.lower(), options)


def listing() -> list[Listing]:
    """Every baseline."""
    return [Listing(f"baseline:{name}", (BUILT_IN,), BUILT_IN) for name in (*TRACKERS, *COOPERATIVE)]


def _require_known(name: str, options: dict[str, Any], known: list[str]) -> None:
    for option in options:
        if option not in known:
            raise unknown_name(f"option of baseline:{name}", option, known)
