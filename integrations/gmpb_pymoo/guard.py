"""Checks that turn pymoo's silent ways of spoiling a run into errors."""

import uuid
from collections.abc import Iterator
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import CallbackCollection

from gmpb_core.benchmark import Benchmark
from gmpb_pymoo.cma_stream import check_settings, raise_swallowed_error

MAX_IDLE_CHECKS = 20
"""After so many checks in a row with no counted evaluation, the run would never end."""
LONGEST_OVERSHOOT = 1000
"""So many rows after the end may still belong to the last iteration, however small the budget."""


class RunGuard:
    """Ties a problem to the one algorithm that runs on it, and sees that their counts agree."""

    def __init__(self, allow_reuse: bool) -> None:
        self.started = False
        self.copied_with_algorithm = False
        self._allow_reuse = allow_reuse
        # A mark on the algorithm, unlike its identity, outlasts a checkpoint.
        self._mark = uuid.uuid4().hex
        self._evaluations = 0
        self._idle_checks = 0
        self._late_rows = 0

    def before_batch(self, algorithm: Algorithm | None, benchmark: Benchmark, rows: int) -> None:
        """Refuse a run that cannot work, before it has spent anything. Ask and tell name no algorithm."""
        self._refuse_copy()
        if algorithm is None:
            # Here a second run shows only in its length.
            self._late_rows += rows if benchmark.finished else 0
            if self._late_rows >= max(benchmark.budget, LONGEST_OVERSHOOT):
                raise _reuse_error(benchmark)
        elif not self._knows(algorithm):
            self._check_newcomer(algorithm, benchmark)
            self._admit(algorithm, benchmark)
            for callback in members(algorithm.callback):
                if isinstance(callback, ChecksAlgorithm) and not benchmark.evaluations:
                    callback._before_first_evaluation(benchmark)

    def after_iteration(self, algorithm: Algorithm, benchmark: Benchmark) -> None:
        """Refuse to go on with a run that has gone wrong. With ask and tell this is the only check."""
        if not self._knows(algorithm):
            self._admit(algorithm, benchmark)
        raise_swallowed_error(algorithm)
        evaluations = benchmark.evaluations
        self._idle_checks = self._idle_checks + 1 if evaluations == self._evaluations else 0
        self._evaluations = evaluations
        if benchmark.finished:
            return
        if self._idle_checks > MAX_IDLE_CHECKS:
            raise RuntimeError(
                f"the algorithm goes on iterating, but its problem's count stays at {evaluations:,}. Either "
                "its settings leave it nothing to evaluate, or it evaluates a copy, as in a process pool"
            )
        if evaluations < max(algorithm.evaluator.n_eval, 1):
            raise RuntimeError(
                f"the algorithm is getting values that its problem has not counted (it has counted "
                f"{evaluations:,}). They come from a copy with a clock of its own, as in a process pool, "
                "or from a starting population that was evaluated elsewhere. Evaluate algorithm.problem in "
                "this process, and run seeds in parallel instead"
            )

    def _knows(self, algorithm: Algorithm) -> bool:
        return getattr(algorithm, "_gmpb_mark", None) == self._mark

    def _check_newcomer(self, algorithm: Algorithm, benchmark: Benchmark) -> None:
        if benchmark.finished:
            raise _reuse_error(benchmark)
        check_settings(algorithm)
        for callback in members(algorithm.callback):
            if isinstance(callback, ChecksAlgorithm):
                callback._check(algorithm)

    def _refuse_copy(self) -> None:
        if self.copied_with_algorithm:
            raise ValueError(
                "this problem is a copy, made when minimize copied the algorithm, and its evaluations would "
                "not count. Either the algorithm was already set up (pass one that is not, or call "
                "algorithm.run()), or one of its parts keeps the problem (use the one that pymoo passes in)"
            )

    def _admit(self, algorithm: Algorithm, benchmark: Benchmark) -> None:
        self._refuse_copy()
        if self.started and not self._allow_reuse:
            raise _reuse_error(benchmark)
        self.started = True
        algorithm._gmpb_mark = self._mark


class ChecksAlgorithm:
    """A callback that wants to see its algorithm before the first evaluation, which pymoo does not offer."""

    def _check(self, algorithm: Algorithm) -> None:
        raise NotImplementedError

    def _before_first_evaluation(self, benchmark: Benchmark) -> None:
        raise NotImplementedError


def checked_benchmark(algorithm: Algorithm) -> Benchmark:
    """The benchmark that an algorithm runs on, once its last iteration has passed the checks."""
    # pymoo deep-copies terminations and callbacks, so a problem kept by one would be a frozen twin.
    problem = algorithm.problem
    if not isinstance(getattr(problem, "_guard", None), RunGuard):
        raise TypeError(f"the algorithm must run on a GMPBProblem, not on {type(problem).__name__}")
    benchmark: Benchmark = problem.benchmark
    problem._guard.after_iteration(algorithm, benchmark)
    return benchmark


def members(callback: object) -> Iterator[object]:
    """A callback itself, or all those inside a collection."""
    if isinstance(callback, CallbackCollection):
        for member in callback.callbacks:
            yield from members(member)
    else:
        yield callback


def copying_an_algorithm(memo: dict[int, Any]) -> bool:
    """Whether the deep copy with this memo is that of an algorithm, as at the start of `minimize`."""
    return any(isinstance(copied, Algorithm) for copied in memo.values())


def _reuse_error(benchmark: Benchmark) -> ValueError:
    way_out = "" if benchmark.finished else " (or pass allow_reuse=True, for algorithms that share one score)"
    return ValueError(
        f"this problem was already used for another run ({benchmark.evaluations:,} of {benchmark.budget:,} "
        f"evaluations), and nothing resets it; make a new GMPBProblem for each run{way_out}"
    )
