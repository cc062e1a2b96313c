"""A small scenario, and loops that show what an optimizer asked for."""

import subprocess
import sys
import threading

import numpy as np
from nevergrad.optimization import recaster

from gmpb_adapters import Scenario
from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer

FREQUENCY, BUDGET = 150, 450
SMALL = Scenario(groups=(2, 3), separable=1, change_frequency=FREQUENCY, environments=3)


def reactive(optimizer, scenario=SMALL, seed=1, **options):
    return ReactiveOptimizer(optimizer, GMPBFunction(scenario, seed=1), seed=seed, **options)


def step(optimizer, function, times=1):
    """Ask, evaluate and tell. Returns the points."""
    points = []
    for _ in range(times):
        candidate = optimizer.ask()
        optimizer.tell(candidate, function(candidate.value))
        points.append(candidate.value.copy())
    return np.array(points)


def finish(optimizer):
    optimizer.minimize(optimizer.function)
    return optimizer.function.benchmark.result()


def optimizer_threads():
    return {thread for thread in threading.enumerate() if isinstance(thread, recaster._MessagingThread)}


def python(program):
    """Run a program in an interpreter of its own. A hang fails the test."""
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=240)
