"""SciPy's differential evolution as `scipy:DE`."""

from scipy_adapter import GMPBObjective, solve

from gmpb_adapters.optimizers.base import Listing, Outcome, Solver


class SciPySolver(Solver):
    name = "scipy:DE"
    reactions = ("reevaluate",)
    auto = "reevaluate"

    def check(self, scenario, reaction, detection):
        if detection != "informed":
            raise ValueError("scipy:DE works with informed detection only")

    def solve(self, scenario, seed, reaction, detection, optimizer_seed):
        return Outcome(solve(GMPBObjective(scenario, seed), optimizer_seed), details={})


def from_name(name, options):
    if name != "DE" or options:
        raise ValueError("SciPy's only optimizer is scipy:DE, and it takes no options")
    return SciPySolver()


def from_object(optimizer):
    raise TypeError("give SciPy's optimizer by its name, scipy:DE")


def listing():
    return [Listing(SciPySolver.name, SciPySolver.reactions, SciPySolver.auto)]
