"""A bounded `ng.p.Array` that gives the stock one's points, bit for bit, with less work.

For each candidate the stock class copies and walks a tree of layers and sub-parameters. A box has
always the same tree, so its candidates share one, and make their own only when something asks for it.
"""

import copy
import os
from collections.abc import Callable
from functools import cached_property
from typing import Any, Self

import nevergrad as ng
import numpy as np
from nevergrad.parametrization import _datalayers, _layering, transforms, utils

from gmpb_core.basics.arrays import Array
from gmpb_core.kernel.compiling import compiled


class Box(ng.p.Array):
    """An array that bounces off its bounds. Make one with `whole`.

    Adding a layer, or reaching for `parameters`, turns it into a stock `Array` with the same content.
    """

    _value: Array
    on_next_step: Callable[[], None] | None = None
    """Called once, at the next ask or tell of an optimizer that has this very box as its parametrization."""

    def __init__(self, start: Array, step: Array, bound: "_Bound") -> None:
        super().__init__(init=start.copy())
        for name in ("_layers", "_subobjects", "parameters"):
            del self.__dict__[name]
        self._bound = bound
        self._lower, self._upper = bound.bounds
        self._set_step(step)
        self._name = "box"

    @classmethod
    def whole(cls, lower: Array, upper: Array) -> Self:
        """Starts at the centre, samples uniformly, and steps by a sixth of the width."""
        return cls((lower + upper) / 2, (upper - lower) / 6, _Bound(lower, upper, (lower, upper), True))

    def narrow(self, share: float, reach: float) -> None:
        """Step by a share of the width, and sample within `reach` steps. The bounds stay as they are."""
        lower, upper, step = self._lower, self._upper, share * (self._upper - self._lower)
        near = np.maximum(self._value - reach * step, lower), np.minimum(self._value + reach * step, upper)
        self._bound = _Bound(lower, upper, near, False)
        self.__dict__.pop("_layers", None)
        self._set_step(step)

    @property
    def value(self) -> Array:
        """The point."""
        return self._value

    @value.setter
    def value(self, value: Any) -> None:
        self._layers[-1]._layered_set_value(value)

    @value.deleter
    def value(self) -> None:
        """nevergrad clears caches in this way, and a box has none."""

    @property
    def bounds(self) -> tuple[Array, Array]:
        return self._lower, self._upper

    @property
    def dimension(self) -> int:
        return self._value.size

    @property
    def sigma(self) -> Any:
        return self._sigma[0]

    def copy(self) -> Self:
        child = object.__new__(type(self))
        child.__dict__ = state = self.__dict__.copy()
        state.pop("_layers", None)
        state.pop("_subobjects", None)
        state.pop("on_next_step", None)
        child.uid = os.urandom(16).hex()
        child._value = self._value.copy()
        child._frozen = False
        child._meta = {}
        child.loss = child._losses = None
        child.heritage = self.heritage.copy()
        child.parents_uids = self.parents_uids.copy()
        child._constraint_checkers = self._constraint_checkers.copy()
        return child

    def spawn_child(self, new_value: Any = None) -> Self:
        if self._random_state is None:
            self.random_state  # noqa: B018 (this seeds it, and the child must share it)
        child = self.copy()
        child._generation, child.parents_uids = self._generation + 1, [self.uid]
        if new_value is not None:
            child.value = new_value
        return child

    def sample(self) -> Self:
        child = self.spawn_child()
        if self._bound.uniform_sampling:
            child._value = self._bound._normalizer().backward(self.random_state.uniform(size=self.dimension))
        else:
            child.mutate()
        child._set_parenthood(None)
        return child

    def mutate(self) -> None:
        self.set_standardized_data(self.random_state.normal(size=self.dimension))

    def recombine(self, *others: Any) -> None:
        if others:
            self._layered_recombine(*others)

    def get_standardized_data(self, *, reference: Any) -> Array:
        reference = self if reference is None else reference
        data: Array = (self._value - reference._value) / _step_of(reference)
        return data

    def set_standardized_data(self, data: Any, *, reference: Any = None) -> Self:
        reference = self if reference is None else reference
        self._check_frozen()
        data, origin = np.asarray(data, dtype=float), reference._value
        if data.shape != self._lower.shape:
            data = (data * np.ones(self._lower.shape)).reshape(self._lower.shape)
        self._value = _bounced_point(data, origin, _step_of(reference), self._lower, self._upper)
        return self

    def satisfies_constraints(self, ref: Any = None, no_tabu: bool = False) -> bool:
        # Every ask and tell calls this, with the optimizer's parametrization as `ref`.
        if type(ref) is Box and ref.on_next_step:
            ref.__dict__.pop("on_next_step")()
        if self._constraint_checkers or (ref is not None and ref.tabu_length):
            return bool(super().satisfies_constraints(ref, no_tabu))
        return True

    def freeze(self) -> None:
        self._frozen = True
        if "_subobjects" in self.__dict__:
            self._subobjects.apply("freeze")

    def set_mutation(self, sigma: Any = None, exponent: float | None = None) -> Any:
        if exponent is None and isinstance(sigma, int | float | np.ndarray):
            self._sigma = (ng.p.Constant(sigma),)
            return self
        return self._become_stock().set_mutation(sigma, exponent)

    def add_layer(self, other: Any) -> Any:
        under_construction = "_bound" not in vars(self)
        return ng.p.Array.add_layer(self if under_construction else self._become_stock(), other)

    def __getattr__(self, name: str) -> Any:
        if name == "parameters":
            return self._become_stock().parameters
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def _set_step(self, step: Array) -> None:
        # In a tuple, because nevergrad takes any attribute that is a Parameter for part of the tree.
        self._sigma = (ng.p.Constant(float(step[0]) if np.all(step == step[0]) else step),)

    def _check_frozen(self) -> None:
        if self._frozen:
            super()._check_frozen()

    def _set_parenthood(self, parent: Any) -> None:
        if parent is None:
            self._generation, self.parents_uids, self.heritage = 0, [], {"lineage": self.uid}
        else:
            self._generation, self.parents_uids = parent._generation + 1, [parent.uid]

    @cached_property
    def _layers(self) -> list[Any]:
        layers: list[Any] = [self, copy.copy(self._bound), copy.copy(_CASTING)]
        for index, layer in enumerate(layers[1:], start=1):
            layer._layers, layer._layer_index = layers, index
        return layers

    @cached_property
    def _subobjects(self) -> Any:
        return utils.Subobjects(self, base=ng.p.Parameter, attribute="__dict__")

    def _become_stock(self) -> Any:
        parameters = ng.p.Dict(sigma=self.sigma.copy())
        parameters.random_state = self._random_state
        self.__dict__.update(parameters=parameters, _layers=self._layers, _subobjects=self._subobjects)
        self.__class__ = ng.p.Array
        return self


