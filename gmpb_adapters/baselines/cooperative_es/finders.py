"""Where strategies begin and end: finders search for new peaks, and each peak keeps one track."""

import math

import numpy as np

from gmpb_adapters.baselines.cooperative_es.state import State, columns
from gmpb_core.basics.arrays import Array
from gmpb_core.kernel.compiling import compiled, inlined
from gmpb_core.kernel.landscape_arrays import Struct, Structs

KNOWN_WEIGHT = 0.5
"""A track repels the starts of finders by this much, and by 1 more for each of its hits."""
REACH, VOLUME, VOLUME_SPREAD = 0.23, 0.007, 2.5
"""A finder's reach is REACH * volume^(1/size), for a random volume within e^spread of VOLUME."""
MISSES = 3.0
"""So many misses make a group's frustration one half."""
SHRINK = 8.0
"""A finder on a clue divides its first step by this, and a frustrated group's finder by up to this."""
OUTLIER, USUAL_RATE = 6.0, 0.01
"""A clue counts if its surprise is OUTLIER times the running mean, where a sample weighs USUAL_RATE."""
PROMOTION = 0.22
"""A finder becomes a track at this step, as a share of its reach."""
RETAINED = 0.5
"""A promotion leaves this share of the group's misses, and a change this share of a track's hits."""
MERGE_STEPS = 1.8
"""Two tracks are on one peak within this many of their smaller step."""
FLANK, FLANK_GAPS = 0.35, 2.0
"""A track is on a rival's flank if it lies this share of the rival's slope, and so many gaps, below it."""


@compiled
def exclude(state: State) -> int:
    """Promote or end the strategies that have just moved. Return the number of finders to launch."""
    lacking = 0
    for g, group in enumerate(state.groups):
        strategies, means = state.strategies[g, : group.slots], state.means[:, columns(group)]
        for slot, strategy in enumerate(strategies):
            if strategy.alive and strategy.finder and strategy.rows:
                _judge_finder(group, strategies, means, slot)
            elif strategy.alive and strategy.rows > 1:
                _judge_track(group, strategies, means, slot)
        lacking += _lacking(group)
    return lacking


@compiled
def launch(state: State, uniforms: Array) -> None:
    """Start the missing finders. Each uses a row of `uniforms`, with two more numbers than variables."""
    row = 0
    for g, group in enumerate(state.groups):
        for _ in range(_lacking(group)):
            slot = _vacate(state.strategies[g])
            group.slots, group.finders = max(group.slots, slot + 1), group.finders + 1
            _lean_away(group, state.strategies[g], state.means[:, columns(group)], slot, uniforms[row])
            _begin(state, group, state.strategies[g, slot], slot, uniforms[row])
            row += 1


@inlined
def frustration(group: Struct) -> float:
    """Return a number that grows from 0 towards 1 as the group's finders keep ending on known peaks."""
    return float(group.misses / (group.misses + MISSES))


@inlined
def scout(state: State, g: int, point: Array, score: float) -> None:
    """Keep the sample that lies highest above cones on the known peaks, as a clue to a narrow peak."""
    group, surprise = state.groups[g], np.inf
    for slot, track in enumerate(state.strategies[g, : group.slots]):
        if _is_track(track) and not track.stale:
            distance = _distance(point, state.summits[slot, columns(group)])
            track.fall = max(track.fall, (track.best - score) / distance if distance else 0.0)
            surprise = min(surprise, score - track.best + track.fall * distance)
    if surprise < np.inf:
        group.usual_surprise += USUAL_RATE * (surprise - group.usual_surprise)
        if surprise > group.surprise:
            group.surprise = surprise
            for j in range(group.size):
                state.clues[group.start + j] = point[j]


