"""Where strategies begin and end: finders search for new peaks, and each peak keeps one track."""

import math

import numpy as np

from gmpb_adapters.baselines.cooperative_es.state import State
from gmpb_core.arrays import Array
from gmpb_core.compiling import compiled, inlined
from gmpb_core.kernel.landscape_arrays import Struct, Structs

CANDIDATES = 2
"""A finder starts at the loneliest of so many random points."""
KNOWN_WEIGHT = 0.5
"""A track repels those points by this much, and by 1 more for each of its hits."""
REACH, VOLUME, VOLUME_SPREAD = 0.23, 0.007, 2.5
"""A finder's reach is REACH * volume^(1/size), for a random volume within e^spread of VOLUME."""
HEADROOM = 1.3
"""The ceiling of a finder's step, in first steps."""
SHRINK, SHRINK_MISSES = 8.0, 3.0
"""After many misses, finders start with up to SHRINK^(lean^2) times smaller steps, to fit small basins."""
KNOWN_STEP = 0.5
"""Another finder counts as a known peak once its step is below this share of the reach."""
FORGIVEN = 0.5
"""A promotion leaves this share of the group's misses."""

MERGE_STEPS, MERGE_REACH = 1.8, 0.15
"""Two tracks are on one peak within this many of their smaller step, or this share of the reach."""
FLANK, FLANK_GAPS = 0.38, 2.0
"""A track is on a rival's flank if it lies this share of the rival's slope, and so many gaps, below it."""


@compiled
def exclude(state: State) -> int:
    """Promote or end the strategies that have just moved. Return the number of finders to launch."""
    lacking = 0
    for g, group in enumerate(state.groups):
        strategies = state.strategies[g, : group.slots]
        means = state.means[:, group.start : group.start + group.size]
        for slot, strategy in enumerate(strategies):
            if strategy.alive and strategy.rows > 1:
                if strategy.finder:
                    _judge_finder(group, strategies, means, slot)
                else:
                    _judge_track(group, strategies, means, slot)
        lacking += _lacking(group)
    return lacking


@compiled
def launch(state: State, scales: Array, candidates: Array) -> None:
    """Start the finders that are lacking, each from one row of both arrays of uniform random numbers.

    Args:
        scales: of shape (finders, 2).
        candidates: of shape (finders, CANDIDATES, largest size).
    """
    row = 0
    for g, group in enumerate(state.groups):
        columns = slice(group.start, group.start + group.size)
        for _ in range(_lacking(group)):
            slot = _vacate(state.strategies[g])
            group.slots, group.finders = max(group.slots, slot + 1), group.finders + 1
            strategies, means = state.strategies[g, : group.slots], state.means[:, columns]
            _lean_away(group, strategies, means, slot)
            _scatter(group, strategies, means, slot, candidates[row, :, : group.size])
            _begin(group, strategies[slot], scales[row])
            state.paths[slot, columns] = 0.0
            row += 1


@inlined
def _judge_finder(group: Struct, strategies: Structs, means: Array, slot: int) -> None:
    finder = strategies[slot]
    group.searched += finder.rows
    for other, rival in enumerate(strategies):
        known = rival.alive and other != slot and (not rival.finder or rival.step < KNOWN_STEP * finder.reach)
        if known and rival.best >= finder.best and _distance(means[slot], means[other]) < finder.reach:
            finder.alive, group.finders = False, group.finders - 1
            if not rival.finder:
                rival.hits, group.misses = rival.hits + 1, group.misses + 1
            return
    if finder.step < group.promotion * finder.reach:
        finder.finder = False
        group.misses, group.finders = FORGIVEN * group.misses, group.finders - 1


@inlined
def _judge_track(group: Struct, strategies: Structs, means: Array, slot: int) -> None:
    track = strategies[slot]
    for other, rival in enumerate(strategies):
        if other != slot and _is_track(rival):
            distance = _distance(means[slot], means[other])
            close = distance < max(MERGE_STEPS * min(track.step, rival.step), MERGE_REACH * track.reach)
            fall = FLANK * rival.slope * distance + FLANK_GAPS * track.slope * track.step
            if close or rival.best - track.best > fall * math.sqrt(group.size):
                (rival if track.best > rival.best else track).alive = False
                return


@inlined
def _lacking(group: Struct) -> int:
    """While finders mostly miss, several run at once. That makes the batches larger, which saves time."""
    wanted: int = min(1 + int(group.misses), group.most_finders)
    return max(wanted - int(group.finders), 0)


@inlined
def _vacate(strategies: Structs) -> int:
    """A free slot, or else that of the worst track."""
    worst, lowest = 0, np.inf
    for slot, strategy in enumerate(strategies):
        if not strategy.alive:
            return slot
        if not strategy.finder and strategy.best < lowest:
            worst, lowest = slot, strategy.best
    strategies[worst].alive = False
    return worst


@inlined
def _lean_away(group: Struct, strategies: Structs, means: Array, slot: int) -> None:
    """Put the mean opposite the tracks. In many variables, a few peaks draw nearly all uniform starts."""
    mean, square = means[slot], 0.0
    mean[:] = 0.0
    for other, track in enumerate(strategies):
        if _is_track(track):
            weight = KNOWN_WEIGHT + track.hits
            square += weight**2
            for j in range(group.size):
                mean[j] += weight * (0.5 - means[other, j])
    for j in range(group.size):
        mean[j] = 0.5 + (group.lean * mean[j] / math.sqrt(square) if square else 0.0)


@inlined
def _scatter(group: Struct, strategies: Structs, means: Array, slot: int, candidates: Array) -> None:
    """Turn the uniform candidates into points around the mean, and move it to the loneliest."""
    mean, width = means[slot], math.sqrt(1 - group.lean**2)
    loneliest, farthest = 0, 0.0
    for index in range(len(candidates)):
        candidate, nearest = candidates[index], np.inf
        for j in range(group.size):
            candidate[j] = min(max(mean[j] + width * (candidate[j] - 0.5), 0.0), 1.0)
        for other, strategy in enumerate(strategies):
            if strategy.alive:
                nearest = min(nearest, _distance(candidate, means[other]))
        if nearest > farthest:
            loneliest, farthest = index, nearest
    for j in range(group.size):
        mean[j] = candidates[loneliest, j]


@inlined
def _begin(group: Struct, finder: Struct, uniforms: Array) -> None:
    volume = VOLUME * math.exp(VOLUME_SPREAD * (2 * uniforms[0] - 1))
    frustration = group.misses / (group.misses + SHRINK_MISSES)
    finder.reach = REACH * volume ** (1 / group.size)
    finder.step = group.first_step / SHRINK ** (group.lean**2 * frustration * uniforms[1])
    finder.ceiling = HEADROOM * group.first_step
    finder.alive, finder.finder, finder.stale, finder.settled = True, True, False, False
    finder.best, finder.slope, finder.hits = -np.inf, 0.0, 0.0


@inlined
def _is_track(strategy: Struct) -> bool:
    return bool(strategy.alive and not strategy.finder)


@inlined
def _distance(a: Array, b: Array) -> float:
    """The root mean square over the variables."""
    total = 0.0
    for j in range(len(a)):
        total += (a[j] - b[j]) ** 2
    return math.sqrt(total / len(a))
