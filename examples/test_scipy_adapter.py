import numpy as np
from scipy_adapter import GMPBObjective, solve

from gmpb_adapters import Scenario
from gmpb_adapters.testing import AdapterContract, Driver


class SciPyDriver(Driver):
    sign = -1  # SciPy minimises

    def __init__(self, scenario, seed):
        self.objective = GMPBObjective(scenario, seed)
        self.benchmark = self.objective.benchmark

    def call(self, points):
        return self.objective(np.transpose(points))

    def box(self):
        return self.objective.bounds.lb, self.objective.bounds.ub


class TestSciPyAdapter(AdapterContract):
    driver = SciPyDriver


def test_scipy_climbs_a_single_cone():
    cone = Scenario(groups=(2,), peaks=1, tau_range=0, change_frequency=1000, environments=2)
    result = solve(GMPBObjective(cone, seed=1), seed=1)
    assert result.records[0].error < 0.01
