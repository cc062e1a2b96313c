"""One generation of an evolution strategy: its mean, and mirrored samples in orthogonal directions.

A peak may be rugged at every scale, but its average over a cloud of samples is smooth if the cloud is about
as wide as the summit is far. So the step shrinks slowly, and grows when successive moves agree.
"""

import math

import numpy as np

from gmpb_adapters.baselines.cooperative_es.finders import scout
from gmpb_adapters.baselines.cooperative_es.state import State, columns
from gmpb_core.basics.arrays import Array, Indices
from gmpb_core.kernel.compiling import compiled, inlined
from gmpb_core.kernel.landscape_arrays import Struct, Structs

STRIDE, MOMENTUM = 1.7, 0.7
"""The mean moves STRIDE times as far as to the samples' weighted mean, and a finder's also along its path."""
PATH_RATE, SLOPE_RATE = 0.25, 0.35
"""The weights of the newest generation in the path and in the slope."""
CEILING_DECAY = 0.25
"""The step's ceiling falls at this share of the step's own decay, so that every descent ends."""
FINEST_SLOPE = 0.4
"""Below this share of the shift step a track keeps its slope, since it would measure a ripple."""
SETTLED = 0.003
"""Below this share of the shift step a track has settled. It starts again, in case it sits on a ripple."""


@compiled
def sample(state: State, price: float, normals: Array) -> tuple[Indices, Array]:
    """Return the groups and the coordinates of the candidates of all strategies that bid at least `price`."""
    rows = numbers = 0
    for g, group in enumerate(state.groups):
        awake = _allot_rows(group, state.strategies[g, : group.slots], price)
        if awake:
            _stir(state.directions, group, normals)
        rows, numbers = rows + awake, numbers + awake * group.size
    owners, coordinates = np.empty(rows, np.int64), np.empty(numbers)
    rows = numbers = 0
    for g, group in enumerate(state.groups):
        for slot, strategy in enumerate(state.strategies[g, : group.slots]):
            for row in range(strategy.rows):
                point = coordinates[numbers : numbers + group.size]
                _place(point, state, group, slot, strategy.step, row)
                _scale_to_box(point, state.box, group)
                owners[rows] = group.index
                rows, numbers = rows + 1, numbers + group.size
    return owners, coordinates


@compiled
def learn(state: State, scores: Array) -> None:
    """Update the strategies with the scores of the candidates that `sample` gave."""
    scratch, done = np.empty(state.means.shape[1]), 0
    for g, group in enumerate(state.groups):
        for slot, strategy in enumerate(state.strategies[g, : group.slots]):
            if strategy.rows == 0:
                continue
            own, done = scores[done : done + strategy.rows], done + strategy.rows
            _keep_best(state, group, slot, strategy, own)
            for row in range(strategy.rows if strategy.finder else 0):
                _place(scratch[: group.size], state, group, slot, strategy.step, row)
                scout(state, g, scratch[: group.size], own[row])
            if not strategy.stale:
                _measure_slope(group, strategy, own[1:])
                _move(state, group, slot, strategy, own[1:], scratch[: group.size])
                _adapt_step(group, strategy, state.paths[slot, columns(group)])
            strategy.stale = False


@inlined
def _allot_rows(group: Struct, strategies: Structs, price: float) -> int:
    """Set how many candidates each strategy has in this round, and return their sum."""
    rows = 0
    for strategy in strategies:
        strategy.rows = 0
        if strategy.alive and strategy.bid >= price:
            strategy.rows = 1 if strategy.stale else 1 + 2 * group.pairs
        rows += strategy.rows
    return rows


@inlined
def _scale_to_box(point: Array, box: Array, group: Struct) -> None:
    """Turn shares of the box's width into coordinates, in place."""
    lower, upper = box[0, columns(group)], box[1, columns(group)]
    for j in range(group.size):
        point[j] = min(lower[j] + point[j] * (upper[j] - lower[j]), upper[j])


@inlined
def _keep_best(state: State, group: Struct, slot: int, strategy: Struct, scores: Array) -> None:
    """Make the best candidate the strategy's summit, if it is higher."""
    row = int(scores.argmax())
    if scores[row] > strategy.best:
        strategy.best = scores[row]
        _place(state.summits[slot, columns(group)], state, group, slot, strategy.step, row)


