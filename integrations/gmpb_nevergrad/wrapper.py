"""nevergrad's `Optimizer` interface, served by a stock optimizer that a restart may replace at any time."""

import pickle
from os import PathLike
from typing import Any, Self

import numpy as np
from nevergrad.optimization import base

from gmpb_core.basics.errors import BadTypeError, BadValueError
from gmpb_core.basics.paths import as_path
from gmpb_nevergrad.reactor import Reactor

LARGEST_LOSS = 5e20
"""nevergrad clips larger losses, and NaN, to this."""


def checked_loss(loss: Any) -> float:
    """Return a loss as a float, and refuse several or anything but a number."""
    if not isinstance(loss, float):
        if np.size(loss) != 1:
            raise BadValueError(f"changes are followed for one objective, which has one loss, not {loss!r}")
        if np.asarray(loss).dtype.kind not in "biuf":
            raise BadTypeError(f"the loss must be a number, not {loss!r}")
        loss = np.asarray(loss).item()
    return float(loss)


class _OfInner:
    """An attribute that is read from the stock optimizer at work, and set there."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, wrapper: Any, owner: type) -> Any:
        return self if wrapper is None else getattr(wrapper.inner, self._name)

    def __set__(self, wrapper: Any, value: Any) -> None:
        if "_reactor" in vars(wrapper):  # Before that, it is only the base class that sets its defaults.
            setattr(wrapper.inner, self._name, value)


class OptimizerWrapper(base.Optimizer):
    """Its counters and callbacks span the whole run. Its archive and settings are those of `inner`."""

    _reactor: Reactor

    archive = _OfInner()
    current_bests = _OfInner()
    pruning = _OfInner()
    skip_constraints = _OfInner()
    one_shot = _OfInner()
    recast = _OfInner()
    _configured_optimizer = _OfInner()
    _constraints_manager = _OfInner()
    _penalize_cheap_violations = _OfInner()

    def __init__(self, parametrization: Any, budget: int, num_workers: int) -> None:
        super().__init__(parametrization, budget, num_workers)
        self._tabu_length = parametrization.tabu_length
        self._suggested: set[str] = set()

    @property
    def inner(self) -> Any:
        """The stock optimizer at work. A restart replaces it."""
        return self._reactor.optimizer

    def dump(self, filepath: str | PathLike[str]) -> None:
        """Write a checkpoint. If that is refused, an earlier file stays as it is."""
        as_path(filepath).write_bytes(pickle.dumps(self))

    @classmethod
    def load(cls, filepath: str | PathLike[str]) -> Self:
        """Read a checkpoint."""
        loaded: Self = super().load(as_path(filepath))
        return loaded

    def enable_pickling(self) -> None:
        """Checkpoints need no preparation. An optimizer that runs in a thread cannot have them."""
        if self._reactor.threaded:
            raise BadTypeError(
                f"{self.name} cannot be pickled: {self._reactor.threaded[0].name} runs in a thread"
            )

    def _info(self) -> Any:
        return self.inner._info()

    def _ask_inner(self) -> Any:
        inner, own = self._reactor.optimizer, self.parametrization
        # nevergrad's users set these two after they have made an optimizer.
        if inner.parametrization._random_state is not own.random_state:
            inner.parametrization.random_state = own.random_state
        if own.tabu_length != self._tabu_length:
            inner.parametrization.tabu_length = own.tabu_length
        if not self._suggestions:
            return inner.ask()
        # One at a time, so that a restart loses none.
        inner._suggestions.append(suggestion := self._for_inner(self._suggestions.pop()))
        candidate = inner.ask()
        if candidate is suggestion:
            self._suggested.add(candidate.uid)
        return candidate

    def _for_inner(self, candidate: Any) -> Any:
        """Return the same point with the sigma of `inner`, which a warm restart makes smaller."""
        return self.inner.parametrization.spawn_child(new_value=candidate.value)

    def _accept(self, candidate: Any, loss: Any) -> float:
        """Check and prepare a tell as nevergrad does before its callbacks, and give the loss as a float."""
        if not isinstance(candidate, base.p.Parameter):
            raise BadTypeError(f"tell takes the candidate that ask gave, not {candidate!r}")
        if isinstance(candidate, base.p.MultiobjectiveReference):
            raise BadValueError(f"{self.name} has one objective, so it takes no reference for several")
        loss = checked_loss(loss)
        if not loss < LARGEST_LOSS:
            self._warn(f"Clipping very high value {loss} in tell.", base.errors.LossTooLargeWarning)
            loss = LARGEST_LOSS
        if self._num_objectives != 1:
            self.num_objectives = 1
        if not self.optim_curve or self._num_tell > self.optim_curve[-1][0] * 1.1:
            self.optim_curve.append((self._num_tell, loss))
        candidate.freeze()
        candidate.loss = loss
        return float(loss)

    def _count_tell(self, uid: str) -> None:
        self._num_tell_not_asked += uid not in self._asked or uid in self._suggested
        self._num_tell += 1
        self._asked.discard(uid)
        self._suggested.discard(uid)
