"""Twins: optimizers that ask for the very same points on the shipped scenarios, given the same seed.

They differ only in what the benchmark never uses: the final recommendation, the handling of constraints, or
MetaModel's surrogate. The archive holds the runs of one of them, so that luck cannot rank them apart.
"""

from typing import NamedTuple

from gmpb_adapters.results.identity import Method


class Twins(NamedTuple):
    """The optimizer whose runs are shipped, its twin, and the reaction under which the two are the same."""

    shipped: str
    other: str
    reaction: str


TWINS = (
    Twins("nevergrad:TBPSA", "nevergrad:NaiveTBPSA", "warm-restart"),
    Twins("nevergrad:DE", "nevergrad:NoisyDE", "warm-restart"),
    Twins("nevergrad:OldCMA", "nevergrad:MetaModel", "warm-restart"),
    Twins("pymoo:ES", "pymoo:SRES", "reevaluate"),
)


def other_names(method: Method) -> list[str]:
    """Return the names of the twins whose row this method has."""
    return [
        twins.other
        for twins in TWINS
        if (twins.shipped, twins.reaction, None) == (method.optimizer, method.reaction, method.code)
    ]
