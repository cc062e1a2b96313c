"""Checks that turn pymoo's silent ways of spoiling a run into errors."""

import functools
import uuid
from typing import Any

from pymoo.algorithms.moo.dnsga2 import DNSGA2
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from gmpb_core.adapting.problem import ChangingProblem
from gmpb_core.basics.errors import BadTypeError, BadValueError
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_pymoo.callback_tree import RunCallback, members
from gmpb_pymoo.checkpoints import Resumer
from gmpb_pymoo.cma_stream import check_settings, raise_swallowed_error
from gmpb_pymoo.printed_gap import keep_gap_true

MAX_IDLE_CHECKS = 20
"""After so many checks in a row with no counted evaluation, the run would never end."""
LONGEST_OVERSHOOT = 1000
"""So many rows after the end may still belong to the last iteration, however small the budget."""

_NO_GRADIENT = "the benchmark takes only real numbers and has no gradient; use differences of its values"
UNUSABLE_WRAPPERS = {  # by name, because the module of one needs autograd
    "ZeroToOne": "it scales the points the wrong way, so the search would cover only a speck of the box; "
    "write a subclass of GMPBProblem that sets xl and xu, and scales x in _evaluate",
    "ComplexNumberGradient": _NO_GRADIENT,
    "AutomaticDifferentiation": _NO_GRADIENT,
}


class RunGuard:
    """Ties a problem to the one algorithm that runs on it, and sees that their counts agree.

    Copies in other processes are the business of the benchmark's own guard.
    """

    def __init__(self, allow_reuse: bool) -> None:
        self.started = False
        self.copied_with_algorithm = False
        self._allow_reuse = allow_reuse
        # A mark on the algorithm, unlike its identity, outlasts a checkpoint.
        self._mark = uuid.uuid4().hex
        self._evaluations = 0
        self._idle_checks = 0
        self._late_rows = 0

    def before_batch(self, algorithm: Algorithm | None, benchmark: ChangingProblem, rows: int) -> None:
        """Refuse a run that cannot work, before it has spent anything. Ask and tell name no algorithm."""
        self._refuse_copy()
        if algorithm is None:
            # Here a second run shows only in its length.
            self._late_rows += rows if benchmark.finished else 0
            if self._late_rows >= max(benchmark.budget, LONGEST_OVERSHOOT):
                raise _reuse_error(benchmark)
            return
        if not self._knows(algorithm):
            if isinstance(benchmark, Benchmark):
                benchmark._guard.require_owner()
            self._check_newcomer(algorithm, benchmark)
            self._admit(algorithm, benchmark)
            for callback in members(algorithm.callback):
                if isinstance(callback, RunCallback) and not benchmark.evaluations:
                    callback._before_first_evaluation(algorithm)
        elif not hasattr(algorithm, "_gmpb_resumer") and isinstance(benchmark, Benchmark):
            Resumer.of(algorithm)  # A checkpoint of release 0.1 is being resumed.
            benchmark.adopt()
        _require_counted(algorithm.evaluator.n_eval, benchmark)
        _require_expected_callback(algorithm)

    def after_iteration(self, algorithm: Algorithm, benchmark: ChangingProblem) -> None:
        """Refuse to go on with a run that has gone wrong. With ask and tell this is the only check."""
        if not self._knows(algorithm):
            self._admit(algorithm, benchmark)
        raise_swallowed_error(algorithm)
        evaluations = benchmark.evaluations
        self._idle_checks = self._idle_checks + 1 if evaluations == self._evaluations else 0
        self._evaluations = evaluations
        if self._idle_checks > MAX_IDLE_CHECKS and not benchmark.finished:
            raise RuntimeError(
                f"the algorithm goes on iterating, but its problem's count stays at {evaluations:,}. Either "
                "its settings leave it nothing to evaluate, or it evaluates a copy of the problem"
            )
        _require_counted(algorithm.evaluator.n_eval, benchmark)

    def _knows(self, algorithm: Algorithm) -> bool:
        return getattr(algorithm, "_gmpb_mark", None) == self._mark

    def _check_newcomer(self, algorithm: Algorithm, benchmark: ChangingProblem) -> None:
        if benchmark.finished:
            raise _reuse_error(benchmark)
        check_settings(algorithm)
        for callback in members(algorithm.callback):
            if isinstance(callback, RunCallback):
                callback._check(algorithm)

    def _refuse_copy(self) -> None:
        if self.copied_with_algorithm:
            raise BadValueError(
                "this problem is a copy, made when minimize copied the algorithm, and its evaluations would "
                "not count. Either the algorithm was already set up (pass one that is not, or call "
                "algorithm.run()), or one of its parts keeps the problem (use the one that pymoo passes in)"
            )

    def _admit(self, algorithm: Algorithm, benchmark: ChangingProblem) -> None:
        self._refuse_copy()
        if self.started and not self._allow_reuse:
            raise _reuse_error(benchmark)
        held = _values_at_start(algorithm)
        _require_counted(held, benchmark)
        spent = benchmark.evaluations - max(held, algorithm.evaluator.n_eval)
        if spent > 0 and algorithm.n_iter == 1 and not self._allow_reuse:
            raise BadValueError(
                f"this run starts with {spent:,} of its {benchmark.budget:,} evaluations already spent, "
                "which would enter its score. Every problem.evaluate counts, also that of a plot. Make a new "
                "GMPBProblem for the run, use problem.benchmark.landscape.evaluate, which is not counted, or "
                "pass allow_reuse=True if they belong to the run"
            )
        self.started = True
        algorithm._gmpb_mark = self._mark
        Resumer.of(algorithm)
        keep_gap_true(algorithm)
        if isinstance(algorithm, DNSGA2):
            algorithm.ask = functools.partial(_ask_never_none, algorithm)


