"""Subclasses of the most used optimizers that ask for the same points, bit for bit, with less work.

Each override serves the usual case, and leaves every other to nevergrad.
"""

import math
from operator import attrgetter
from typing import Any

import numpy as np
from nevergrad.common.errors import BadLossWarning
from nevergrad.optimization import base, optimizerlib, utils
from nevergrad.optimization.differentialevolution import _DE

from gmpb_core.basics.arrays import Array
from gmpb_core.kernel.compiling import compiled

STANDARDIZED = "gmpb standardized"
"""The key in `_meta` under which a candidate keeps its standardized data and their reference."""


class _Entry(utils.MultiValue):
    """An entry of the archive that computes its four estimates once for each value it is told."""

    def __init__(self, candidate: Any, loss: float, reference: Any) -> None:
        super().__init__(candidate, loss, reference=reference)
        self._estimate()

    def add_evaluation(self, y: float) -> None:
        super().add_evaluation(y)
        self._estimate()

    def get_estimation(self, name: str) -> Any:
        return getattr(self, name)

    def _estimate(self) -> None:
        margin = 0.1 * math.sqrt(self.variance / (1 + self.count))
        self.optimistic, self.pessimistic = self.mean - margin, self.mean + margin
        self.average, self.minimum = self.mean, self._minimum


class _QuickArchive(base.Optimizer):
    """A converged search repeats its best point, and each repeat sends nevergrad through the archive."""

    archive: Any

    def _update_archive_and_bests(self, candidate: Any, loss: float) -> None:
        if not loss < math.inf:
            self._warn(f"Updating fitness with {loss} value", BadLossWarning)
        key, entries = self._standardized(candidate).tobytes(), self.archive.bytesdict
        entry = entries.get(key)
        if entry is None:
            entry = entries[key] = _Entry(candidate, loss, self.parametrization)
        else:
            entry.add_evaluation(loss)
            if candidate.loss < entry.parameter.loss:
                entry.parameter = candidate
        bests = self.current_bests
        for name, best in bests.items():
            if best is entry:
                bests[name] = min(entries.values(), key=attrgetter(name))
            elif getattr(entry, name) <= best.get_estimation(name):
                bests[name] = entry
        if self.pruning is not None:
            self.archive = self.pruning(self.archive)

    def _standardized(self, candidate: Any) -> Array:
        """The data of a frozen candidate, computed once. They must not be written to."""
        kept = candidate._meta.get(STANDARDIZED)
        if kept is None or kept[0] is not self.parametrization:
            data = candidate.get_standardized_data(reference=self.parametrization)
            kept = candidate._meta[STANDARDIZED] = (self.parametrization, data)
        return kept[1]  # type: ignore[no-any-return]


class _QuickOnePlusOne(_QuickArchive, optimizerlib._OnePlusOne):
    pass


class _QuickPSO(_QuickArchive, optimizerlib._PSO):
    pass


class _QuickTBPSA(_QuickArchive, optimizerlib._TBPSA):
    pass


class _QuickMetaCMA(_QuickArchive, optimizerlib.CMA):
    pass


class _QuickCMA(_QuickArchive, optimizerlib._CMA):
    @property
    def es(self) -> Any:
        # nevergrad examines the bounds at every access, although only a new strategy needs them.
        is_running = self._es is not None and not self._config.fcmaes and not self._es.stop()
        return self._es if is_running else super().es


class _QuickDE(_QuickArchive, _DE):
    """DE/current-to-best/1, with the crossover's random numbers drawn in fewer calls."""

    def _internal_ask_candidate(self) -> Any:
        config, size = self._config, self.llambda
        if isinstance(config.crossover, float):
            cross = _cross_each_variable
        elif config.crossover == "twopoints" and self.dimension >= 4:
            cross = _cross_at_two_points
        else:
            return super()._internal_ask_candidate()
        if len(self.population) < size or self._num_objectives > 1:
            return super()._internal_ask_candidate()
        lineage, members, random = self._uid_queue.ask(), list(self.population.values()), self._rng
        parent = self.population[lineage]
        first, second = members[random.randint(size)], members[random.randint(size)]
        best = self.current_bests["pessimistic"].parameter
        x, a, b, x_best = map(self._standardized, (parent, first, second, best))
        trial = _towards_best(x, a, b, x_best, config.F1, config.F2)
        cross(trial, x, random, config.crossover)
        child = parent.spawn_child()
        child.heritage["lineage"] = lineage
        child.parents_uids += (first.uid, second.uid)
        return child.set_standardized_data(trial, reference=self.parametrization)


@compiled
def _towards_best(x: Array, a: Array, b: Array, best: Array, scatter: float, pull: float) -> Array:
    return x + scatter * (a - b) + pull * (best - x)


def _cross_each_variable(trial: Array, parent: Array, random: Any, rate: Any) -> None:
    forced = random.randint(len(trial))  # This variable is never the parent's, and takes no draw.
    inherited = random.random_sample(len(trial) - 1) > rate
    np.copyto(trial[:forced], parent[:forced], where=inherited[:forced])
    np.copyto(trial[forced + 1 :], parent[forced + 1 :], where=inherited[forced:])


def _cross_at_two_points(trial: Array, parent: Array, random: Any, rate: Any) -> None:
    size = len(trial)
    places = np.arange(size + 1)
    random.shuffle(places)
    cuts = sorted(places[:2].tolist())
    if cuts == [0, size]:
        inner_cut = random.randint(1, size)
        cuts[random.randint(2)] = inner_cut
    start, stop = cuts
    if random.randint(2):
        trial[:start], trial[stop:] = parent[:start], parent[stop:]
    else:
        trial[start:stop] = parent[start:stop]


_QUICK = {
    optimizerlib._OnePlusOne: _QuickOnePlusOne,
    optimizerlib._PSO: _QuickPSO,
    optimizerlib._TBPSA: _QuickTBPSA,
    optimizerlib.CMA: _QuickMetaCMA,
    optimizerlib._CMA: _QuickCMA,
    _DE: _QuickDE,
}


def install(optimizer: Any) -> None:
    """Turn an optimizer into its quick subclass, if it has one. A user's own subclass is left as it is."""
    if type(optimizer) in _QUICK:
        optimizer.__class__ = _QUICK[type(optimizer)]
