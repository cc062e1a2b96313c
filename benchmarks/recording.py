"""What it costs to record the inputs of a run: CPU time with the recorder, over that without it.

Python cannot remove an audit hook, so each run takes place in a fork. It needs Linux.
"""

import functools
import os
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import nevergrad as ng
import numpy as np
from pymoo.algorithms.soo.nonconvex.de import DE

from gmpb_adapters import BlackBox, get_scenario, run
from gmpb_adapters.execution.processes import ask_fork
from gmpb_adapters.inputs.named import Named
from gmpb_adapters.inputs.recorder import Recorder
from gmpb_adapters.runs.making import execute
from gmpb_adapters.solvers.setup import OptimizerSetup
from gmpb_adapters.user_code.digest import Snapshot

PAIRS = 9
DATA = Path(__file__).parents[1] / "CITATION.cff"


def sampling(problem: BlackBox, seed: int, rows: int = 1, reads: str = "") -> None:
    rng = np.random.default_rng(seed)
    while not problem.finished:
        if reads == "file":
            DATA.read_bytes()
        elif reads == "variable":
            os.environ.get("STEP")
        problem.evaluate(rng.uniform(-50, 50, (rows, problem.dimension)))


class OwnDE(DE):  # type: ignore[misc]
    pass


class OwnOnePlusOne(ng.optimization.optimizerlib._OnePlusOne):  # type: ignore[misc]
    pass


CASES: dict[str, tuple[object, int]] = {
    "single points": (sampling, 20_000),
    "batches of 100": (functools.partial(sampling, rows=100), 50_000),
    "a pymoo subclass": (OwnDE(), 3_000),
    "a nevergrad subclass": (OwnOnePlusOne, 1_000),
    "a file read at every point": (functools.partial(sampling, reads="file"), 10_000),
    "a variable read at every point": (functools.partial(sampling, reads="variable"), 20_000),
}
"""Each optimizer, with its evaluations on f1."""


def seconds(action: Callable[[], object]) -> float:
    def timed() -> float:
        begin = time.process_time()
        action()
        return time.process_time() - begin

    return float(ask_fork(timed))


def main() -> None:
    run("baseline:random", get_scenario("f1", environments=2, change_frequency=10), 101)
    for name, (optimizer, evaluations) in CASES.items():
        scenario = get_scenario("f1", environments=2, change_frequency=evaluations // 2)
        setup = OptimizerSetup.checked(optimizer, "auto", "informed", scenario)
        snapshot = Snapshot(setup.own_code)
        named = Named(snapshot.strings, snapshot.sources)
        plain = functools.partial(execute, setup, scenario, 101, snapshot.code)
        recorded = functools.partial(Recorder(named).record, plain, named, setup.own_code)
        pairs = [(seconds(plain), seconds(recorded)) for _ in range(PAIRS)]
        ratio = statistics.median(after / before for before, after in pairs)
        print(f"{name}: {ratio:.2f} times the CPU time of {min(pairs)[0]:.2f} s")


if __name__ == "__main__":
    main()
