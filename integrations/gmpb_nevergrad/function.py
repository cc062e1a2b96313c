"""The benchmark as a nevergrad function."""

import contextlib
import threading
import warnings
from collections.abc import Iterator
from typing import Any, Self

from nevergrad.functions import ExperimentFunction
from numpy.typing import ArrayLike

from gmpb_core.adapting.problem import ChangingProblem
from gmpb_core.basics.digests import digest
from gmpb_core.basics.errors import BadValueError, BudgetExhaustedError
from gmpb_core.benchmark.benchmark import Benchmark, as_benchmark
from gmpb_core.scenario.scenario import Scenario
from gmpb_nevergrad.admission import check_new_optimizers, stop_checking
from gmpb_nevergrad.box import Box

LONGEST_OVERRUN = 1000
"""Calls past the end that may still be the rest of a generation. More are taken for a second run."""


class CountedFunction(ExperimentFunction):
    """A benchmark, or the problem of `track`, for nevergrad. It tells the overhead from other evaluations."""

    _paying_since: tuple[int, int] | None = None

    def __init__(self, benchmark: ChangingProblem) -> None:
        self.benchmark = benchmark
        self.overhead = 0
        self._late_calls = 0
        self._lock = threading.RLock()
        # The flag `deterministic` stays true: without it, CMA and the wizards choose algorithms for noise.
        super().__init__(self._loss, Box.whole(benchmark.lower, benchmark.upper))

    @property
    def budget(self) -> int:
        """The number of evaluations in the whole run."""
        return self.benchmark.budget

    def adopt(self) -> None:
        """Declare that the whole run goes on in this process. The problem of `track` cannot leave its own."""

    def _require_unused(self, known: int = 0) -> None:
        """Refuse an optimizer on a used problem. That of `track` is always new."""

    def _loss(self, x: ArrayLike) -> Any:
        with self._lock:
            if self.benchmark.finished:
                self._allow_late_call()
            return -self.benchmark.evaluate_to_end(x)

    def _allow_late_call(self) -> None:
        # An optimizer that counts its own calls does not know of the overhead, and goes on for that long.
        self._late_calls += 1
        overrun = self._late_calls - self.overhead
        ended = f"all {self.budget:,} evaluations of this function have been made"
        advice = "pass budget=function.budget, and use function.copy() for another run"
        if overrun > min(LONGEST_OVERRUN, self.budget // 2):
            raise BudgetExhaustedError(f"{ended}, and its score is that of the first run; {advice}")
        if overrun == 1:
            warnings.warn(f"{ended}, so further calls count for nothing; {advice}", RuntimeWarning, 4)

    @contextlib.contextmanager
    def _paying_overhead(self) -> Iterator[None]:
        """Count the evaluations made inside as overhead. Worker threads wait, so the count is exact."""
        with self._lock:
            outer = self._paying_since
            self._paying_since = outer or (self.benchmark.evaluations, self.overhead)
            try:
                yield
            finally:
                self.overhead, self._paying_since = self._overhead_so_far(), outer

    def _overhead_so_far(self) -> int:
        if self._paying_since is None:
            return self.overhead
        evaluations, overhead = self._paying_since
        return overhead + self.benchmark.evaluations - evaluations


class GMPBFunction(CountedFunction):
    """One run on one instance. nevergrad minimises, so the function returns -F.

    Examples:
        >>> import nevergrad as ng
        >>> from gmpb_adapters import Scenario
        >>> from gmpb_adapters.nevergrad import GMPBFunction
        >>> function = GMPBFunction(Scenario(groups=(3,), change_frequency=100, environments=3), seed=1)
        >>> optimizer = ng.optimizers.OnePlusOne(function.parametrization, budget=function.budget)
        >>> best = optimizer.minimize(function)
        >>> function.benchmark.result().evaluations
        300

    `copy()` gives the same instance at evaluation 0. A pickle continues where it was made.

    Args:
        scenario: a `Scenario`, or a name such as "f1". A `Benchmark`, such as one of recorded landscapes,
            takes the place of both the scenario and the seed.
        seed: picks the instance. The optimizer's seed is `parametrization.random_state`, as usual.
        allow_reuse: let several optimizers spend one budget in turn, for one score. Otherwise an optimizer
            is refused on a used function, because it would inherit the clock and the records.

    Attributes:
        benchmark: the `Benchmark` that counts the evaluations and keeps the score.
        overhead: the evaluations that sentinels and reactions have taken from the budget.
    """

    benchmark: Benchmark

    def __init__(
        self, scenario: Scenario | str | Benchmark, seed: int | None = None, *, allow_reuse: bool = False
    ) -> None:
        self._allow_reuse = allow_reuse
        super().__init__(as_benchmark(scenario, seed))
        # nevergrad's experiments have a column "seed" of their own, which a descriptor would overwrite.
        self._descriptors.pop("seed", None)
        self._descriptors.pop("allow_reuse", None)
        self.add_descriptors(instance=self.benchmark.seed, **_descriptors_of(self.benchmark.scenario))

    @property
    def parametrization(self) -> Any:
        """The box: an `ng.p.Array` that samples uniformly and steps by a sixth of its width."""
        # Not from the start: a wizard may make its inner optimizer on the same object during the run.
        if self.benchmark.evaluations or not self.benchmark._guard.is_owned:
            check_new_optimizers(self._parametrization, self._require_unused)
            self._await_next_step()
        return self._parametrization

    @parametrization.setter
    def parametrization(self, parametrization: Any) -> None:
        # nevergrad would also seed it here, and so draw from NumPy's global generator. That can wait.
        self._parametrization = parametrization
        if not parametrization._frozen:
            parametrization.freeze()

    def adopt(self) -> None:
        """Declare that the whole run goes on in this process, as `Benchmark.adopt` does."""
        self.benchmark.adopt()

    def evaluation_function(self, *recommendations: Any) -> float:
        """Return E_BBC of the finished run. It spends no evaluation."""
        return self.benchmark.result().e_bbc

    def _internal_copy(self) -> Self:
        given = isinstance(self._auto_init["scenario"], Benchmark)  # The copy must not share its clock.
        twin: Self = type(self)(self.benchmark._unused()) if given else super()._internal_copy()
        # nevergrad tells a changed parametrization by its name, and a box has always the same.
        parametrization = self._parametrization.copy()
        parametrization.random_state = None
        twin.parametrization, twin._allow_reuse = parametrization, self._allow_reuse
        return twin

    def _require_unused(self, known: int = 0) -> None:
        """Refuse an optimizer that starts now, and accounts for only `known` of the evaluations so far."""
        benchmark = self.benchmark
        benchmark._guard.require_owner()
        is_used = benchmark.evaluations - self._overhead_so_far() > known
        if is_used and (benchmark.finished or not self._allow_reuse):
            way_out = "" if benchmark.finished else ", or allow_reuse=True to share one score"
            raise BadValueError(
                f"this function has already made {benchmark.evaluations:,} evaluations, which would enter "
                "the score of the new optimizer; use function.copy() for the same instance at "
                f"evaluation 0{way_out}"
            )

    def _await_next_step(self) -> None:
        if isinstance(self._parametrization, Box):
            self._parametrization.on_next_step = self._go_on

    def _go_on(self) -> None:
        """Adopt the run and stop looking for a new optimizer, because an existing one has taken a step."""
        self.adopt()
        stop_checking(self._parametrization)

    def __getstate__(self) -> dict[str, Any]:
        # A callback can make a checkpoint in the middle of a sentinel's check or of a reaction.
        state = vars(self) | {"overhead": self._overhead_so_far(), "_paying_since": None}
        del state["_lock"]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _lock=threading.RLock())
        self._await_next_step()  # A stock optimizer in the same pickle holds the parametrization too.


def _descriptors_of(scenario: Scenario) -> dict[str, str | int]:
    """Variants of a scenario keep its name, so the digest keeps their results apart."""
    return {
        "scenario": scenario.name,
        "change_frequency": scenario.change_frequency,
        "environments": scenario.environments,
        "scenario_digest": digest(scenario._identity())[:12],
    }
