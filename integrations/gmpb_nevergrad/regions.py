"""Points and neighbourhoods within any parametrization. Its structure, bounds and constraints are kept."""

from typing import Any

import nevergrad as ng
import numpy as np
from nevergrad.parametrization import _datalayers, _layering

from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadValueError
from gmpb_nevergrad.box import Box, UnitCube

Bounds = tuple[Array, Array]

MOST_DRAWS = 10_000
"""So many random points are tried for one that meets the user's constraints."""
SIGMAS_IN_WIDTH = 6
"""A variable without bounds counts as this many of its sigmas wide, as nevergrad's bounded ones are."""


def around(best: Any, parametrization: Any, sigma: float, reach: float, box: Bounds | None) -> Any:
    """Return a copy of a parametrization that starts at `best`, and samples and steps near it.

    Args:
        best: one of its candidates.
        parametrization: it stays as it is.
        sigma: the new one, as a share of the width between each variable's bounds.
        reach: space-filling samplers, such as Latin hypercubes, go this many sigmas from `best`.
        box: stands in for bounds that the parametrization lacks, if there is one.
    """
    near = parametrization.copy()
    for array, start in zip(*map(ng.p.helpers.list_data, (near, best)), strict=True):
        array._value = np.array(start._value, dtype=float)
        del array.value  # This clears the caches of its layers.
        if isinstance(array, Box):
            array.narrow(sigma, reach)
        elif (bounds := _bounds(array, box)) is not None:
            _set_sigma(array, sigma, *bounds)
            _sample_nearby(array, sigma * reach)
        elif not _is_category(array):
            array.set_mutation(sigma=SIGMAS_IN_WIDTH * sigma * array.sigma.value)
    return near


def feasible_candidate(parametrization: Any, box: Bounds | None) -> Any:
    """Return a uniform child that meets the parametrization's constraints."""
    for _ in range(MOST_DRAWS):
        if (candidate := uniform_candidate(parametrization, box)).satisfies_constraints():
            return candidate
    raise BadValueError(
        f"no point that meets the parametrization's constraints was found among {MOST_DRAWS:,} uniform ones. "
        "diversify and sentinels need such points; choose another reaction, or another detection"
    )


def uniform_candidate(parametrization: Any, box: Bounds | None) -> Any:
    """Return a child that is uniform between the bounds. A variable without any is sampled as usual."""
    child = parametrization.spawn_child()
    for array in ng.p.helpers.list_data(child):
        if (bounds := _bounds(array, box)) is None:
            array.value = array.sample().value
        else:
            _assign(array, child.random_state.uniform(*bounds))
    return child


def exact_copy(candidate: Any) -> Any:
    """Return a copy with the same value. nevergrad's own copy would draw each `Choice` anew."""
    twin = candidate.copy()
    for layer, original in zip(_drawing_layers(twin), _drawing_layers(candidate), strict=True):
        layer._cache = original._layered_get_value()
    return twin


def position(candidate: Any) -> bytes:
    """Return a key that two candidates share if they are the same point, with the same draws."""
    draws = [layer._layered_get_value() for layer in _drawing_layers(candidate)]
    return b"".join(
        each.tobytes() for each in (*(a._value for a in ng.p.helpers.list_data(candidate)), *draws)
    )


def is_same_point(one: Any, other: Any) -> bool:
    """Say whether two candidates differ by no more than the rounding of a step of length zero."""
    pairs = zip(*map(ng.p.helpers.list_data, (one, other)), strict=True)
    return all(np.allclose(first.value, second.value, rtol=1e-12, atol=1e-12) for first, second in pairs)


def _drawing_layers(candidate: Any) -> list[Any]:
    """Return the layers that turn a candidate's numbers into integers or choices, which may be by chance."""
    arrays = [] if isinstance(candidate, Box) else ng.p.helpers.list_data(candidate)
    return [layer for array in arrays for layer in _layering.Int.filter_from(array)]


def _is_category(array: Any) -> bool:
    """Say whether an array holds the weights of a `Choice`, which have neither bounds nor distances."""
    return bool(_datalayers.SoftmaxSampling.filter_from(array))


def _bounds(array: Any, box: Bounds | None) -> Bounds | None:
    """Return an array's bounds, with the box's for those that it lacks, or None if that leaves one open."""
    shape, ends = array._value.shape, list(array.bounds)
    if box is not None:
        fallback = box if shape == box[0].shape else (box[0].min(), box[1].max())
        ends = [other if own is None else own for own, other in zip(ends, fallback, strict=True)]
    if _is_category(array) or any(end is None or not np.isfinite(end).all() for end in ends):
        return None
    ends = [np.broadcast_to(end, shape) for end in ends]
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
