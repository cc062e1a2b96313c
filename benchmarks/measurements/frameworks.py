"""What the adapters cost, or save, within pymoo and nevergrad. Times are CPU times."""

import gc
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.measurements.timing import Work
from benchmarks.reference.markdown import Table
from gmpb_core.basics.arrays import Array

PYMOO_EVALUATIONS = 50_000
NEVERGRAD_TURNS, NEVERGRAD_STEPS = 25, 200


def free_objective(x: Array) -> Any:
    """A sphere: it costs next to nothing, and still lets an optimizer converge as it would on a peak."""
    return np.einsum("...j,...j", x - 10, x - 10)


def in_turns(first: Work, second: Work, done: Callable[[int], bool]) -> float:
    """The first's time over the second's, when they take turns."""
    totals, turns = [0.0, 0.0], 0
    while not done(turns):
        for side, work in enumerate((first, second)):
            start = time.process_time()
            work()
            totals[side] += time.process_time() - start
        turns += 1
    return totals[0] / totals[1]


def pymoo_ratio(name: str) -> float:
    """The time with a free objective, over the time on this scenario through the adapter."""
    from pymoo.algorithms.soo.nonconvex.de import DE
    from pymoo.core.problem import Problem

    from gmpb_adapters.pymoo import ChangeCallback, GMPBProblem

    class FreeProblem(Problem):
        def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
            out["F"] = free_objective(x)

    problem = GMPBProblem(name, seed=1)
    ours = DE().setup(
        problem, termination=problem.termination(), callback=ChangeCallback(reaction="none"), seed=1
    )
    free_problem = FreeProblem(n_var=problem.n_var, n_obj=1, xl=-50.0, xu=50.0)
    free = DE().setup(free_problem, termination=("n_eval", problem.benchmark.budget), seed=1)
    problem.benchmark.landscape.evaluate(problem.xl)  # The first call loads compiled code.
    return in_turns(free.next, ours.next, lambda _: problem.benchmark.evaluations >= PYMOO_EVALUATIONS)


def nevergrad_ratio(name: str, reactive: bool) -> float:
    """The time with a stock `Array` and a free objective, over the time on f1 through the adapter."""
    import nevergrad as ng

    from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer

    function = GMPBFunction("f1", seed=1)
    stock = ng.p.Array(shape=(50,)).set_mutation(sigma=100 / 6).set_bounds(-50, 50)

    def shipped(parametrization: Any) -> Any:
        parametrization.random_state = np.random.RandomState(1)
        return ng.optimizers.registry[name](parametrization, budget=function.budget)

    def steps(optimizer: Any, objective: Callable[[Array], float]) -> Work:
        def work() -> None:
            for _ in range(NEVERGRAD_STEPS):
                candidate = optimizer.ask()
                optimizer.tell(candidate, objective(*candidate.args))

        work()  # The first calls load compiled code.
        return work

    ours = shipped(function.parametrization)
    if reactive:
        ours = ReactiveOptimizer(name, function, reaction="none")
    sides = steps(shipped(stock), free_objective), steps(ours, function)
    gc.freeze()  # Else a full collection, which takes as long as 3,000 evaluations, falls on one side.
    ratio = in_turns(*sides, lambda turns: turns == NEVERGRAD_TURNS)
    gc.unfreeze()
    return ratio


def measure() -> Table:
    yield "optimizer", "speed through the adapter"
    for name in ("f1", "f11"):
        yield f"`pymoo:DE` on {name}", f"{pymoo_ratio(name):.2f}"
    for name in ("OnePlusOne", "DE", "RealSpacePSO"):
        stock, reactive = (nevergrad_ratio(name, reactive) for reactive in (False, True))
        yield f"`nevergrad:{name}` on f1", f"{stock:.1f}, or {reactive:.1f} in `ReactiveOptimizer`"