@inlined
def _stir(directions: Array, group: Struct, normals: Array) -> None:
    """Reflect the directions in a random plane and flip random coordinates, which keeps them orthogonal."""
    normal, signs = normals[0, columns(group)], normals[1, columns(group)]
    square = _dot(normal, normal)
    for pair in range(group.pairs):
        direction = directions[pair, columns(group)]
        along = 2 * _dot(direction, normal) / square
        for j in range(group.size):
            direction[j] = (direction[j] - along * normal[j]) * math.copysign(1.0, signs[j])


@inlined
def _place(point: Array, state: State, group: Struct, slot: int, step: float, row: int) -> None:
    """Write one candidate to `point`.

    Row 0 is the mean. Rows 2i + 1 and 2i + 2 lie a step from it, along direction i and against it.
    """
    mean = state.means[slot, columns(group)]
    direction = state.directions[max(row - 1, 0) // 2, columns(group)]
    length = 0.0 if row == 0 else step if row % 2 else -step
    for j in range(group.size):
        point[j] = _clip(mean[j] + length * direction[j], 0.0, 1.0)


@inlined
def _measure_slope(group: Struct, strategy: Struct, scores: Array) -> None:
    slope = scores.std() / strategy.step
    if strategy.finder:
        group.slope += (slope - group.slope) * (SLOPE_RATE if group.slope else 1.0)
    if strategy.finder or strategy.step > FINEST_SLOPE * group.shift_step:
        strategy.slope += (slope - strategy.slope) * (SLOPE_RATE if strategy.slope else 1.0)


@inlined
def _move(state: State, group: Struct, slot: int, strategy: Struct, scores: Array, move: Array) -> None:
    """Move the mean towards the better samples, and add that move to the path."""
    mean, path = state.means[slot, columns(group)], state.paths[slot, columns(group)]
    move[:], square, step = 0.0, 0.0, strategy.step
    for pair in range(group.pairs):
        along, against = _weight(group, scores, 2 * pair), _weight(group, scores, 2 * pair + 1)
        direction = state.directions[pair, columns(group)]
        for j in range(group.size):
            # The samples count where the box has put them. Otherwise a wide cloud presses against a wall.
            low, high = -mean[j] / step, (1 - mean[j]) / step
            move[j] += along * _clip(direction[j], low, high) + against * _clip(-direction[j], low, high)
        square += (along - against) ** 2
    # This gain gives the path a mean square of 1 if the scores are random.
    gain = math.sqrt(PATH_RATE * (2 - PATH_RATE) / square) if square > 0 else 0.0
    momentum = MOMENTUM * math.sqrt(square) if strategy.finder else 0.0
    for j in range(group.size):
        mean[j] = _clip(mean[j] + step * (STRIDE * move[j] + momentum * path[j]), 0.0, 1.0)
        path[j] = (1 - PATH_RATE) * path[j] + gain * move[j]


@inlined
def _weight(group: Struct, scores: Array, index: int) -> float:
    """Return a sample's weight, which falls with its rank. The weights of distinct scores add up to 1."""
    rank, fall = 0, group.selection / len(scores)
    for other in range(len(scores)):
        rank += scores[other] > scores[index]
    return math.exp(-fall * rank) * math.expm1(-fall) / math.expm1(-group.selection)


@inlined
def _adapt_step(group: Struct, strategy: Struct, path: Array) -> None:
    growth = group.path_gain * (_dot(path, path) / group.size - 1) - group.decay
    strategy.step = min(strategy.step * math.exp(growth), strategy.ceiling)
    strategy.ceiling *= math.exp(-CEILING_DECAY * group.decay)
    if not strategy.finder and strategy.step < SETTLED * group.shift_step:
        strategy.settled, strategy.step, strategy.ceiling = True, group.shift_step, group.first_step


@inlined
def _clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inlined
def _dot(a: Array, b: Array) -> float:
    total = 0.0
    for j in range(len(a)):
        total += a[j] * b[j]
    return total
