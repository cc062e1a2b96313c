"""mPSO: a finder swarm that leaves a tracker on each peak (Yazdani, Omidvar, Branke, Nguyen and Yao 2019)."""

import numpy as np

from gmpb_adapters.baselines.declaration import Details, baseline
from gmpb_adapters.baselines.objective import Objective, Problem, Tracker
from gmpb_adapters.baselines.swarms import PARTICLE_ARRAYS, Swarms, distances, exclusion_radius

PRESUMED_SWARMS = 10
"""Sets the radius until the number of swarms first changes."""


@baseline("mpso", rows=lambda particles: particles * (PARTICLE_ARRAYS + particles), particles=(2, 100_000))
def mpso(problem: Problem, seed: int, *, particles: int = 5) -> Details:
    """Maximise with mPSO until the problem is finished, and return the number of changes noticed.

    Examples:
        >>> from gmpb_adapters import Benchmark, BlackBox, get_scenario
        >>> from gmpb_adapters.baselines import mpso
        >>> benchmark = Benchmark(get_scenario("f1", environments=3, change_frequency=2000), seed=1)
        >>> mpso(BlackBox(benchmark), seed=1)["detections"]
        2

    Args:
        problem: any object with `lower`, `upper`, `evaluate`, `environment` and `finished`.
        seed: for its own random numbers.
        particles: the size of each swarm.
    """
    objective = Objective(problem)
    MPSO(objective, np.random.default_rng(seed), particles=particles).run()
    return {"detections": objective.changes}


class MPSO(Tracker):
    """The last swarm is the finder, and all before it are trackers."""

    def __init__(self, objective: Objective, rng: np.random.Generator, *, particles: int = 5) -> None:
        self._objective = objective
        self._rng = rng
        self._radius = exclusion_radius(objective, PRESUMED_SWARMS)
        self.swarms = Swarms(objective, rng, 1, particles)
        self.shift = 1.0

    def iterate(self) -> None:
        self.swarms.move()
        self._exclude()
        self._promote_finder()

    def react(self) -> None:
        swarms = self.swarms
        is_tracker = np.arange(len(swarms)) < self._finder
        self.shift = swarms.estimate_shift(is_tracker, otherwise=self.shift)
        offsets = self._rng.uniform(-self.shift, self.shift, swarms.positions[is_tracker].shape)
        offsets[:, 0] = 0.0
        swarms.positions[is_tracker] = swarms.clipped(swarms.bests[is_tracker, None] + offsets)
        swarms.memories = swarms.positions.copy()
        swarms.refresh()

    @property
    def _finder(self) -> int:
        return len(self.swarms) - 1

    def _exclude(self) -> None:
        pairs = self.swarms.close_pairs(self._radius)
        if not pairs:
            return
        loser = self.swarms.worse(*pairs[0])
        if loser == self._finder:
            self.swarms.restart(loser)
        else:
            self._keep([swarm for swarm in range(len(self.swarms)) if swarm != loser])

    def _promote_finder(self) -> None:
        if distances(self.swarms.positions[self._finder]).max() <= self._radius:
            self._keep([*range(len(self.swarms)), self._finder])
            self.swarms.restart(self._finder)

    def _keep(self, swarms: list[int]) -> None:
        self.swarms.keep(swarms)
        self._radius = exclusion_radius(self._objective, len(swarms))
