"""What `run` needs of an optimizer, whichever family it comes from."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

from gmpb_core.detection import Detection
from gmpb_core.errors import unknown_name
from gmpb_core.indicators import Result
from gmpb_core.scenario import Scenario

REACTIONS = ("none", "reevaluate", "diversify", "restart", "warm-restart")
BUILT_IN = "built-in"
"""The reaction of an optimizer that is made for changes and answers them in its own way."""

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
    """

    name: str
    reactions: tuple[str, ...] = (BUILT_IN,)
    auto: str = BUILT_IN
    takes_own_reaction = False

    def choose_reaction(self, reaction: Reaction) -> Reaction:
        """Resolve "auto", and refuse a reaction that cannot work."""
        if reaction == "auto":
            return self.auto
        if reaction in self.reactions or (callable(reaction) and self.takes_own_reaction):
            return reaction
        if not callable(reaction) and reaction not in (*REACTIONS, BUILT_IN):
            raise unknown_name("reaction", reaction, ("auto", *REACTIONS))
        raise ValueError(
            f"the reaction {reaction!r} cannot work with {self.name}; use {', '.join(self.reactions)} or auto"
        )

    def check(self, scenario: Scenario, reaction: Reaction, detection: Detection) -> None:  # noqa: B027
        """Raise ValueError for any further reason why this run cannot work. It must be quick."""

    @abstractmethod
    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> Outcome:
        """Use the whole budget of the instance. The solver is left as it was, ready for another run."""
