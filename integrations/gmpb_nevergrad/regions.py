"""Points and neighbourhoods within any parametrization. Its structure, bounds and constraints are kept."""

from typing import Any

import nevergrad as ng
import numpy as np
from nevergrad.parametrization import _datalayers

from gmpb_core.basics.arrays import Array
from gmpb_nevergrad.box import Box, UnitCube

Bounds = tuple[Array, Array]


def around(best: Any, parametrization: Any, sigma: float, reach: float, box: Bounds) -> Any:
    """A copy of a parametrization that starts at `best`, and samples and steps near it.

    Args:
        best: one of its candidates.
        parametrization: it stays as it is.
        sigma: the new one, as a share of the width between each variable's bounds.
        reach: space-filling samplers, such as Latin hypercubes, go this many sigmas from `best`.
        box: stands in for bounds that the parametrization lacks.
    """
    near = parametrization.copy()
    for array, start in zip(*map(ng.p.helpers.list_data, (near, best)), strict=True):
        array._value = np.array(start._value, dtype=float)
        del array.value  # This clears the caches of its layers.
        if isinstance(array, Box):
            array.narrow(sigma, reach)
        elif not _is_category(array):
            _set_sigma(array, sigma, *_bounds(array, box))
            _sample_nearby(array, sigma * reach)
    return near


def uniform_candidate(parametrization: Any, box: Bounds) -> Any:
    """A child that is uniform between the parametrization's bounds, or the box's where it has none."""
    child = parametrization.spawn_child()
    for array in ng.p.helpers.list_data(child):
        if _is_category(array):
            array.value = array.sample().value
        else:
            _assign(array, child.random_state.uniform(*_bounds(array, box)))
    return child


def is_same_point(one: Any, other: Any) -> bool:
    """Whether two candidates differ by no more than the rounding of a step of length zero."""
    pairs = zip(*map(ng.p.helpers.list_data, (one, other)), strict=True)
    return all(np.allclose(first.value, second.value, rtol=1e-12, atol=1e-12) for first, second in pairs)


def _is_category(array: Any) -> bool:
    """Whether it holds the weights of a `Choice`, which have neither bounds nor distances."""
    return bool(_datalayers.SoftmaxSampling.filter_from(array))


def _bounds(array: Any, box: Bounds) -> Bounds:
    shape = array._value.shape
    fallback = box if shape == box[0].shape else (box[0].min(), box[1].max())
    ends = [
        np.broadcast_to(other if own is None else own, shape)
        for own, other in zip(array.bounds, fallback, strict=True)
    ]
    return np.minimum(*ends), np.maximum(*ends)  # A negative factor swaps them.


def _assign(array: Any, values: Array) -> None:
    array.value = values.item() if isinstance(array, ng.p.Scalar) else values


def _set_sigma(array: Any, share: float, lower: Array, upper: Array) -> None:
    """Sigma acts beneath the layers, which may stretch it, so it is measured between two nearby values."""
    value = np.reshape(array.value, lower.shape)
    inwards = np.where(2 * value < lower + upper, 1, -1) * (upper - lower)
    probed = min(share, 0.25)
    first, second = array.copy(), array.copy()
    _assign(first, value + 0.25 * probed * inwards)
    _assign(second, value + 1.25 * probed * inwards)
    sigma = np.abs(second._value - first._value) * share / probed
    is_one_number = isinstance(array.sigma, ng.p.Scalar)
    array.set_mutation(sigma=float(sigma.mean()) if is_one_number else sigma)


def _sample_nearby(array: Any, share: float) -> None:
    for layer in _datalayers.BoundLayer.filter_from(array):
        layer.uniform_sampling = False
        lower, upper = layer.bounds
        if lower is not None and upper is not None:
            middle, reach = layer._layered_get_value(), share * (upper - lower)
            layer._normalizer = UnitCube(np.maximum(middle - reach, lower), np.minimum(middle + reach, upper))
