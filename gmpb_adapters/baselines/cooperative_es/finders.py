"""Where strategies begin and end: finders search for new peaks, and each peak keeps one track."""

import math

import numpy as np

from gmpb_core.compiling import compiled, inlined


@compiled
def exclude(state, settings):
    """End the strategies that have met a better track, and promote finders. Say if finders are lacking."""
    lacking = False
    for g, group in enumerate(state.groups):
        strategies = state.strategies[g, : group.slots]
        means = state.means[:, group.start : group.start + group.size]
        for slot, strategy in enumerate(strategies):
            if strategy.alive and strategy.rows > 1:
                if strategy.finder:
                    _judge_finder(group, strategies, means, slot, settings)
                else:
                    _merge_tracks(group, strategies, means, slot, settings)
        lacking |= group.finders > 0
    return lacking


@inlined
def _judge_finder(group, strategies, means, slot, settings):
    finder = strategies[slot]
    group.searched += finder.rows
    for other, track in enumerate(strategies):
        if (
            _is_track(track)
            and track.best >= finder.best
            and _distance(means[slot], means[other]) < finder.reach
        ):
            finder.alive = False
            track.hits += 1
            group.misses += 1
            group.finders += 1
            return
    if finder.step < settings.promotion * finder.reach:
        finder.finder = False
        group.misses *= settings.forgive
        group.finders += 1


@inlined
def _merge_tracks(group, strategies, means, slot, settings):
    track = strategies[slot]
    for other, rival in enumerate(strategies):
        if other != slot and _is_track(rival):
            radius = max(settings.merge * min(track.step, rival.step), settings.merge_reach * track.reach)
            distance = _distance(means[slot], means[other])
            fall = rival.slope * settings.cone * distance + 2 * track.slope * track.step
            if distance < radius or rival.best - track.best > fall * math.sqrt(group.size):
                (rival if track.best > rival.best else track).alive = False
                return


@compiled
def launch(state, rng, settings):
    """Start the finders that are lacking."""
    for g, group in enumerate(state.groups):
        strategies, columns = state.strategies[g], slice(group.start, group.start + group.size)
        for _ in range(group.finders):
            slot = _vacate(strategies)
            group.slots = max(group.slots, slot + 1)
            start = _starting_point(strategies[: group.slots], state.means[:, columns], rng, settings)
            for j in range(group.size):
                state.means[slot, group.start + j], state.paths[slot, group.start + j] = start[j], 0.0
            finder = strategies[slot]
            volume = settings.volume * math.exp(settings.volume_spread * (2 * rng.random() - 1))
            finder.reach = settings.reach * volume ** (1 / group.size)
            finder.step = min(settings.finder_step * group.size**settings.finder_exponent, settings.max_step)
            finder.ceiling = min(settings.headroom * finder.step, settings.max_step)
            finder.alive, finder.finder, finder.stale, finder.settled = True, True, False, False
            finder.best, finder.slope, finder.hits = -np.inf, 0.0, 0.0
        group.finders = 0


@inlined
def _vacate(strategies):
    """A free slot, or else that of the worst track."""
    worst, lowest = 0, np.inf
    for slot, strategy in enumerate(strategies):
        if not strategy.alive:
            return slot
        if not strategy.finder and strategy.best < lowest:
            worst, lowest = slot, strategy.best
    strategies[worst].alive = False
    return worst


@compiled
def _starting_point(strategies, means, rng, settings):
    size = means.shape[1]
    away, square = np.zeros(size), 0.0
    for slot, track in enumerate(strategies):
        if _is_track(track):
            weight = (1 + track.hits) * rng.random()
            square += weight**2
            for j in range(size):
                away[j] += weight * (0.5 - means[slot, j])
    lean = size / (size + settings.lean)
    pull = settings.lean_max * lean / math.sqrt(square) if square > 0 else 0.0
    start, candidate, farthest = np.empty(size), np.empty(size), -1.0
    for _ in range(int(settings.candidates + rng.random())):
        for j in range(size):
            scatter = math.sqrt(1 - lean**2) * (rng.random() - 0.5)
            candidate[j] = min(max(0.5 + scatter + pull * away[j], 0.0), 1.0)
        nearest = np.inf
        for slot, strategy in enumerate(strategies):
            if strategy.alive:
                nearest = min(nearest, _distance(candidate, means[slot]))
        if nearest > farthest:
            start, candidate, farthest = candidate, start, nearest
    return start


@inlined
def _is_track(strategy):
    return strategy.alive and not strategy.finder


@inlined
def _distance(a, b):
    """The root mean square over the variables."""
    total = 0.0
    for j in range(len(a)):
        total += (a[j] - b[j]) ** 2
    return math.sqrt(total / len(a))
