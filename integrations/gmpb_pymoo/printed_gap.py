"""The `f_gap` column of `verbose=True`, which pymoo would measure from the first optimum for ever."""

import functools

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.util.display.single import SingleObjectiveOutput


def keep_gap_true(algorithm: Algorithm) -> None:
    """Let the algorithm print the gap to the present optimum, and none while its best value is stale."""
    output = algorithm.output
    if isinstance(output, SingleObjectiveOutput) and getattr(algorithm.display, "verbose", False):
        output.update = functools.partial(_update, output)


def _update(output: SingleObjectiveOutput, algorithm: Algorithm) -> None:
    type(output).update(output, algorithm)
    if output.best is not None and output.f_gap.value is not None:
        benchmark, best = algorithm.problem.benchmark, algorithm.opt[0]
        is_fresh = benchmark.environment == 0 or (
            np.shape(best.X) == (benchmark.dimension,) and best.f == -benchmark.landscape.evaluate(best.X)
        )
        output.f_gap.set(best.f - algorithm.problem.pareto_front().item() if is_fresh else None)
