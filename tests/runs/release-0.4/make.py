"""The program with which release 0.4 made the pickles in this folder. Never run it again."""

import gzip
import json
import os
import pickle
from pathlib import Path

import nevergrad as ng
import numpy as np
from pymoo.core.callback import CallbackCollection
from pymoo.core.evaluator import Evaluator

from gmpb_adapters import Benchmark, BlackBox, Scenario, Sentinel, run
from gmpb_adapters import nevergrad as for_nevergrad
from gmpb_adapters import pymoo as for_pymoo
from gmpb_core import marks
from gmpb_pymoo.callback_tree import CallbackSequence
from gmpb_pymoo.quick import use_quick_evaluator
from gmpb_pymoo.reactions import STOCK, base, populations
from gmpb_pymoo.termination import CallbackKeeper

SCENARIO = Scenario(
    groups=(2,), separable=1, change_frequency=60, environments=3, overrides={0: {"peaks": 4}}
)
POINTS = np.random.RandomState(0).uniform(-50, 50, (180, 3))
KINDS = {kind.__name__: kind for kind in STOCK}
scores = {}


def save(name, thing):
    Path(f"{name}.pickle.gz").write_bytes(gzip.compress(pickle.dumps(thing), mtime=0))


def with_relative_log(watcher):
    watcher._log._path = Path("changes.csv")


def core():
    landscapes = [Benchmark(SCENARIO, seed).landscape for seed in (101, 102, 103)]
    for name, benchmark in {
        "benchmark": Benchmark(SCENARIO, 101),
        "recorded": Benchmark.from_landscapes(landscapes, 60),
    }.items():
        benchmark.evaluate(POINTS[:70])
        save(name, benchmark)
        benchmark.evaluate(POINTS[70:])
        scores[name] = benchmark.result().offline_error
    benchmark = Benchmark(SCENARIO, 101)
    box = BlackBox(benchmark, Sentinel(2, 10))
    for index, point in enumerate(POINTS):
        if index == 70:
            save("black-box", (box, benchmark))
        if not box.finished:
            box.evaluate(point)
    result, ran = benchmark.result(), run("baseline:random", SCENARIO, 101)
    scores["black-box"], scores["run"] = result.offline_error, ran.offline_error
    save("results", (result, result.trace, ran))
    spoiled = Benchmark(SCENARIO, 101)
    spoiled._guard._uncounted = True  # As after an evaluation in a process pool.
    save("spoiled", spoiled)


def pymoo_run(name, algorithm, callback, termination=None):
    problem = for_pymoo.GMPBProblem(SCENARIO, 101)
    algorithm.setup(problem, termination=termination or problem.termination(), callback=callback, seed=1)
    while name and problem.benchmark.environment == 0:
        algorithm.next()
    if name:
        save(name, algorithm)
    return algorithm.run().problem.benchmark.result().offline_error


class Save:
    """Takes one checkpoint, and is pickled as something that takes none."""

    def __init__(self, name, stand_in):
        self.name, self.stand_in, self.algorithm = name, stand_in, None

    def __call__(self, _):
        if self.name and self.algorithm.problem.benchmark.environment == 1:
            name, self.name = self.name, None
            save(name, self.algorithm)

    update = __call__

    def __reduce__(self):
        return self.stand_in


