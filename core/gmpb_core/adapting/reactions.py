"""The words for what an optimizer does at a change, and their options. All frameworks share them."""

import numbers
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from gmpb_core.basics.errors import BadValueError, unknown_name
from gmpb_core.basics.options import join_options, split_options

AUTO = "auto"
BUILT_IN = "built-in"
"""The reaction of an optimizer that is made for changes and answers them in its own way."""
REACTIONS = ("none", "reevaluate", "diversify", "restart", "warm-restart")

SHARE = 0.3
"""The share of the population that `diversify` replaces."""
SPREAD = 0.15
"""How far the first points after a warm restart lie from the old best, as a share of the width of the box.

It is the root mean square over the variables: the standard deviation, for a normal cloud.
"""
# A result does not name an option at its default, so a new default needs a new revision.
DEFAULT_OPTIONS = {"diversify": {"share": SHARE}, "warm-restart": {"spread": SPREAD}}


class NamedReaction(NamedTuple):
    """A reaction's word with the values of all its options. As text, it leaves out those at their default."""

    word: str
    options: dict[str, float]

    @classmethod
    def parse(cls, text: object) -> Self:
        """Read text such as "restart" or "warm-restart(spread=0.05)"."""
        word, given = split_options(text) if isinstance(text, str) else (text, {})
        if not isinstance(word, str) or word not in (AUTO, BUILT_IN, *REACTIONS):
            raise unknown_name("reaction", word, (AUTO, *REACTIONS))
        defaults = DEFAULT_OPTIONS.get(word, {})
        for name in given:
            if not defaults:
                raise BadValueError(f"the reaction {word} takes no options, but was given {name}")
            if name not in defaults:
                raise unknown_name(f"option of {word}", name, defaults)
        return cls(word, defaults | {name: checked_fraction(name, value) for name, value in given.items()})

    def apply(self, reactor: object, *arguments: object) -> None:
        """Call the method of this name, such as `reactor.warm_restart(*arguments, spread=0.05)`."""
        if self.word not in ("none", BUILT_IN):
            getattr(reactor, self.word.replace("-", "_"))(*arguments, **self.options)

    def __str__(self) -> str:
        defaults = DEFAULT_OPTIONS.get(self.word, {})
        return join_options(self.word, {k: v for k, v in self.options.items() if v != defaults[k]})


def choose_reaction(
    reaction: object,
    optimizer: str,
    supported: Sequence[str],
    auto: str,
    reasons: Mapping[str, str] | None = None,
) -> NamedReaction:
    """Resolve "auto", and refuse a reaction that cannot work.

    Args:
        reaction: as the user wrote it.
        optimizer: its name, for the message.
        supported: the words that work with it.
        auto: what "auto" stands for.
        reasons: why other words do not work, each as a clause that can follow "because".
    """
    chosen = NamedReaction.parse(reaction)
    if chosen.word == AUTO:
        chosen = NamedReaction.parse(auto)
    if chosen.word not in supported:
        because = f", because {reasons[chosen.word]}" if reasons and chosen.word in reasons else ""
        raise BadValueError(
            f"the reaction {reaction!r} cannot work with {optimizer}{because}; "
            f"use {', '.join(supported)}{' or auto' * (auto != AUTO)}"
        )
    return chosen


def checked_fraction(name: str, value: object) -> float:
    """Refuse a share or a spread that is not above 0 and at most 1."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 < float(value) <= 1:
        raise BadValueError(f"{name} must be above 0 and at most 1, such as 0.05 for 5%, not {value!r}")
    return float(value)


def number_to_replace(share: float, population: int) -> int:
    """How many of its worst members `diversify` replaces: at least one, but never the best."""
    return min(max(round(share * population), 1), population - 1)


def counters(detections: int, reactions: int, revivals: int) -> dict[str, int]:
    """The entries that a stock optimizer's `details` have in every framework, and in cooperation.

    Args:
        detections: the changes that were noticed.
        reactions: how often a reaction started the optimizer afresh.
        revivals: how often it was started afresh because it had stopped by itself or used up its own budget.
    """
    return {"detections": detections, "restarts": reactions + revivals, "revivals": revivals}
