"""What the adapters cost, or save, within pymoo and nevergrad. Times are CPU times."""

import gc
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from gmpb_adapters import get_scenario
from gmpb_core.arrays import Array
from measurements.timing import Row, Work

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


def pymoo_ratio(name: str, environments: int) -> float:
    from pymoo.algorithms.soo.nonconvex.de import DE
    from pymoo.core.problem import Problem

    from gmpb_adapters.pymoo import ChangeCallback, GMPBProblem

    class FreeProblem(Problem):
        def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
            out["F"] = free_objective(x)

    problem = GMPBProblem(get_scenario(name, environments=environments), seed=1)
    ours = DE().setup(
        problem, termination=problem.termination(), callback=ChangeCallback(reaction="none"), seed=1
    )
    free_problem = FreeProblem(n_var=problem.n_var, n_obj=1, xl=-50.0, xu=50.0)
    free = DE().setup(free_problem, termination=("n_eval", problem.benchmark.budget), seed=1)
    return in_turns(ours.next, free.next, lambda _: problem.benchmark.finished)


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


def measure(whole_runs: bool) -> Iterator[Row]:
    for name in ("f1", "f11"):
        yield Row(
            f"pymoo DE on {name}, {'whole run' if whole_runs else 'one environment'}",
            f"{pymoo_ratio(name, 30 if whole_runs else 1):.2f} of its time with a free objective",
            "at most 1.15; aim 1.05",
        )
    for name in ("OnePlusOne", "DE", "RealSpacePSO"):
        for reactive, way in ((True, "in a `ReactiveOptimizer`"), (False, "on `function.parametrization`")):
            ratio = nevergrad_ratio(name, reactive)
            yield Row(
                f"nevergrad {name} {way}, f1, {NEVERGRAD_TURNS * NEVERGRAD_STEPS:,} evaluations",
                f"{ratio:.1f} times as fast as with a stock `Array` and a free objective",
                "3; aim 5",
            )
