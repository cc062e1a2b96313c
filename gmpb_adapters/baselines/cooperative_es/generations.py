"""One generation of an evolution strategy: its mean, and mirrored samples in orthogonal directions."""

import math

import numpy as np

from gmpb_core.compiling import compiled, inlined


@compiled
def sample(state, price, normals):
    """The candidates of all strategies that bid at least `price`: their groups, and their coordinates."""
    rows = numbers = 0
    for g, group in enumerate(state.groups):
        before = rows
        for strategy in state.strategies[g, : group.slots]:
            awake = strategy.alive and strategy.bid >= price
            strategy.rows = 0 if not awake else 1 if strategy.stale else 1 + 2 * group.pairs
            rows += strategy.rows
        if rows > before:
            numbers += (rows - before) * group.size
            _stir(state.directions, group, normals)
    owners, coordinates = np.empty(rows, np.int64), np.empty(numbers)
    rows = numbers = 0
    for g, group in enumerate(state.groups):
        columns = slice(group.start, group.start + group.size)
        lower, upper = state.box[0, columns], state.box[1, columns]
        for slot in range(group.slots):
            strategy = state.strategies[g, slot]
            for row in range(strategy.rows):
                point = coordinates[numbers : numbers + group.size]
                _place(point, state, group, slot, strategy.step, row)
                for j in range(group.size):
                    point[j] = min(lower[j] + point[j] * (upper[j] - lower[j]), upper[j])
                owners[rows] = group.index
                rows, numbers = rows + 1, numbers + group.size
    return owners, coordinates


@inlined
def _stir(directions, group, normals):
    """Reflect the directions in a random plane and flip random coordinates, which keeps them orthogonal."""
    columns = slice(group.start, group.start + group.size)
    normal, signs = normals[0, columns], normals[1, columns]
    square = _dot(normal, normal)
    for pair in range(group.pairs):
        direction = directions[pair, columns]
        along = 2 * _dot(direction, normal) / square
        for j in range(group.size):
            direction[j] = (direction[j] - along * normal[j]) * math.copysign(1.0, signs[j])


@inlined
def _place(point, state, group, slot, step, row):
    """Row 0 is the mean. Rows 2i + 1 and 2i + 2 lie a step from it, along direction i and against it."""
    columns = slice(group.start, group.start + group.size)
    mean, direction = state.means[slot, columns], state.directions[max(row - 1, 0) // 2, columns]
    length = 0.0 if row == 0 else step if row % 2 else -step
    for j in range(group.size):
        point[j] = min(max(mean[j] + length * direction[j], 0.0), 1.0)


@compiled
def learn(state, scores, settings):
    """Take the scores of the candidates that `sample` gave."""
    done = 0
    for g, group in enumerate(state.groups):
        for slot in range(group.slots):
            strategy = state.strategies[g, slot]
            if strategy.rows == 0:
                continue
            own = scores[done : done + strategy.rows]
            done += strategy.rows
            row = own.argmax()
            if own[row] > strategy.best:
                strategy.best = own[row]
                summit = state.summits[slot, group.start : group.start + group.size]
                _place(summit, state, group, slot, strategy.step, row)
            if not strategy.stale:
                _measure_slope(group, strategy, own[1:], settings)
                _move(state, group, slot, strategy, own[1:], settings)
            strategy.stale = False


@inlined
def _measure_slope(group, strategy, scores, settings):
    slope = scores.std() / strategy.step
    if strategy.slope == 0:
        strategy.slope = slope
    elif strategy.step > 0.1 * group.shift_step:
        strategy.slope += settings.slope_rate * (slope - strategy.slope)


@compiled
def _move(state, group, slot, strategy, scores, settings):
    columns = slice(group.start, group.start + group.size)
    mean, path = state.means[slot, columns], state.paths[slot, columns]
    ratio = math.exp(-settings.selection / len(scores))
    first_weight = (1 - ratio) / (1 - math.exp(-settings.selection))
    move, square = np.zeros(group.size), 0.0
    for pair in range(group.pairs):
        along = first_weight * ratio ** _rank(scores, 2 * pair)
        against = first_weight * ratio ** _rank(scores, 2 * pair + 1)
        direction = state.directions[pair, columns]
        for j in range(group.size):
            low, high = -mean[j] / strategy.step, (1 - mean[j]) / strategy.step
            move[j] += along * min(max(direction[j], low), high) + against * min(
                max(-direction[j], low), high
            )
        square += (along - against) ** 2
    rate = settings.path_rate
    gain = math.sqrt(rate * (2 - rate) / square) if square > 0 else 0.0
    for j in range(group.size):
        mean[j] = min(max(mean[j] + settings.stride * strategy.step * move[j], 0.0), 1.0)
        path[j] = (1 - rate) * path[j] + gain * move[j]
    growth = settings.path_gain * (_dot(path, path) / group.size - 1) - group.decay
    strategy.step = min(strategy.step * math.exp(growth), strategy.ceiling)
    strategy.ceiling *= math.exp(-settings.ceiling * group.decay)
    if strategy.step < settings.settled * group.shift_step and not strategy.finder:
        strategy.settled, strategy.step = True, settings.retry * group.shift_step
        strategy.ceiling = settings.max_step


@inlined
def _rank(scores, index):
    better = 0
    for other in range(len(scores)):
        better += scores[other] > scores[index]
    return better


@inlined
def _dot(a, b):
    total = 0.0
    for j in range(len(a)):
        total += a[j] * b[j]
    return total
