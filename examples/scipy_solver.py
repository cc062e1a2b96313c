"""SciPy's differential evolution as a solver."""

from scipy_adapter import GMPBObjective, solve

from gmpb_adapters import Solver


class SciPyDE(Solver):
    name = "scipy:DE"
    reactions = ("reevaluate",)
    revision = 1
    distributions = ("scipy",)

    def __init__(self, size=30):
        if size < 5:
            raise ValueError(f"SciPy needs a population of at least 5, not {size}")
        self.size = size

    def solve(self, scenario, seed, reaction, detection, optimizer_seed):
        return solve(GMPBObjective(scenario, seed), optimizer_seed, self.size), {}