@inlined
def _judge_finder(group: Struct, strategies: Structs, means: Array, slot: int) -> None:
    finder = strategies[slot]
    group.searched += finder.rows
    for other, rival in enumerate(strategies):
        higher = _is_track(rival) and rival.best >= finder.best
        if higher and _distance(means[slot], means[other]) < finder.reach:
            finder.alive, group.finders = False, group.finders - 1
            rival.hits, group.misses = rival.hits + 1, group.misses + 1
            return
    if finder.step < PROMOTION * finder.reach:
        finder.finder = False
        group.misses, group.finders = RETAINED * group.misses, group.finders - 1


@inlined
def _judge_track(group: Struct, strategies: Structs, means: Array, slot: int) -> None:
    track = strategies[slot]
    for other, rival in enumerate(strategies):
        if other != slot and _is_track(rival):
            distance = _distance(means[slot], means[other])
            close = distance < MERGE_STEPS * min(track.step, rival.step)
            if close or _is_on_flank(group, track, rival, distance):
                (rival if track.best > rival.best else track).alive = False
                return


@inlined
def _is_on_flank(group: Struct, track: Struct, rival: Struct, distance: float) -> bool:
    """Return whether a track lies so far below a rival that it is on the rival's peak."""
    fall = FLANK * rival.slope * distance + FLANK_GAPS * track.slope * track.step
    return bool(rival.best - track.best > fall * math.sqrt(group.size))


@inlined
def _lacking(group: Struct) -> int:
    """Return the number of finders to launch. While they mostly miss, several run at once to save time."""
    return int(max(min(1 + group.misses, group.most_finders) - group.finders, 0))


@inlined
def _vacate(strategies: Structs) -> int:
    """Return a free slot. If there is none, end the worst track and return its slot."""
    worst, lowest = 0, np.inf
    for slot, strategy in enumerate(strategies):
        if not strategy.alive:
            return slot
        if not strategy.finder and strategy.best < lowest:
            worst, lowest = slot, strategy.best
    strategies[worst].alive = False
    return worst


@inlined
def _lean_away(group: Struct, strategies: Structs, means: Array, slot: int, uniforms: Array) -> None:
    """Start a finder opposite the tracks, because in many variables a few peaks attract most starts."""
    mean, square = means[slot], 0.0
    mean[:] = 0.0
    for other, track in enumerate(strategies[: group.slots]):
        if _is_track(track):
            weight = KNOWN_WEIGHT + track.hits
            square += weight**2
            for j in range(group.size):
                mean[j] += weight * (0.5 - means[other, j])
    for j in range(group.size):
        away = group.lean * mean[j] / math.sqrt(square) if square else 0.0
        mean[j] = min(max(0.5 + away + math.sqrt(1 - group.lean**2) * (uniforms[j] - 0.5), 0.0), 1.0)


@inlined
def _begin(state: State, group: Struct, finder: Struct, slot: int, uniforms: Array) -> None:
    finder.reach = REACH * (VOLUME * math.exp(VOLUME_SPREAD * (2 * uniforms[-1] - 1))) ** (1 / group.size)
    finder.step = group.first_step / SHRINK ** (group.lean**2 * frustration(group) * uniforms[-2])
    finder.alive, finder.finder, finder.stale, finder.settled = True, True, False, False
    finder.best, finder.slope, finder.hits, finder.fall = -np.inf, 0.0, 0.0, 0.0
    finder.ceiling, state.paths[slot, columns(group)] = group.first_step, 0.0
    if group.surprise > OUTLIER * group.usual_surprise:
        group.surprise, finder.step = 0.0, group.first_step / SHRINK
        for j in range(group.start, group.start + group.size):
            state.means[slot, j] = state.clues[j]


@inlined
def _is_track(strategy: Struct) -> bool:
    return bool(strategy.alive and not strategy.finder)


@inlined
def _distance(a: Array, b: Array) -> float:
    """Return the root mean square of the differences between two points."""
    total = 0.0
    for j in range(len(a)):
        total += (a[j] - b[j]) ** 2
    return math.sqrt(total / len(a))