def is_guarded(problem: Problem) -> bool:
    """Say whether a problem counts its own evaluations, as a `GMPBProblem` does."""
    return isinstance(getattr(problem, "_guard", None), RunGuard)


def checked_benchmark(algorithm: Algorithm) -> ChangingProblem:
    """Return the benchmark that an algorithm runs on, once its last iteration has passed the checks."""
    # pymoo deep-copies terminations and callbacks, so a problem kept by one would be a frozen twin.
    problem = algorithm.problem
    if not is_guarded(problem):
        raise BadTypeError(
            f"the algorithm must run on a GMPBProblem, not on {type(problem).__name__}. Instead of a wrapper "
            "of your own, write a subclass of GMPBProblem whose _evaluate calls super()._evaluate, or derive "
            "the wrapper from pymoo.core.meta.Meta, as ConstraintsAsPenalty does"
        )
    benchmark: ChangingProblem = problem.benchmark
    problem._guard.after_iteration(algorithm, benchmark)
    return benchmark


def refuse_unusable_wrapper(wrapper: Problem) -> None:
    """Refuse those of pymoo's wrappers that cannot give the benchmark the points that they mean."""
    owner = type(wrapper).do.__qualname__.partition(".")[0]
    if type(wrapper).do.__module__.startswith("pymoo.") and owner in UNUSABLE_WRAPPERS:
        raise BadTypeError(f"pymoo's {owner} cannot wrap a GMPBProblem: {UNUSABLE_WRAPPERS[owner]}")


def copying_an_algorithm(memo: dict[int, Any]) -> bool:
    """Say whether the deep copy with this memo is that of an algorithm, as at the start of `minimize`."""
    return any(isinstance(copied, Algorithm) for copied in memo.values())


def expect_callback(memo: dict[int, Any]) -> None:
    """Note on the algorithm that is being copied that its constructor was given a `ChangeCallback`."""
    for copied in memo.values():
        if isinstance(copied, Algorithm) and not vars(copied):  # A finished copy is another algorithm's.
            copied._gmpb_expects_callback = True


def _require_expected_callback(algorithm: Algorithm) -> None:
    """Refuse a run whose first iteration has ended without a call of that callback."""
    if not getattr(algorithm, "_gmpb_expects_callback", False) or (algorithm.n_iter or 0) < 2:
        return
    if not Resumer.of(algorithm).callbacks:
        raise BadValueError(
            "minimize(callback=...) has replaced the ChangeCallback in the algorithm's constructor, so the "
            "run would not react; pass callback=CallbackCollection(yours, ChangeCallback())"
        )


def _values_at_start(algorithm: Algorithm) -> int:
    """Count the points of its first population that already have a value."""
    sampling = getattr(getattr(algorithm, "initialization", None), "sampling", None)
    first = algorithm.off if algorithm.is_initialized else sampling
    if not isinstance(first, Population):
        return 0
    return len({id(member) for member in first if algorithm.is_initialized or "F" in member.evaluated})


def _require_counted(values: int, benchmark: ChangingProblem) -> None:
    if values > benchmark.evaluations and not benchmark.finished:
        raise RuntimeError(
            f"the algorithm has got {values:,} values, but its problem has counted only "
            f"{benchmark.evaluations:,}. If its starting population was evaluated elsewhere, pass the bare "
            'points instead: sampling=population.get("X"). If a subclass or a wrapper answers for some '
            "points itself, let it pass every point on. Otherwise it evaluates a copy of the problem, as in "
            "a process pool; evaluate algorithm.problem in this process, and run seeds in parallel instead"
        )


def _ask_never_none(algorithm: Algorithm) -> Population:
    """D-NSGA-II evaluates inside `tell` and asks for None, which pymoo's own evaluator cannot take."""
    asked = type(algorithm).ask(algorithm)
    return Population.empty() if asked is None else asked


def _reuse_error(benchmark: ChangingProblem) -> BadValueError:
    way_out = "" if benchmark.finished else " (or pass allow_reuse=True, for algorithms that share one score)"
    return BadValueError(
        f"this problem was already used for another run ({benchmark.evaluations:,} of {benchmark.budget:,} "
        f"evaluations), and nothing resets it; make a new GMPBProblem for each run{way_out}"
    )
