"""Small algorithms on a small scenario."""

import copy

import numpy as np
from pymoo.core.individual import Individual
from pymoo.optimize import minimize

from gmpb_adapters import Scenario
from gmpb_adapters.pymoo import GMPBProblem
from gmpb_pymoo.reactions import STOCK

# No population divides the change frequency, so changes and the end fall inside generations.
SCENARIO = Scenario(groups=(2,), separable=1, change_frequency=97, environments=3)
KINDS = {kind.__name__: kind for kind in STOCK}
SMALL = {
    **{name: {"pop_size": 10} for name in ("GA", "NicheGA", "G3PCX", "DE", "NRBO", "PSO", "EPPSO", "DNSGA2")},
    **{name: {"pop_size": 10, "n_offsprings": 20} for name in ("ES", "SRES", "ISRES")},
    "BRKGA": {"n_elites": 2, "n_offsprings": 7, "n_mutants": 1},
    "DIRECT": {"n_max_archive": 20},
    "RandomSearch": {"n_points_per_iteration": 10},
}


def small(name="DE", **options):
    # A copy, because pymoo's instances share their default operators.
    return copy.deepcopy(KINDS[name](**SMALL.get(name, {}) | options))


def offering(reaction):
    return [kind.__name__ for kind, reactions in STOCK.items() if reaction in reactions.supported]


def solve(algorithm, callback=None, scenario=SCENARIO, seed=1, **options):
    """The problem, after a whole run through `minimize`."""
    problem = GMPBProblem(scenario, seed=1)
    options |= {} if callback is None else {"callback": callback}
    minimize(problem, algorithm, problem.termination(), seed=seed, **options)
    return problem


def set_up(algorithm, callback, scenario=SCENARIO):
    problem = GMPBProblem(scenario, seed=1)
    return algorithm.setup(problem, termination=problem.termination(), callback=callback, seed=1)


def until_first_reaction(algorithm, callback):
    set_up(algorithm, callback)
    while not callback.detections:
        algorithm.next()
    return algorithm


def individuals(value):
    """All those in a value, however deep in containers."""
    if isinstance(value, Individual):
        yield value
    elif isinstance(value, dict):
        yield from individuals(list(value.values()))
    elif isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.dtype == object):
        for item in value:
            yield from individuals(item)


def is_stale(individual, problem):
    return individual.F[0] != -problem.benchmark.landscape.evaluate(individual.X)
