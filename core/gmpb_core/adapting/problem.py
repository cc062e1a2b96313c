"""What detection, reactions and cooperation need of a problem. A benchmark has it, and so has a user's."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

from gmpb_core.basics.arrays import Array

WORST_LOSS = 1e100
"""Optimizers get this in place of a loss that is NaN or infinite. Its square is still finite."""


class Run(Protocol):
    """The count and the records of one run: a `Benchmark`, or the `Stretches` of a user's problem."""

    @property
    def evaluations(self) -> int:
        """The number of evaluations so far."""

    @property
    def finished(self) -> bool:
        """Whether the run is over."""

    @property
    def records(self) -> Sequence[Any]:
        """One record for each environment, or each stretch, that has ended."""

    def _call_hook(self, hook: Callable[[Any], object], record: Any) -> None:
        """Pass a record to a function of the user's."""


class ChangingProblem(Run, Protocol):
    """A run that also gives the values, within a box and a budget: a `Benchmark` or a `TrackedProblem`."""

    _lock: Any

    @property
    def dimension(self) -> int:
        """The number of variables."""

    @property
    def lower(self) -> Array:
        """The lower bound of each variable."""

    @property
    def upper(self) -> Array:
        """The upper bound of each variable."""

    @property
    def budget(self) -> int:
        """The number of evaluations in the whole run."""

    def evaluate(self, x: Any) -> Any:
        """Count and evaluate a point or a batch. Higher is better. A call after the end is an error."""

    def evaluate_to_end(self, x: Any) -> Any:
        """Do as `evaluate` does, but serve a call after the end too, without counting it."""
