"""What `run` needs of an optimizer, whichever family it comes from."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from gmpb_adapters.results.notes import notes_among
from gmpb_adapters.results.run_result import FIRST
from gmpb_core.adapting.detection import DETECTIONS, Detection
from gmpb_core.adapting.problem import ChangingProblem
from gmpb_core.adapting.reactions import BUILT_IN
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.benchmark.indicators import Result
from gmpb_core.scenario.scenario import Scenario

Reaction = str | Callable[..., object]


class Outcome(NamedTuple):
    """A finished run's score, and JSON-ready facts about how it went, such as the number of restarts."""

    result: Result
    details: dict[str, Any]


class Listing(NamedTuple):
    """One line of a family's table of optimizers by reactions."""

    name: str
    reactions: tuple[str, ...]
    auto: str


class Solver(ABC):
    """An optimizer that makes its own `Benchmark`, such as one behind an adapter for another framework.

    Its options are the arguments of its constructor. A study names it as `module:Class(option=...)`.

    Examples:
        >>> from gmpb_adapters import Benchmark, Solver, get_scenario, run
        >>> class Corner(Solver):
        ...     name = "corner"
        ...     def __init__(self, share=1.0):
        ...         self.share = share
        ...     def solve(self, scenario, seed, reaction, detection, optimizer_seed):
        ...         benchmark = Benchmark(scenario, seed)
        ...         while not benchmark.finished:
        ...             benchmark.evaluate(self.share * benchmark.upper)
        ...         return benchmark.result(), {}
        >>> run(Corner(share=0.5), get_scenario("f1", environments=2, change_frequency=10), seed=1).optimizer
        'corner(share=0.5)'

    Attributes:
        name: what results call it; by default `module:Class`. The options that were set are added to a name
            that the class declares. A name that the object sets is taken as it is.
        reactions: the named reactions that work with it.
        auto: the one that "auto" stands for; by default the first.
        reasons: why other reactions do not work with it.
        detections: those of "informed" and "sentinel" that it carries out.
        takes_own_reaction: whether the reaction may be a function.
        revision: raise it when the optimizer comes to behave differently, so that runs are kept apart.
        distributions: the installed packages that can affect its scores. Its results record their versions.
    """

    name: str
    reactions: tuple[str, ...] = (BUILT_IN,)
    auto: str = ""
    reasons: Mapping[str, str] = {}
    detections: tuple[str, ...] = ("informed",)
    takes_own_reaction = False
    revision: int = FIRST
    distributions: tuple[str, ...] = ()

    @abstractmethod
    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> tuple[Result, dict[str, Any]]:
        """Use the whole budget of `Benchmark(scenario, seed)`. Return its result, and details for JSON.

        Each run has a copy of the solver to itself.
        """

    def check(self, scenario: Scenario, reaction: Reaction, detection: Detection) -> None:  # noqa: B027
        """Raise ValueError for any further reason why this run cannot work. It must be quick."""

    def revision_for(self, reaction: str, detection: str) -> int:
        """Return the revision of a run with this reaction and this detection. By default it is `revision`."""
        return self.revision

    def _solve_with_notes(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> tuple[Result, dict[str, Any], dict[str, Any]]:
        """Return what `solve` does, and the library's notes on the run."""
        result, details = self.solve(scenario, seed, reaction, detection, optimizer_seed)
        return result, details, {}

    def _needed_bytes(self, scenario: Scenario, reaction: Reaction) -> int:
        """The least memory that it needs, as far as that is known. It is asked only after `check`."""
        return 0

    def _own_code(self) -> list[object]:
        """Return what the digest must cover, because the name and the revision do not."""
        return [self]


class BuiltInSolver(Solver):
    """A solver of this library. It carries out both detections, and its name says all about it."""

    detections = DETECTIONS

    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> Outcome:
        benchmark = Benchmark(scenario, seed)
        details = self.search(benchmark, scenario, reaction, detection, optimizer_seed)
        return Outcome(benchmark.result(), details)

    @abstractmethod
    def search(
        self,
        problem: ChangingProblem,
        scenario: Scenario,
        reaction: Reaction,
        detection: Detection,
        seed: int,
    ) -> dict[str, Any]:
        """Use the whole budget of a benchmark or of the problem of `track`, and return details for JSON.

        For `track`, the scenario is a stand-in that has the problem's dimension and budget.
        """

    def needs_own_units(self, reaction: Reaction) -> bool:
        """Say whether the user's code or options speak of points, so that `track` must not rescale them."""
        return callable(reaction)

    def _solve_with_notes(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> tuple[Result, dict[str, Any], dict[str, Any]]:
        result, details = self.solve(scenario, seed, reaction, detection, optimizer_seed)
        return result, details, notes_among(details)

    def _own_code(self) -> list[object]:
        return []
