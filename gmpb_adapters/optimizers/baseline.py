"""The baselines by name, such as `baseline:mqso(swarms=20)`."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from gmpb_adapters.baselines.mpso import MPSO
from gmpb_adapters.baselines.mqso import MQSO
from gmpb_adapters.baselines.objective import Objective, Tracker
from gmpb_adapters.baselines.random_search import RandomSearch
from gmpb_adapters.optimizers.base import BUILT_IN, Listing, Outcome, Reaction, Solver
from gmpb_adapters.optimizers.names import join_options
from gmpb_core.benchmark import Benchmark
from gmpb_core.blackbox import BlackBox
from gmpb_core.detection import Detection, new_detector
from gmpb_core.errors import unknown_name, whole_number
from gmpb_core.scenario import Scenario

TRACKERS: dict[str, Callable[..., Tracker]] = {"random": RandomSearch, "mqso": MQSO, "mpso": MPSO}
LEAST = {"swarms": 1, "particles": 2, "quantum_samples": 0}


def new_objective(benchmark: Benchmark, detection: Detection) -> Objective:
    """What a baseline may see of this benchmark."""
    return Objective(BlackBox(benchmark), new_detector(detection, benchmark).changed, detection == "informed")


class BaselineSolver(Solver):
    """One of `TRACKERS`. Its options are the keyword-only parameters of its class."""

    def __init__(self, name: str, options: dict[str, Any]) -> None:
        self._tracker = TRACKERS[name]
        known = inspect.getfullargspec(self._tracker).kwonlyargs
        for option in options:
            if option not in known:
                raise unknown_name(f"option of baseline:{name}", option, known)
        self._options = {key: whole_number(key, value, LEAST[key]) for key, value in options.items()}
        self.name = join_options(f"baseline:{name}", self._options)

    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> Outcome:
        benchmark = Benchmark(scenario, seed)
        objective = new_objective(benchmark, detection)
        self._tracker(objective, np.random.default_rng(optimizer_seed), **self._options).run()
        return Outcome(benchmark.result(), {"detections": objective.changes})


def from_name(name: str, options: dict[str, Any]) -> Solver:
    """The solver for a baseline's name, in any letter case."""
    if name.lower() not in TRACKERS:
        raise unknown_name("optimizer", f"baseline:{name}", (line.name for line in listing()))
    return BaselineSolver(name.lower(), options)


def listing() -> list[Listing]:
    """Every baseline."""
    return [Listing(f"baseline:{name}", (BUILT_IN,), BUILT_IN) for name in TRACKERS]
