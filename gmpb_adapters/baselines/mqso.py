"""mQSO: a fixed number of swarms with quantum samples (Blackwell and Branke 2006)."""

import numpy as np

from gmpb_adapters.baselines.declaration import Details, baseline
from gmpb_adapters.baselines.objective import Objective, Problem, Tracker
from gmpb_adapters.baselines.swarms import PARTICLE_ARRAYS, Swarms, exclusion_radius


def _rows(swarms: int, particles: int, quantum_samples: int) -> int:
    """Count the rows that mQSO holds: each swarm's particles, samples, and differences from the others."""
    return swarms * (PARTICLE_ARRAYS * particles + quantum_samples + swarms)


@baseline("mqso", rows=_rows, swarms=(1, 10_000), particles=(2, 100_000), quantum_samples=(0, 100_000))
def mqso(
    problem: Problem, seed: int, *, swarms: int = 10, particles: int = 5, quantum_samples: int = 5
) -> Details:
    """Maximise with mQSO until the problem is finished, and return the number of changes noticed.

    Examples:
        >>> from gmpb_adapters import Benchmark, BlackBox, get_scenario
        >>> from gmpb_adapters.baselines import mqso
        >>> benchmark = Benchmark(get_scenario("f1", environments=3, change_frequency=2000), seed=1)
        >>> mqso(BlackBox(benchmark), seed=1)["detections"]
        2

    Args:
        problem: any object with `lower`, `upper`, `evaluate`, `environment` and `finished`.
        seed: for its own random numbers.
        swarms: how many there are.
        particles: the size of each swarm.
        quantum_samples: the points drawn around each swarm's best in each iteration.
    """
    objective, rng = Objective(problem), np.random.default_rng(seed)
    MQSO(objective, rng, swarms=swarms, particles=particles, quantum_samples=quantum_samples).run()
    return {"detections": objective.changes}


class MQSO(Tracker):
    """Exclusion keeps the swarms on different peaks, and anti-convergence keeps one of them searching."""

    def __init__(
        self,
        objective: Objective,
        rng: np.random.Generator,
        *,
        swarms: int = 10,
        particles: int = 5,
        quantum_samples: int = 5,
    ) -> None:
        self._objective = objective
        self._rng = rng
        self._quantum_samples = quantum_samples
        self._radius = exclusion_radius(objective, swarms)
        self.swarms = Swarms(objective, rng, swarms, particles)
        self.quantum_radius = 1.0

    def iterate(self) -> None:
        self.swarms.move()
        self._sample_around_bests()
        self._exclude()
        self._prevent_convergence()

    def react(self) -> None:
        everyone = np.ones(len(self.swarms), dtype=bool)
        self.quantum_radius = self.swarms.estimate_shift(everyone, otherwise=self.quantum_radius)
        self.swarms.refresh()

    def _sample_around_bests(self) -> None:
        """Each sample is centred on the best so far, so only those of different swarms share a batch."""
        shape = (self._quantum_samples, *self.swarms.bests.shape)
        for offsets in self._rng.uniform(-self.quantum_radius, self.quantum_radius, shape):
            samples = self.swarms.bests + offsets
            self.swarms.offer(samples, self._objective.evaluate(samples))

    def _exclude(self) -> None:
        pairs = self.swarms.close_pairs(self._radius)
        while pairs:
            pair = pairs[0]
            self.swarms.restart(self.swarms.worse(*pair))
            pairs = [later for later in self.swarms.close_pairs(self._radius) if later > pair]

    def _prevent_convergence(self) -> None:
        if np.ptp(self.swarms.positions, axis=1).max() < self._radius:
            self.swarms.restart(int(self.swarms.best_values.argmin()))