class UnitCube:
    """Stands in for a bound layer's `_normalizer`, so that the unit cube is mapped to a smaller region."""

    def __init__(self, lower: Array, upper: Array) -> None:
        # Kept, because a new transform prints its arrays to name itself.
        self._transform = transforms.Affine(upper - lower, lower).reverted()

    def __call__(self) -> Any:
        return self._transform


class _Bound(_datalayers.Bound):
    """The stock layer. Samplers that fill a unit cube, such as Latin hypercubes, fill `region`."""

    def __init__(self, lower: Array, upper: Array, region: tuple[Array, Array], uniform: bool) -> None:
        super().__init__(lower, upper, uniform_sampling=uniform)
        self._LEGACY = True  # as `set_bounds` marks its layer
        self._to_unit_cube = UnitCube(*region)()

    def _normalizer(self) -> Any:
        return self._to_unit_cube


_CASTING = _layering.ArrayCasting()


@compiled
def _bounced_point(data: Array, origin: Array, step: Any, lower: Array, upper: Array) -> Array:
    """The point with these standardized data, after one bounce off the bounds and then clipped."""
    # The order of operations is nevergrad's, so that the rounding is too.
    point: Array = step * (data + origin / step)
    for i in range(len(point)):
        if point[i] < lower[i]:
            point[i] = min(2 * lower[i] - point[i], upper[i])
        elif point[i] > upper[i]:
            point[i] = max(2 * upper[i] - point[i], lower[i])
    return point


def _step_of(reference: Any) -> Any:
    return reference._sigma[0]._value if type(reference) is Box else reference.sigma.value