def pymoo():
    small = {name: {"pop_size": 10} for name in ("DE", "NRBO", "PSO", "EPPSO", "DNSGA2", "G3PCX", "GA")}
    small |= {"ES": {"pop_size": 5, "n_offsprings": 10}, "RandomSearch": {"n_points_per_iteration": 10}}
    for name in ("DE", "NRBO", "PSO", "EPPSO", "ES", "SimpleCMAES", "RandomSearch", "DIRECT"):
        callback = for_pymoo.ChangeCallback(detection="sentinel" if name == "DE" else "informed")
        scores[f"pymoo-{name}"] = pymoo_run(f"pymoo-{name}", KINDS[name](**small.get(name, {})), callback)

    # These algorithms hold a generator or a lambda, so only their callbacks can be pickled at any time.
    callbacks = {}
    for name in ("GA", "G3PCX", "CMAES", "NelderMead", "PatternSearch", "DNSGA2"):
        callbacks[name] = for_pymoo.ChangeCallback()
        pymoo_run(None, KINDS[name](**small.get(name, {})), callbacks[name])
    callbacks["GA"].restarts = 3  # As after three revivals.
    plain = [kind(None) for kind in (base.Reactions, populations.Ranked, populations.Sorted)]
    save("pymoo-callbacks", (callbacks, plain))

    algorithm, callback = KINDS["DE"](pop_size=10), for_pymoo.ChangeCallback("restart", log="changes.csv")
    with_relative_log(callback._watcher)
    use_quick_evaluator(algorithm)
    sequence = CallbackSequence(algorithm.callback, callback)
    scores["pymoo-logged"] = pymoo_run("pymoo-logged", algorithm, sequence, CallbackKeeper(callback))

    saver = Save("pymoo-in-callback", (CallbackCollection, ()))
    saver.algorithm = KINDS["DE"](pop_size=10)
    collection = CallbackCollection(
        for_pymoo.ChangeCallback("none"), saver, for_pymoo.ChangeCallback("restart")
    )
    scores["pymoo-in-callback"] = pymoo_run(None, saver.algorithm, collection)

    saver = Save("pymoo-in-iteration", (CallbackCollection, ()))
    saver.algorithm = KINDS["DE"](pop_size=10, evaluator=Evaluator(callback=saver))
    pymoo_run(None, saver.algorithm, for_pymoo.ChangeCallback())


def nevergrad_run(name, optimizer, function, checkpoint, moment=70):
    while function.benchmark.evaluations < moment:
        candidate = optimizer.ask()
        optimizer.tell(candidate, function(candidate.value))
    save(name, checkpoint)
    optimizer.minimize(function)
    scores[name] = function.benchmark.result().offline_error


def nevergrad():
    for name in ("OnePlusOne", "DE", "PSO", "TBPSA", "CMA"):
        function = for_nevergrad.GMPBFunction(SCENARIO, 101)
        if name == "TBPSA":
            function.parametrization = ng.p.Array(shape=(3,), lower=-50, upper=50)
        options = (
            {"reaction": "diversify", "detection": Sentinel(2, 10), "log": "changes.csv"}
            if name == "DE"
            else {}
        )
        optimizer = for_nevergrad.ReactiveOptimizer(name, function, seed=1, **options)
        if options:
            with_relative_log(optimizer._watcher)
        # The warm restart of the others is revised since, so their checkpoints follow the last change.
        moment = 70 if name in ("OnePlusOne", "DE") else 130
        nevergrad_run(f"nevergrad-{name}", optimizer, function, optimizer, moment)
    for name in ("watched", "stock"):
        function = for_nevergrad.GMPBFunction(SCENARIO, 101)
        function.parametrization.random_state = np.random.RandomState(1)
        optimizer = ng.optimizers.DE(function.parametrization, function.budget)
        if name == "watched":
            for_nevergrad.ChangeCallback(function, detection="sentinel").register(optimizer)
        nevergrad_run(f"pair-{name}", optimizer, function, (optimizer, function))

    optimizer = for_nevergrad.ReactiveOptimizer("NelderMead", for_nevergrad.GMPBFunction(SCENARIO, 101))
    optimizer.warm_restart()
    optimizer.inner.enable_pickling()
    save("simplex", optimizer.inner)


if __name__ == "__main__":
    # No folder of the machine may get into a pickle.
    marks.temporary_folder, os.getcwd = lambda: None, lambda: "."
    core()
    pymoo()
    nevergrad()
    Path("scores.json").write_text(json.dumps(scores, indent=1) + "\n")
