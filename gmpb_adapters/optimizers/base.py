"""What `run` needs of an optimizer, whichever family it comes from."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from gmpb_core.detection import Detection
from gmpb_core.indicators import Result
from gmpb_core.reactions import BUILT_IN, choose_reaction
from gmpb_core.scenario import Scenario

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
    """An optimizer with its options. Making one checks both, and runs nothing.

    Attributes:
        name: tells it from every other configuration, such as "pymoo:DE(CR=0.9,pop_size=50)".
        reactions: the named reactions that work with it.
        auto: the one that "auto" stands for.
        reasons: why other reactions do not work with it.
    """

    name: str
    reactions: tuple[str, ...] = (BUILT_IN,)
    auto: str = BUILT_IN
    reasons: Mapping[str, str] = {}
    takes_own_reaction = False

    def choose_reaction(self, reaction: Reaction) -> Reaction:
        """Resolve "auto", and refuse a reaction that cannot work."""
        if not callable(reaction):
            return str(choose_reaction(reaction, self.name, self.reactions, self.auto, self.reasons))
        if not self.takes_own_reaction:
            raise ValueError(
                f"a function as the reaction cannot work with {self.name}; "
                f"use {', '.join(self.reactions)} or auto"
            )
        return reaction

    def cooperating(self, true_groups: object) -> "Solver":
        """The solver that gives each group of variables a copy of this optimizer."""
        raise ValueError(f"{self.name} cannot cooperate")

    def check(self, scenario: Scenario, reaction: Reaction, detection: Detection) -> None:  # noqa: B027
        """Raise ValueError for any further reason why this run cannot work. It must be quick."""

    @abstractmethod
    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> Outcome:
        """Use the whole budget of the instance. The solver is left as it was, ready for another run."""
